package citrixadmin_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func inviteAgainInConsole(box *sandbox.Sandbox) {
	box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true})
}

func addAgainInConsole(box *sandbox.Sandbox) {
	box.RemoveAdministrator(admintest.Email)
	box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
}

func TestRemoval_ofARowThatTheStateLacksSucceedsAtOnceOrByTheErrorsSteps(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*sandbox.Sandbox){"a second invitation": inviteAgainInConsole, "new IDs": addAgainInConsole} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
			change(w.Box)

			if result := w.Config("").Run("apply"); result.Failed {
				require.True(t, acctest.PlansRemovalBeforeRefresh(), result.Errors)
				result.Fails("`terraform apply -refresh-only`")
				assert.Zero(t, w.Box.Writes())
				w.Run("apply", "-refresh-only").Succeeds()
				w.Run("apply").Succeeds()
			}
			admintest.RequireOwnerAnd(t, w.Box)
		})
	}
}

func TestRemoval_ofATaintedResourceSucceedsByTheErrorsSteps(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	accepted := requireUser(t, w.Box)
	inviteAgainInConsole(w.Box)
	require.NoError(t, w.Command("taint", admintest.Address).Run())

	w.Run("apply").Fails("`terraform apply -refresh-only`", "`terraform untaint 'ADDRESS'`", "-replace")
	assert.Zero(t, w.Box.Writes())

	w.Run("apply", "-refresh-only").Succeeds()
	require.NoError(t, w.Command("untaint", admintest.Address).Run())
	w.Run("apply", "-replace="+admintest.Address).Succeeds()
	assert.NotEqual(t, accepted.UcOid, onlyAdmin(t, w.Box).UcOid)
}
