package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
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
				test(t, w, func(access string) string { return admintest.Config(admintest.Identity("User", providerType), access) })
			})
		}
	}
}

func TestInvitation_changedWhilePending(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domains())).Apply()
		w.Config(invited(licensing())).Apply().Plans(admintest.Address, "update").Warns("withdraws their invitation and sends a new one")

		assert.Equal(t, sandbox.Grants{"licensing": nil}, person(t, w.Box).Grants)
		assert.Equal(t, person(t, w.Box).UcOid, w.State()[admintest.Address]["id"])
		assert.Equal(t, 2, invitations(w.Box))

		w.Config(invited(admintest.Custom(`{ name = "licencing" }`))).Run("apply").Fails(`Did you mean "licensing"?`)
		assert.Equal(t, 1, w.Box.Requests(sandbox.DeleteInvitation), "a typo costs nobody their invitation")

		w.Destroy()
		isGone(t, w.Box)
	})
}

func TestInvitation_expired(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domains() + "\nresend_expired_invitation = false")).Apply()
		require.True(t, w.Box.Expire(admintest.Email))
		assert.Empty(t, w.Apply().Actions)
		assert.Equal(t, "expired", w.State()[admintest.Address]["status"])

		w.Config(invited(domains())).Apply().Plans(admintest.Address, "update")
		require.True(t, w.Box.Expire(admintest.Email))
		w.Apply().Plans(admintest.Address, "update").Warns("has expired")

		assert.Equal(t, "pending", w.State()[admintest.Address]["status"])
		assert.False(t, person(t, w.Box).Expired)
		assert.Equal(t, 3, invitations(w.Box))
	})
}

func TestInvitation_acceptedBeforeARefresh(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(domains() + "\ndisplay_name = \"Operations\"")).Apply()
		require.True(t, w.Box.Accept(admintest.Email))
		w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.FirstName, a.DisplayName = "Night", "Night shift" })

		assert.Empty(t, w.Apply().Actions)
		state, live := w.State()[admintest.Address], person(t, w.Box)
		assert.Equal(t, []any{"active", live.UcOid, live.UserID, live.UserID, "Night shift"},
			[]any{state["status"], state["id"], state["user_id"], state["admin_id"], state["display_name"]})
		assert.Equal(t, 1, w.Box.Writes())
	})
}

func TestInvitation_acceptedBetweenPlanAndApply(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		// They accept before the apply has listed anyone, or just as it withdraws the invitation.
		accept := func() { assert.True(t, w.Box.Accept(admintest.Email)) }
		for _, acceptSoon := range []func(){accept, func() { w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, First: accept}) }} {
			w.Box.ResetRequests()
			w.Config(invited(domains())).Apply()
			w.Config(invited(licensing())).Plan()
			acceptSoon()
			w.Apply(acctest.PlanFile)
			assert.Equal(t, sandbox.Grants{"licensing": nil}, person(t, w.Box).Grants)
			assert.Equal(t, "active", w.State()[admintest.Address]["status"])
			assert.Equal(t, 1, invitations(w.Box))

			w.Box.RemoveAdministrator(admintest.Email)
			w.Apply()
			w.Plan("-destroy")
			acceptSoon()
			w.Run("apply", acctest.PlanFile).Succeeds()
			isGone(t, w.Box)
			assert.Empty(t, w.State())
		}
	})
}

func TestInvitation_spellingSendsNoSecond(t *testing.T) {
	eitherWay(t, func(t *testing.T, w *acctest.Workspace, invited func(string) string) {
		w.Config(invited(admintest.Custom(`{ name = "Help Desk Administrator", scopes = ["Europe"] }, { name = "domains" }`))).Apply()

		respelled := invited(admintest.Custom(`{ name = "DOMAINS", scopes = [] }, { name = "R-help-desk", service_name = "xendesktop", scopes = ["scope-europe"] }`))
		respelled = strings.NewReplacer(admintest.Email, strings.ToUpper(admintest.Email), admintest.ExternalUserID, strings.ToUpper(admintest.ExternalUserID)).Replace(respelled)
		w.Config(respelled).Settled()
		w.Config(strings.Replace(respelled, "access_type", "first_name = \"Ops\"\ntimeouts = { read = \"5m\" }\naccess_type", 1)).Apply().Plans(admintest.Address, "update")
		assert.Equal(t, 1, w.Box.Writes())
	})
}

func TestInvitation_isSkippedWhereCitrixSendsNone(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{DirectoryUsersStartActive: true, GoogleUsersByUcOid: true, FullAccessListsNothing: true}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com", AccessType: "Custom"})
	w.Config(admintest.Config(admintest.Identity("User", "Google"), admintest.Full)).Apply()
	w.Config(admintest.Config(admintest.Identity("User", "Google"), domains())).Apply()

	assert.Equal(t, sandbox.Grants{"domains": nil}, person(t, w.Box).Grants)
	assert.Equal(t, 1, invitations(w.Box))
	w.Destroy()
	isGone(t, w.Box)
}

func TestInvitation_isSentAgainWithoutANameThatCitrixWouldRefuse(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, DisplayName: `CORP\night`, Pending: true, Expired: true})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config:           admintest.User(admintest.Full) + acctest.ImportBlock(admintest.Address, admintest.Email),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("pending")),
					acctest.SandboxCheck(func() { assert.False(t, person(t, box).Expired) }),
				},
			},
		},
	})
}
