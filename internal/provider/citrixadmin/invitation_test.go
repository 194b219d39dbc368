package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// eitherWay runs a test for a Citrix and an Azure AD user, under the
// provider's assumptions and with those that bear on invitations switched.
func eitherWay(t *testing.T, test func(t *testing.T, w *acctest.Workspace, invited func(access string) string)) {
	t.Helper()
	t.Parallel()
	switched := sandbox.Assumptions{
		DirectoryUsersFlagged: true, GoogleUsersByUcOid: true, UnfamiliarRows: true, CallerAccessHidden: true,
		AccessMerges: true, AcceptanceChangesUcOid: true, ListLag: 3,
	}
	for name, assumptions := range map[string]sandbox.Assumptions{"assumed": {}, "switched": switched} {
		for _, providerType := range []string{"CitrixSts", "AzureAd"} {
			t.Run(name+"/"+providerType, func(t *testing.T) {
				t.Parallel()
				w := acctest.New(t, sandbox.Behaviour{Assumptions: assumptions})
				w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
				test(t, w, func(access string) string { return administrator(who("User", providerType), access) })
			})
		}
	}
}

func person(t *testing.T, w *acctest.Workspace) sandbox.Administrator {
	t.Helper()
	found, ok := w.Box.Administrator(email)
	require.True(t, ok, "Citrix does not have them")
	return found
}

func isGone(t *testing.T, w *acctest.Workspace) {
	t.Helper()
	_, found := w.Box.Administrator(email)
	assert.False(t, found, "Citrix still has them")
}

func invitations(w *acctest.Workspace) int { return w.Box.Requests(sandbox.CreateAdministrator) }

func domains() string   { return custom(`{ name = "domains" }`) }
func licensing() string { return custom(`{ name = "licensing" }`) }

func TestInvitation_changedWhilePending(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domains())).Apply()
		w.Config(invited(licensing())).Apply().Plans(address, "update").Warns("withdraws their invitation and sends a new one")

		assert.Equal(t, sandbox.Grants{"licensing": nil}, person(t, w).Grants)
		assert.Equal(t, person(t, w).UcOid, w.State()[address]["id"])
		assert.Equal(t, 2, invitations(w))

		w.Config(invited(custom(`{ name = "licencing" }`))).Run("apply").Fails(`Did you mean "licensing"?`)
		assert.Equal(t, 1, w.Box.Requests(sandbox.DeleteInvitation), "a typo costs nobody their invitation")

		w.Destroy()
		isGone(t, w)
	})
}

func TestInvitation_expired(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domains() + "\nresend_expired_invitation = false")).Apply()
		require.True(t, w.Box.Expire(email))
		assert.Empty(t, w.Apply().Actions)
		assert.Equal(t, "expired", w.State()[address]["status"])

		w.Config(invited(domains())).Apply().Plans(address, "update")
		require.True(t, w.Box.Expire(email))
		w.Apply().Plans(address, "update").Warns("has expired")

		assert.Equal(t, "pending", w.State()[address]["status"])
		assert.False(t, person(t, w).Expired)
		assert.Equal(t, 3, invitations(w))
	})
}

func TestInvitation_acceptedBeforeARefresh(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domains() + "\ndisplay_name = \"Operations\"")).Apply()
		require.True(t, w.Box.Accept(email))
		w.Box.EditAdministrator(email, func(a *sandbox.Administrator) { a.FirstName, a.DisplayName = "Night", "Night shift" })

		assert.Empty(t, w.Apply().Actions)
		state, live := w.State()[address], person(t, w)
		assert.Equal(t, []any{"active", live.UcOid, live.UserID, live.UserID, "Night shift"},
			[]any{state["status"], state["id"], state["user_id"], state["admin_id"], state["display_name"]})
		assert.Equal(t, 1, w.Box.Writes())
	})
}

func TestInvitation_acceptedBetweenPlanAndApply(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		// They accept before the apply has listed anyone, or just as it withdraws the invitation.
		accept := func() { assert.True(t, w.Box.Accept(email)) }
		for _, acceptSoon := range []func(){accept, func() { w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, First: accept}) }} {
			w.Box.ResetRequests()
			w.Config(invited(domains())).Apply()
			w.Config(invited(licensing())).Plan()
			acceptSoon()
			w.Apply(acctest.PlanFile)
			assert.Equal(t, sandbox.Grants{"licensing": nil}, person(t, w).Grants)
			assert.Equal(t, "active", w.State()[address]["status"])
			assert.Equal(t, 1, invitations(w))

			w.Box.RemoveAdministrator(email)
			w.Apply()
			w.Plan("-destroy")
			acceptSoon()
			w.Run("apply", acctest.PlanFile).Succeeds()
			isGone(t, w)
			assert.Empty(t, w.State())
		}
	})
}

func TestInvitation_spellingSendsNoSecond(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(custom(`{ name = "Help Desk Administrator", scopes = ["Europe"] }, { name = "domains" }`))).Apply()

		respelled := invited(custom(`{ name = "DOMAINS", scopes = [] }, { name = "R-help-desk", service_name = "xendesktop", scopes = ["scope-europe"] }`))
		respelled = strings.NewReplacer(email, strings.ToUpper(email), account, strings.ToUpper(account)).Replace(respelled)
		w.Config(respelled).Settled()
		w.Config(strings.Replace(respelled, "access_type", "first_name = \"Ops\"\ntimeouts = { read = \"5m\" }\naccess_type", 1)).Apply().Plans(address, "update")
		assert.Equal(t, 1, w.Box.Writes())
	})
}

func TestInvitation_isSkippedWhereCitrixSendsNone(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{DirectoryUsersStartActive: true, GoogleUsersByUcOid: true, FullAccessListsNothing: true}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com", AccessType: "Custom"})
	w.Config(administrator(who("User", "Google"), full)).Apply()
	w.Config(administrator(who("User", "Google"), domains())).Apply()

	assert.Equal(t, sandbox.Grants{"domains": nil}, person(t, w).Grants)
	assert.Equal(t, 1, invitations(w))
	w.Destroy()
	isGone(t, w)
}

func TestInvitation_replacedBySomeoneElseIsDrift(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(user(domains())).Apply()
	w.Box.RemoveAdministrator(email)
	w.Box.AddAdministrator(sandbox.Administrator{Email: email, Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"secureClients": nil}})

	w.Apply().Plans(address, "update")
	assert.Equal(t, sandbox.Grants{"domains": nil}, person(t, w).Grants)
}
