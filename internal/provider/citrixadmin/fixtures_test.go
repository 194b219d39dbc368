package citrixadmin_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func domainsAccess() string { return admintest.Custom(`{ name = "domains" }`) }

func licensingAccess() string { return admintest.Custom(`{ name = "licensing" }`) }

func addEuropeAdmin(box *sandbox.Sandbox) sandbox.Administrator {
	return addEuropeAdminAt(box, admintest.Email)
}

func addEuropeAdminAt(box *sandbox.Sandbox, email string) sandbox.Administrator {
	return box.AddAdministrator(sandbox.Administrator{
		Email: email, FirstName: "Night", DisplayName: `CORP\night`, AccessType: "Custom",
		Grants: sandbox.Grants{"domains": nil, "R-help-desk": {"scope-europe"}},
	})
}

func europeAdminConfig() string {
	return admintest.User("first_name = \"Day\"\n" + admintest.Custom(`{ name = "help desk administrator", scopes = ["Europe"] }, { name = "domains" }`))
}

// withActiveUser returns a workspace that manages one user, who has accepted the invitation.
func withActiveUser(t *testing.T, behaviour sandbox.Behaviour, config string) *acctest.Workspace {
	t.Helper()
	return inviteAndAccept(t, acctest.New(t, behaviour), config)
}

// directWithActiveUser is withActiveUser for a workspace that launches no CLI.
func directWithActiveUser(t *testing.T, behaviour sandbox.Behaviour, config string) *acctest.Workspace {
	t.Helper()
	return inviteAndAccept(t, acctest.NewDirect(t, behaviour), config)
}

func inviteAndAccept(t *testing.T, w *acctest.Workspace, config string) *acctest.Workspace {
	t.Helper()
	w.Config(config).Run("apply").Succeeds()
	require.True(t, w.Box.Accept(admintest.Email))
	require.Empty(t, w.Run("apply").Succeeds().Actions, "the plan is not empty")
	w.Box.ResetRequests()
	return w
}

// applyStep applies config. As after a step of terraform-plugin-testing, the next plan must be empty with and without a
// refresh.
func applyStep(t *testing.T, w *acctest.Workspace, config string) acctest.Result {
	t.Helper()
	result := w.Config(config).Apply()
	require.Empty(t, w.Run("plan", "-refresh=false").Succeeds().Actions, "the plan with no refresh is not empty")
	return result
}

// actionOnEach is the Actions of a plan that does the same to each of the administrators with these resource names.
func actionOnEach(action string, names ...string) map[string]string {
	actions := map[string]string{}
	for _, name := range names {
		actions[addressOf(name)] = action
	}
	return actions
}

// acceptInvitation is a step in which the user accepts, and a refresh records it. The plan after it must be empty.
func acceptInvitation(t *testing.T, box *sandbox.Sandbox) resource.TestStep {
	return resource.TestStep{
		PreConfig: func() {
			require.True(t, box.Accept(admintest.Email))
			box.ResetRequests()
		},
		RefreshState: true,
	}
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
	return requireAdmin(t, box, admintest.Email)
}

func assertUserGone(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	_, found := box.Administrator(admintest.Email)
	assert.False(t, found, "Citrix still has them")
}

func invitationsSent(box *sandbox.Sandbox) int { return box.Requests(sandbox.CreateAdministrator) }

// as gives the administrator in config a resource name, an e-mail address and an external_user_id of their own, so that
// one configuration can hold several cases.
func as(name, config string) string {
	return admintest.Named(name, strings.NewReplacer(admintest.Email, name+"@example.com", admintest.ExternalUserID, name).Replace(config))
}

func addressOf(name string) string { return "subscriptions_citrix_administrator." + name }

// requireAdmin returns the administrator with this e-mail address or external_user_id.
func requireAdmin(t *testing.T, box *sandbox.Sandbox, key string) sandbox.Administrator {
	t.Helper()
	found, ok := box.Administrator(key)
	require.True(t, ok, "Citrix does not have %s", key)
	return found
}
