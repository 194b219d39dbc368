package citrixadmin_test

import (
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
			box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{GoogleUsersLackIDs: true, DirectoryUsersStartActive: true, DirectoryUsersFlagged: flagged}})
			config := admintest.Config(admintest.Identity("User", "Google"), domainsAccess())

			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: acctest.ProviderFactories(box),
				CheckDestroy:             acctest.CheckFunc(func() { assertUserGone(t, box) }),
				Steps: []resource.TestStep{
					{
						Config: config,
						ConfigStateChecks: []statecheck.StateCheck{
							statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("active")),
						},
					},
					{
						PreConfig: func() {
							box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil })
						},
						Config:           config,
						ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
						ConfigStateChecks: []statecheck.StateCheck{
							acctest.SandboxCheck(func() {
								assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, box).Grants)
								assert.Equal(t, 1, invitationsSent(box))
							}),
						},
					},
				},
			})
		})
	}
}

func TestScopeAll_isNoChangeHoweverCitrixShowsIt(t *testing.T) {
	t.Parallel()
	group := func(name, scopes string) string {
		return as(name, admintest.Group(admintest.Custom(`{ name = "R-cloud", scopes = [`+scopes+`] }`)))
	}
	// The last two groups keep their configuration, and are changed in the console.
	drifting := group("lost-all", `"all", "Europe"`) + group("gained-all", `"Europe"`)

	for name, display := range map[string]sandbox.ScopeAllDisplay{"checked": sandbox.AllChecked, "flagged": sandbox.AllFlagged, "unchecked": sandbox.AllUnchecked} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{ScopeAll: display}})

			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: acctest.ProviderFactories(box),
				Steps: []resource.TestStep{
					{Config: group("widened", `"Europe"`) + group("respelled", `"All"`) + drifting},
					{
						PreConfig: func() {
							box.EditAdministrator("lost-all", func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe"} })
							box.EditAdministrator("gained-all", func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"XenDesktop-FullAdmin"} })
						},
						Config: group("widened", `"All"`) + group("respelled", `"all", "Europe"`) + drifting,
						ConfigPlanChecks: resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{
							plancheck.ExpectResourceAction(addressOf("widened"), plancheck.ResourceActionUpdate),
							plancheck.ExpectResourceAction(addressOf("respelled"), plancheck.ResourceActionNoop),
							plancheck.ExpectResourceAction(addressOf("lost-all"), plancheck.ResourceActionUpdate),
							plancheck.ExpectResourceAction(addressOf("gained-all"), plancheck.ResourceActionUpdate),
						}},
						ConfigStateChecks: []statecheck.StateCheck{
							acctest.SandboxCheck(func() {
								assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, requireAdmin(t, box, "gained-all").Grants)
								assert.Len(t, box.Administrators(), 5)
							}),
						},
					},
				},
			})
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
