package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// invitationAssumptions are the sandbox as the provider assumes Citrix to be, and with the assumptions that affect
// invitations reversed.
func invitationAssumptions() map[string]sandbox.Assumptions {
	return map[string]sandbox.Assumptions{
		"assumed": {},
		"switched": {
			DirectoryUsersFlagged: true, GoogleUsersByUcOid: true, UnfamiliarRows: true, CallerAccessHidden: true,
			AccessMerges: true, AcceptanceChangesUcOid: true, ListLag: 3,
		},
	}
}

// forEachInvitationCase runs a test for a Citrix user and an Azure AD user, with each of invitationAssumptions. The
// case in which the most changes on acceptance runs in the CLI.
func forEachInvitationCase(t *testing.T, test func(t *testing.T, w *acctest.Workspace, invited func(access string) string)) {
	t.Helper()
	t.Parallel()
	for name, assumptions := range invitationAssumptions() {
		for _, providerType := range []string{"CitrixSts", "AzureAd"} {
			t.Run(name+"/"+providerType, func(t *testing.T) {
				t.Parallel()
				w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: assumptions})
				if name == "switched" && providerType == "AzureAd" {
					w.WithCLI()
				}
				w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
				test(t, w, func(access string) string { return admintest.Config(admintest.Identity("User", providerType), access) })
			})
		}
	}
}

// twoInvitees declares a Citrix user, "citrix", and an Azure AD user, "azure".
func twoInvitees(access string) string {
	return as("citrix", admintest.User(access)) + as("azure", admintest.Config(admintest.Identity("User", "AzureAd"), access))
}

func TestInvitation_changedWhilePending(t *testing.T) {
	forEachInvitationCase(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domainsAccess())).Apply()
		w.Config(invited(licensingAccess())).Apply().Plans(admintest.Address, "update").Warns("withdraws their invitation and sends a new one")

		assert.Equal(t, sandbox.Grants{"licensing": nil}, requireUser(t, w.Box).Grants)
		assert.Equal(t, requireUser(t, w.Box).UcOid, w.State()[admintest.Address]["id"])
		assert.Equal(t, 2, invitationsSent(w.Box))

		w.Config(invited(admintest.Custom(`{ name = "licencing" }`))).Run("apply").Fails(`Did you mean "licensing"?`)
		assert.Equal(t, 1, w.Box.Requests(sandbox.DeleteInvitation), "a typo costs nobody their invitation")

		w.Destroy()
		assertUserGone(t, w.Box)
	})
}

func TestInvitation_expired(t *testing.T) {
	forEachInvitationCase(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domainsAccess() + "\nresend_expired_invitation = false")).Apply()
		require.True(t, w.Box.Expire(admintest.Email))
		assert.Empty(t, w.Apply().Actions)
		assert.Equal(t, "expired", w.State()[admintest.Address]["status"])

		w.Config(invited(domainsAccess())).Apply().Plans(admintest.Address, "update")
		require.True(t, w.Box.Expire(admintest.Email))
		w.Apply().Plans(admintest.Address, "update").Warns("has expired")

		assert.Equal(t, "pending", w.State()[admintest.Address]["status"])
		assert.False(t, requireUser(t, w.Box).Expired)
		assert.Equal(t, 3, invitationsSent(w.Box))
	})
}

func TestInvitation_spellingAndAcceptanceSendNoSecond(t *testing.T) {
	t.Parallel()
	const displayName, timeouts = "display_name = \"Operations\"\n", "timeouts = { read = \"5m\" }\n"
	respelled := func(arguments string) string {
		config := twoInvitees(arguments + admintest.Custom(`{ name = "DOMAINS", scopes = [] }, { name = "R-help-desk", service_name = "xendesktop", scopes = ["scope-europe"] }`))
		return strings.NewReplacer("citrix@example.com", "CITRIX@EXAMPLE.COM", "azure@example.com", "AZURE@EXAMPLE.COM", `= "azure"`, `= "AZURE"`).Replace(config)
	}

	for name, assumptions := range invitationAssumptions() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: assumptions})
			w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
			applyStep(t, w, twoInvitees(displayName+admintest.Custom(`{ name = "Help Desk Administrator", scopes = ["Europe"] }, { name = "domains" }`)))
			w.Config(respelled(displayName)).RequireEmptyPlan()
			assert.Equal(t, actionOnEach("update", "citrix", "azure"), applyStep(t, w, respelled(displayName+timeouts+"first_name = \"Ops\"\n")).Actions)

			for _, email := range []string{"citrix@example.com", "azure@example.com"} {
				require.True(t, w.Box.Accept(email))
				w.Box.EditAdministrator(email, func(a *sandbox.Administrator) { a.FirstName, a.DisplayName = "Night", "Night shift" })
			}
			assert.Empty(t, applyStep(t, w, respelled(displayName+timeouts)).Actions)
			for _, invitee := range []string{"citrix", "azure"} {
				live, state := requireAdmin(t, w.Box, invitee+"@example.com"), w.State()[addressOf(invitee)]
				assert.Equal(t, []any{"active", live.UcOid, live.UserID, live.UserID, "Night shift"},
					[]any{state["status"], state["id"], state["user_id"], state["admin_id"], state["display_name"]})
			}
			assert.Equal(t, 2, w.Box.Writes(), "one invitation each")
			w.Destroy()
		})
	}
}

func TestInvitation_acceptedBetweenPlanAndApply(t *testing.T) {
	forEachInvitationCase(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		// The invitee accepts either before the apply reads the list, or just before it withdraws the invitation.
		accept := func() { assert.True(t, w.Box.Accept(admintest.Email)) }
		for _, acceptSoon := range []func(){accept, func() { w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, First: accept}) }} {
			w.Box.ResetRequests()
			w.Config(invited(domainsAccess())).Apply()
			w.Config(invited(licensingAccess())).Plan()
			acceptSoon()
			w.Apply(acctest.PlanFile)
			assert.Equal(t, sandbox.Grants{"licensing": nil}, requireUser(t, w.Box).Grants)
			assert.Equal(t, "active", w.State()[admintest.Address]["status"])
			assert.Equal(t, 1, invitationsSent(w.Box))

			w.Box.RemoveAdministrator(admintest.Email)
			w.Apply()
			w.Plan("-destroy")
			acceptSoon()
			w.Run("apply", acctest.PlanFile).Succeeds()
			assertUserGone(t, w.Box)
			assert.Empty(t, w.State())
		}
	})
}

func TestInvitation_isSkippedWhereCitrixSendsNone(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{DirectoryUsersStartActive: true, GoogleUsersByUcOid: true, FullAccessListsNothing: true}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com", AccessType: "Custom"})

	applyStep(t, w, admintest.Config(admintest.Identity("User", "Google"), admintest.Full))
	applyStep(t, w, admintest.Config(admintest.Identity("User", "Google"), domainsAccess())).Plans(admintest.Address, "update")
	assert.Equal(t, "active", w.State()[admintest.Address]["status"])
	assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, w.Box).Grants)
	assert.Equal(t, 1, invitationsSent(w.Box))

	w.Destroy()
	assertUserGone(t, w.Box)
}

func TestInvitation_isSentAgainWithoutANameThatCitrixWouldRefuse(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, DisplayName: `CORP\night`, Pending: true, Expired: true})

	applyStep(t, w, admintest.User(admintest.Full)+acctest.ImportBlock(admintest.Address, admintest.Email)).Plans(admintest.Address, "update")
	assert.Equal(t, "pending", w.State()[admintest.Address]["status"])
	assert.False(t, requireUser(t, w.Box).Expired)
	w.Destroy()
}
