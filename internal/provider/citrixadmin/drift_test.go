package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDrift_aNewEmailOrNameRemovesNobody(t *testing.T) {
	t.Parallel()
	config := admintest.Config(admintest.Identity("User", "AzureAd"), "last_name = \"Shift\"\n"+admintest.Full)
	w := withActiveUser(t, sandbox.Behaviour{}, config)
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.Email, a.LastName = "renamed@example.com", "Team" })

	assert.Empty(t, w.Apply().Actions)
	assert.Equal(t, admintest.Email, w.State()[admintest.Address]["email"])
	w.Config(strings.Replace(config, "Shift", "Crew", 1)).RequireEmptyPlan()
	w.Config(strings.Replace(config, admintest.Email, "renamed@example.com", 1)).Apply().Plans(admintest.Address, "update")
	assert.Zero(t, w.Box.Writes())
}

func TestDrift_mergedAccountsAreOneAdministrator(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) {
		a.UcOid, a.UserID, a.ProviderType, a.LegacyProviders = "OID:/azuread/merged", "merged", "AzureAd", []string{"CitrixSts"}
		a.ExternalProviderID, a.ExternalUserID = "directory-1", admintest.ExternalUserID
	})

	w.RequireEmptyPlan()
	w.Config(admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full)).Apply().Plans(admintest.Address, "update")
	w.Config(admintest.User(admintest.Full)).Apply().Plans(admintest.Address, "update")
	assert.Zero(t, w.Box.Writes())
}

func TestPolicies_aGrantFromTheConsoleIsRevoked(t *testing.T) {
	t.Parallel()
	for name, merges := range map[string]bool{"a write replaces": false, "a write merges": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{AccessMerges: merges}})
			w.Config(admintest.Group(admintest.Custom(`{ name = "cloud administrator", scopes = ["europe"] }`))).Apply()

			for _, grant := range []func(*sandbox.Administrator){
				func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil },
				func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe", "scope-sao-paulo"} },
				func(a *sandbox.Administrator) { a.AllScopes = []string{"R-cloud"} },
				func(a *sandbox.Administrator) { a.Grants = sandbox.Grants{"wem-read-only": nil} },
			} {
				w.Box.EditAdministrator(admintest.ExternalUserID, grant)
				w.Apply().Plans(admintest.Address, "update")
				assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, onlyAdmin(t, w.Box).Grants)
				assert.Empty(t, onlyAdmin(t, w.Box).AllScopes)
			}
		})
	}
}

func TestDrift_anInvitationSentFromTheConsoleIsReplaced(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: admintest.User(domainsAccess())},
			{
				PreConfig: func() {
					box.RemoveAdministrator(admintest.Email)
					box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"secureClients": nil}})
				},
				Config:           admintest.User(domainsAccess()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					acctest.SandboxCheck(func() { assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, box).Grants) }),
				},
			},
		},
	})
}
