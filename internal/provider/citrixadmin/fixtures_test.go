package citrixadmin_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func domainsAccess() string { return admintest.Custom(`{ name = "domains" }`) }

func licensingAccess() string { return admintest.Custom(`{ name = "licensing" }`) }

func addEuropeAdmin(box *sandbox.Sandbox) sandbox.Administrator {
	return box.AddAdministrator(sandbox.Administrator{
		Email: admintest.Email, FirstName: "Night", DisplayName: `CORP\night`, AccessType: "Custom",
		Grants: sandbox.Grants{"domains": nil, "R-help-desk": {"scope-europe"}},
	})
}

func europeAdminConfig() string {
	return admintest.User("first_name = \"Day\"\n" + admintest.Custom(`{ name = "help desk administrator", scopes = ["Europe"] }, { name = "domains" }`))
}

// withActiveUser returns a workspace that manages one user, who has accepted the invitation.
func withActiveUser(t *testing.T, behaviour sandbox.Behaviour, config string) *acctest.Workspace {
	t.Helper()
	w := acctest.New(t, behaviour)
	w.Config(config).Run("apply").Succeeds()
	require.True(t, w.Box.Accept(admintest.Email))
	require.Empty(t, w.Run("apply").Succeeds().Actions, "the plan is not empty")
	w.Box.ResetRequests()
	return w
}

func acceptAll(box *sandbox.Sandbox) {
	for _, a := range box.Administrators() {
		box.Accept(a.Email)
	}
}

func addUnmanagedAdmins(box *sandbox.Sandbox, count int) {
	for i := range count {
		box.AddAdministrator(sandbox.Administrator{Email: fmt.Sprintf("stranger-%d@example.com", i)})
	}
}

// onlyAdmin requires that the sandbox has one administrator besides the owner, and returns that one.
func onlyAdmin(t *testing.T, box *sandbox.Sandbox) sandbox.Administrator {
	t.Helper()
	rows := box.Administrators()
	require.Len(t, rows, 2)
	return rows[1]
}

func requireUser(t *testing.T, box *sandbox.Sandbox) sandbox.Administrator {
	t.Helper()
	found, ok := box.Administrator(admintest.Email)
	require.True(t, ok, "Citrix does not have them")
	return found
}

func assertUserGone(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	_, found := box.Administrator(admintest.Email)
	assert.False(t, found, "Citrix still has them")
}

func invitationsSent(box *sandbox.Sandbox) int { return box.Requests(sandbox.CreateAdministrator) }
