package admin

import (
	"context"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/rest"
)

func TestChooseRemovalStep(t *testing.T) {
	t.Parallel()
	row := func(status string) Match { return Match{Row{Person: Person{Status: status}}, SameID} }
	for name, test := range map[string]struct {
		current         Match
		keep, withdrawn bool
		want            removalStep
	}{
		"an active administrator":            {current: row(Active), want: deleteAdministrator},
		"a pending invitation":               {current: row(Pending), want: withdrawInvitation},
		"an expired invitation":              {current: row(Expired), want: withdrawInvitation},
		"an administrator to keep":           {current: row(Active), keep: true, want: nothingToRemove},
		"an invitation to keep":              {current: row(Pending), keep: true, want: nothingToRemove},
		"no row after the withdrawal":        {withdrawn: true, want: nothingToRemove},
		"accepted during the withdrawal":     {current: row(Active), withdrawn: true, want: deleteAdministrator},
		"accepted, and now to be kept":       {current: row(Active), withdrawn: true, keep: true, want: nothingToRemove},
		"still pending after the withdrawal": {current: row(Pending), withdrawn: true, want: deleteAdministrator},
	} {
		assert.Equal(t, test.want, chooseRemovalStep(test.current, test.keep, test.withdrawn), name)
	}
}

func TestClassifyWithdrawal(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		err         error
		withdrawn   bool
		invitations int
		want        withdrawalResult
	}{
		"the only invitation":  {nil, true, 1, withdrawalConfirmed},
		"the last of two":      {nil, true, 2, withdrawalUnconfirmed},
		"nothing to withdraw":  {nil, false, 1, withdrawalUnconfirmed},
		"400":                  {&rest.Error{Status: http.StatusBadRequest}, false, 1, withdrawalUnconfirmed},
		"404":                  {&rest.Error{Status: http.StatusNotFound}, false, 1, withdrawalUnconfirmed},
		"409":                  {&rest.Error{Status: http.StatusConflict}, false, 1, withdrawalUnconfirmed},
		"403":                  {&rest.Error{Status: http.StatusForbidden}, false, 1, withdrawalFailed},
		"404 from the sign-in": {&rest.Error{Status: http.StatusNotFound, SignIn: true}, false, 1, withdrawalFailed},
		"cancelled":            {context.Canceled, false, 1, withdrawalFailed},
	} {
		assert.Equal(t, test.want, classifyWithdrawal(test.err, test.withdrawn, test.invitations), name)
	}
}
