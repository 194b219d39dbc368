package citrix

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
)

func TestAdministrator_noDateBreaksTheList(t *testing.T) {
	t.Parallel()
	noon := time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	for value, want := range map[string]time.Time{
		`"2026-03-01T12:00:00.6574164Z"`:  noon.Add(657416400),
		`"2026-03-01T14:00:00.000+02:00"`: noon,
		`"2026-03-01T12:00:00"`:           noon,
		`null`:                            {},
		`""`:                              {},
		`"03/01/2026 12:00:00"`:           {},
		`"0001-01-01T00:00:00"`:           {},
		`"0001-01-01T00:00:00-05:00"`:     {},
		`"9999-12-31T23:59:59-05:00"`:     {},
		`1772366400`:                      {},
		`false`:                           {},
		`[]`:                              {},
		`{"seconds": 1}`:                  {},
	} {
		var page administratorPage
		body := fmt.Sprintf(`{"items": [{"createdDate": %s, "updatedDate": %[1]s, "ucOid": "OID:/citrix/1", "type": "AdministratorUser"}]}`, value)
		require.NoError(t, rest.Decode([]byte(body), &page), value)
		require.Len(t, page.Items.List, 1, value)
		row := page.Items.List[0]
		assert.Equal(t, "OID:/citrix/1", string(row.UcOid), value)
		assert.Equal(t, want, time.Time(row.CreatedDate), value)
		assert.Equal(t, want, time.Time(row.UpdatedDate), value)
	}
}
