package webhook

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/citrix"
)

func TestChooseDeleteOutcome(t *testing.T) {
	t.Parallel()
	failure := errors.New("503")
	noList := &citrix.NoWebhookListError{Cause: errNeverListed}
	for name, c := range map[string]struct {
		accepted, gone bool
		listErr        error
		want           deleteOutcome
	}{
		"accepted, and gone":           {accepted: true, gone: true, want: deleted},
		"accepted, with no list":       {accepted: true, listErr: noList, want: deleted},
		"accepted, and the list fails": {accepted: true, listErr: failure, want: listFailed},
		"accepted, and still listed":   {accepted: true, want: stillListed},
		"refused, and gone":            {gone: true, want: deleted},
		"refused, with no list":        {listErr: noList, want: refused},
		"refused, and the list fails":  {listErr: failure, want: listFailed},
		"refused, and still listed":    {want: refused},
	} {
		assert.Equal(t, c.want, chooseDeleteOutcome(c.accepted, c.gone, c.listErr), name)
	}
}
