package citrixadmin_test

import (
	"fmt"
	"net/http"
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

// twoGrants is what the sandbox holds for twoPolicies.
func twoGrants() sandbox.Grants { return sandbox.Grants{"R-cloud": {"scope-europe"}, "licensing": nil} }

// assertTwoPolicies asserts that the sandbox grants exactly what twoPolicies declares.
func assertTwoPolicies(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	assert.Equal(t, twoGrants(), onlyAdmin(t, box).Grants)
}

func TestAdministrator_createUpdateAndImport(t *testing.T) {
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
			{
				// A change from null to empty writes nothing.
				Config:           admintest.User(admintest.Full + "\npolicies = []\nexternal_user_id = \"\"\nfirst_name = \"\"\ntimeouts = { read = \"\" }"),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					acctest.SandboxCheck(func() { assert.Equal(t, 1, box.Writes()) }),
				},
			},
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

func TestAdministrator_driftAndRemovalOutsideTerraform(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	// Citrix does not document how it answers a request for the access of an unknown user.
	answerUnknownUserWith := func(status int) {
		box.Set(func(behaviour *sandbox.Behaviour) { behaviour.UnknownUserStatus = status })
	}
	plansACreate := func(status int) resource.TestStep {
		return resource.TestStep{
			PreConfig:          func() { answerUnknownUserWith(status) },
			Config:             admintest.User(twoPolicies()),
			PlanOnly:           true,
			ExpectNonEmptyPlan: true,
			ConfigPlanChecks: resource.ConfigPlanChecks{PostApplyPostRefresh: []plancheck.PlanCheck{
				plancheck.ExpectResourceAction(admintest.Address, plancheck.ResourceActionCreate),
			}},
		}
	}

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
				PreConfig: func() {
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
			{
				PreConfig: func() {
					box.RemoveAdministrator(admintest.Email)
					answerUnknownUserWith(http.StatusForbidden)
				},
				Config:      admintest.User(twoPolicies()),
				ExpectError: acctest.ErrorWith("Cannot read the administrator"),
			},
			plansACreate(http.StatusOK),
			plansACreate(http.StatusBadRequest),
			{
				PreConfig:        func() { answerUnknownUserWith(0) }, // the sandbox's default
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
	w := acctest.New(t, sandbox.Behaviour{})
	var full, custom string
	var names []string
	statuses := map[string]string{}
	for _, admin := range []struct{ kind, providerType, status string }{
		{"User", "AzureAd", "pending"},
		{"User", "Google", "pending"},
		{"Group", "AzureAd", "active"},
		{"Group", "Google", "active"},
		{"Group", "Ad", "active"},
	} {
		name, identity := strings.ToLower(admin.providerType+"-"+admin.kind), admintest.Identity(admin.kind, admin.providerType)
		names, statuses[name] = append(names, name), admin.status
		full += as(name, admintest.Config(identity, admintest.Full))
		custom += as(name, admintest.Config(identity, twoPolicies()))
	}
	applyCustom := func(action string) {
		assert.Equal(t, actionOnEach(action, names...), applyStep(t, w, custom).Actions)
		assert.Len(t, w.Box.Administrators(), 1+len(names))
		for _, name := range names {
			assert.Equal(t, "Custom", requireAdmin(t, w.Box, name).AccessType, name)
			assert.Equal(t, twoGrants(), requireAdmin(t, w.Box, name).Grants, name)
		}
	}

	applyStep(t, w, full)
	assert.Len(t, w.Box.Administrators(), 1+len(names))
	for name, status := range statuses {
		assert.Equal(t, status, w.State()[addressOf(name)]["status"], name)
		assert.Equal(t, "Full", requireAdmin(t, w.Box, name).AccessType, name)
	}

	acceptAll(w.Box)
	applyCustom("update")

	for _, name := range names {
		w.Box.EditAdministrator(name, func(a *sandbox.Administrator) { a.AccessType = "Full" })
	}
	applyCustom("update")

	var imports string
	for _, name := range names {
		imports += acctest.ImportBlock(addressOf(name), fmt.Sprint(w.State()[addressOf(name)]["id"]))
	}
	state := w.ReadFile(acctest.StateFile)
	w.WriteFile(acctest.StateFile, "")
	w.Config(custom + imports).RequireEmptyPlan()
	w.WriteFile(acctest.StateFile, state)

	for _, name := range names {
		w.Box.RemoveAdministrator(name)
	}
	applyCustom("create")

	w.Destroy()
	assert.Len(t, w.Box.Administrators(), 1)
}
