package systemlog

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMatchKindOf(t *testing.T) {
	t.Parallel()
	p := newParty(Target, "Ann Lee")
	p.keys, p.displayNames = map[string]bool{"1": true, "ann@example.com": true}, []string{"ann lee", "lee, ann"}
	for m, want := range map[mention]matchKind{
		{id: "OID:/citrix/1", displayName: "Ann Lee"}: sameID,
		{id: "2", userID: "1"}:                        sameID,
		{email: "Ann@example.com"}:                    sameID,
		{id: "2", displayName: "ann@example.com"}:     sameID,
		{id: "2", displayName: "ANN LEE"}:             sameName,
		{id: "2", displayName: "Lee, Ann"}:            sameListedName,
		{id: "2", displayName: "1"}:                   unrelated,
		{}:                                            unrelated,
	} {
		assert.Equal(t, want, p.matchKindOf(m), "%+v", m)
	}
}
