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

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDrift_aNewEmailOrNameRemovesNobody(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	config := admintest.Config(admintest.Identity("User", "AzureAd"), "last_name = \"Shift\"\n"+admintest.Full)

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: config},
			acceptInvitation(t, box),
			{
				PreConfig: func() {
					box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.Email, a.LastName = admintest.NewEmail, "Team" })
				},
				Config:           config,
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionNoop),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("email"), knownvalue.StringExact(admintest.Email)),
				},
			},
			{Config: strings.Replace(config, "Shift", "Crew", 1), PlanOnly: true},
			{
				Config:           strings.Replace(config, admintest.Email, admintest.NewEmail, 1),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				PostApplyFunc:    func() { assert.Zero(t, box.Writes()) },
			},
		},
	})
}

func TestDrift_mergedAccountsAreOneAdministrator(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: admintest.User(admintest.Full)},
			acceptInvitation(t, box),
			{
				PreConfig: func() {
					box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) {
						a.UcOid, a.UserID, a.ProviderType, a.LegacyProviders = "OID:/azuread/merged", "merged", "AzureAd", []string{"CitrixSts"}
						a.ExternalProviderID, a.ExternalUserID = strings.ToLower(admintest.ExternalProviderID), admintest.ExternalUserID
					})
				},
				Config:   admintest.User(admintest.Full),
				PlanOnly: true,
			},
			{
				Config:           admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
			},
			{
				Config:           admintest.User(admintest.Full),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				PostApplyFunc:    func() { assert.Zero(t, box.Writes()) },
			},
		},
	})
}

func TestDrift_aGrantFromTheConsoleIsRevoked(t *testing.T) {
	t.Parallel()
	// Each change is made to a group of its own.
	changes := map[string]func(*sandbox.Administrator){
		"added-policy":   func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil },
		"added-scope":    func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe", "scope-sao-paulo"} },
		"all-scopes":     func(a *sandbox.Administrator) { a.AllScopes = []string{"R-cloud"} },
		"another-policy": func(a *sandbox.Administrator) { a.Grants = sandbox.Grants{"wem-read-only": nil} },
	}
	var config string
	var updates resource.ConfigPlanChecks
	for group := range changes {
		config += as(group, admintest.Group(admintest.Custom(`{ name = "cloud administrator", scopes = ["europe"] }`)))
		updates.PreApply = append(updates.PreApply, plancheck.ExpectResourceAction(addressOf(group), plancheck.ResourceActionUpdate))
	}

	for name, merges := range map[string]bool{"a write replaces": false, "a write merges": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{AccessMerges: merges}})

			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: acctest.ProviderFactories(box),
				Steps: []resource.TestStep{
					{Config: config},
					{
						PreConfig: func() {
							for group, change := range changes {
								box.EditAdministrator(group, change)
							}
						},
						Config:           config,
						ConfigPlanChecks: updates,
						PostApplyFunc: func() {
							assert.Len(t, box.Administrators(), 1+len(changes))
							for group := range changes {
								assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, requireAdmin(t, box, group).Grants, group)
								assert.Empty(t, requireAdmin(t, box, group).AllScopes, group)
							}
						},
					},
				},
			})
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
