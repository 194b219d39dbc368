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

// twoPolicies grants Custom access, by one policy with a scope and one without.
func twoPolicies() string {
	return admintest.Custom(`{ name = "Cloud Administrator", scopes = ["Europe"] }, { name = "licensing" }`)
}

// assertTwoPolicies asserts that the sandbox grants exactly what twoPolicies declares.
func assertTwoPolicies(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}, "licensing": nil}, onlyAdmin(t, box).Grants)
}

func TestAdministrator_create(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Len(t, box.Administrators(), 1) }),
		Steps: []resource.TestStep{
			{
				Config:           admintest.User(admintest.Full),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("pending")),
					acctest.SandboxCheck(func() { assert.Equal(t, "Full", onlyAdmin(t, box).AccessType) }),
				},
			},
		},
	})
}

func TestAdministrator_update(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Len(t, box.Administrators(), 1) }),
		Steps: []resource.TestStep{
			{Config: admintest.User(admintest.Full)},
			{
				PreConfig:        func() { box.Accept(admintest.Email) },
				Config:           admintest.User(twoPolicies()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("active")),
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("access_type"), knownvalue.StringExact("Custom")),
					acctest.SandboxCheck(func() { assertTwoPolicies(t, box) }),
				},
			},
			{ResourceName: admintest.Address, ImportState: true, ImportStateKind: resource.ImportBlockWithID},
		},
	})
}

func TestAdministrator_drift(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: admintest.User(twoPolicies())},
			{
				PreConfig: func() {
					box.Accept(admintest.Email)
					box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.AccessType = "Full" })
				},
				Config:           admintest.User(twoPolicies()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("access_type"), knownvalue.StringExact("Custom")),
					acctest.SandboxCheck(func() { assertTwoPolicies(t, box) }),
				},
			},
		},
	})
}

func TestAdministrator_removedOutsideTerraform(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Len(t, box.Administrators(), 1) }),
		Steps: []resource.TestStep{
			{Config: admintest.User(twoPolicies())},
			{
				PreConfig:        func() { box.Accept(admintest.Email) },
				Config:           admintest.User(twoPolicies()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionNoop),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("active")),
				},
			},
			{
				PreConfig:        func() { box.RemoveAdministrator(admintest.Email) },
				Config:           admintest.User(twoPolicies()),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("access_type"), knownvalue.StringExact("Custom")),
					acctest.SandboxCheck(func() { assertTwoPolicies(t, box) }),
				},
			},
		},
	})
}

func TestAdministrator_destroyAlsoWithdrawsLeftoverInvitations(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, admintest.NewIDsOnAcceptance())

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: admintest.User(admintest.Full)},
			{
				PreConfig:        func() { require.True(t, box.Accept(admintest.Email)) },
				Config:           admintest.User(admintest.Full),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionNoop),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact("active")),
				},
			},
			{
				PreConfig: func() {
					box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true})
					box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true, Expired: true})
				},
				Config:   admintest.User(admintest.Full),
				PlanOnly: true,
			},
			{
				Config:           admintest.User(admintest.Full),
				Destroy:          true,
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionDestroy),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.SandboxCheck(func() { admintest.RequireOwnerAnd(t, box) }),
				},
			},
		},
	})
}

// The tests above have a user with a Citrix account. This takes every other kind of administrator through the same steps.
func TestAdministrator_lifecycleOfDirectoryUsersAndGroups(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"User/AzureAd", "User/Google", "Group/AzureAd", "Group/Google", "Group/Ad"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{})
			kind, providerType, _ := strings.Cut(name, "/")
			identity := admintest.Identity(kind, providerType)
			custom := admintest.Config(identity, twoPolicies())
			key, status := admintest.ExternalUserID, "active"
			if kind == "User" {
				key, status = admintest.Email, "pending"
			}

			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: acctest.ProviderFactories(box),
				CheckDestroy:             acctest.CheckFunc(func() { assert.Len(t, box.Administrators(), 1) }),
				Steps: []resource.TestStep{
					{
						Config: admintest.Config(identity, admintest.Full),
						ConfigStateChecks: []statecheck.StateCheck{
							statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact(status)),
							acctest.SandboxCheck(func() { assert.Equal(t, "Full", onlyAdmin(t, box).AccessType) }),
						},
					},
					{
						PreConfig:        func() { box.Accept(admintest.Email) },
						Config:           custom,
						ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
						ConfigStateChecks: []statecheck.StateCheck{
							acctest.SandboxCheck(func() { assertTwoPolicies(t, box) }),
						},
					},
					{ResourceName: admintest.Address, ImportState: true, ImportStateKind: resource.ImportBlockWithID},
					{
						PreConfig:        func() { box.EditAdministrator(key, func(a *sandbox.Administrator) { a.AccessType = "Full" }) },
						Config:           custom,
						ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
						ConfigStateChecks: []statecheck.StateCheck{
							acctest.SandboxCheck(func() { assertTwoPolicies(t, box) }),
						},
					},
					{
						PreConfig:        func() { box.RemoveAdministrator(key) },
						Config:           custom,
						ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionCreate),
						ConfigStateChecks: []statecheck.StateCheck{
							acctest.SandboxCheck(func() { assertTwoPolicies(t, box) }),
						},
					},
				},
			})
		})
	}
}
