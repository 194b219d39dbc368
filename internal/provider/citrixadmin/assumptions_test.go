package citrixadmin_test

import (
	"net/http"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestGoogle_aUserWithNoIDIsActive(t *testing.T) {
	t.Parallel()
	for name, flagged := range map[string]bool{"pending is false": true, "only the access tells": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{GoogleUsersLackIDs: true, DirectoryUsersStartActive: true, DirectoryUsersFlagged: flagged}})
			w.Config(admintest.Config(admintest.Identity("User", "Google"), domainsAccess())).Run("apply").Succeeds()
			assert.Equal(t, "active", w.State()[admintest.Address]["status"])

			w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil })
			w.Apply().Plans(admintest.Address, "update")
			assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, w.Box).Grants)
			assert.Equal(t, 1, invitationsSent(w.Box))
			w.Destroy()
			assertUserGone(t, w.Box)
		})
	}
}

func TestScopeAll_isNoChangeHoweverCitrixShowsIt(t *testing.T) {
	t.Parallel()
	for name, display := range map[string]sandbox.ScopeAllDisplay{"checked": sandbox.AllChecked, "flagged": sandbox.AllFlagged, "unchecked": sandbox.AllUnchecked} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scoped := func(scopes string) string {
				return admintest.Group(admintest.Custom(`{ name = "R-cloud", scopes = [` + scopes + `] }`))
			}
			w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{ScopeAll: display}})
			w.Config(scoped(`"Europe"`)).Run("apply").Succeeds()
			w.Config(scoped(`"All"`)).Apply()
			w.Config(scoped(`"all", "Europe"`)).RequireEmptyPlan()

			w.Box.EditAdministrator(admintest.ExternalUserID, func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe"} })
			w.Plan().Plans(admintest.Address, "update")
			w.Box.EditAdministrator(admintest.ExternalUserID, func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"XenDesktop-FullAdmin"} })
			w.Config(scoped(`"Europe"`)).Apply()
			assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, onlyAdmin(t, w.Box).Grants)
		})
	}
}

func TestCatalogue_theCallerMaySeeLess(t *testing.T) {
	t.Parallel()
	const wem = `{ name = "wem-read-only" }`
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{CallerLacksService: "WEM"}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
	assert.Empty(t, w.Config(admintest.User(admintest.Custom(wem))+`data "subscriptions_citrix_access_policies" "all" {}`).Run("apply").Succeeds().Warnings)
	assert.Contains(t, w.State()["data.subscriptions_citrix_access_policies.all"].Column("policies", "name"), "wem-read-only")

	// From here on, the policy appears only in the access of the managed user.
	w.Box.Accept(admintest.Email)
	w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.FullAccessListsNothing = true })
	w.Box.RemoveAdministrator("colleague@example.com")
	assert.Empty(t, w.Config(admintest.User(admintest.Custom(wem+`, { name = "domains" }`))).Apply().Warnings)
	assert.Equal(t, sandbox.Grants{"wem-read-only": nil, "domains": nil}, requireUser(t, w.Box).Grants)
}

func TestRemoval_isSeenHoweverAnUnknownUserIsAnswered(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	w.Box.RemoveAdministrator(admintest.Email)
	for _, status := range []int{http.StatusOK, http.StatusBadRequest, http.StatusForbidden} {
		w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.UnknownUserStatus = status })
		if result := w.Run("plan"); status == http.StatusForbidden {
			result.Fails("Cannot read the administrator")
		} else {
			result.Plans(admintest.Address, "create")
		}
	}
}

func TestAccess_isReadAgainUntilItShowsTheWrite(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{AccessLag: 2}})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: admintest.Group(domainsAccess())},
			{
				Config:           admintest.Group(licensingAccess()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("policies"), knownvalue.SetSizeExact(1)),
					acctest.SandboxCheck(func() { assert.Equal(t, 1, box.Requests(sandbox.WriteAccess)) }),
				},
			},
		},
	})
}
