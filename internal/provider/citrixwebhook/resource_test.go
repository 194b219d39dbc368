package citrixwebhook_test

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withAllArguments declares a webhook in which no argument has its default.
func withAllArguments() string {
	return webhook(secondURL, `
		description = "Logins"
		event_type  = "administrator"
		change_type = "Login"
		auth_header = "Basic abcd"`)
}

// assertAllArguments asserts that the sandbox has one webhook, as withAllArguments declares it.
func assertAllArguments(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	hook := onlyWebhook(t, box)
	assert.Equal(t, sandbox.Webhook{ID: hook.ID, URL: secondURL, Description: "Logins", EventType: "Administrator", ChangeType: "Login", AuthHeader: "Basic abcd"}, hook)
}

// expectAllArguments checks that the state has the only webhook, and that this has all the arguments.
func expectAllArguments(t *testing.T, box *sandbox.Sandbox) []statecheck.StateCheck {
	t.Helper()
	return []statecheck.StateCheck{
		statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyWebhook(t, box).ID })),
		statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(secondURL)),
		acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
	}
}

func TestWebhook_createAndImport(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Empty(t, box.Webhooks()) }),
		Steps: []resource.TestStep{
			acctest.PlanFails(webhook(firstURL, "")+acctest.ImportBlock(address, "missing"), `no webhook with the ID "missing"`),
			{
				Config:           webhook(firstURL, ""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyWebhook(t, box).ID })),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("event_type"), knownvalue.StringExact("*")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("created_by"), knownvalue.StringExact(sandbox.OwnerEmail)),
					acctest.SandboxCheck(func() { assert.Equal(t, firstURL, onlyWebhook(t, box).URL) }),
				},
			},
			{ResourceName: address, ImportState: true, ImportStateVerify: true},
		},
	})
}

func TestWebhook_update(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Empty(t, box.Webhooks()) }),
		Steps: []resource.TestStep{
			{Config: webhook(firstURL, `event_type = "Domains"`)},
			{
				// Another spelling is no change.
				PreConfig: box.ResetRequests,
				Config:    webhook("HTTPS://Example.com/first", `event_type = "DOMAINS"`),
				PlanOnly:  true,
			},
			{
				// A change from null to empty writes nothing.
				Config:           webhook(firstURL, "event_type = \"Domains\"\ndescription = \"\""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("description"), knownvalue.StringExact("")),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
			{
				Config:            withAllArguments(),
				ConfigPlanChecks:  acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: expectAllArguments(t, box),
			},
		},
	})
}

func TestWebhook_updateKeepsTheFiltersOfAnImportedWebhook(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	old := w.Box.PutWebhook(sandbox.Webhook{URL: firstURL, Geo: "EU", ResourceProvider: "XenDesktop"})

	w.Config(webhook(firstURL, `description = "Changed"`)+acctest.ImportBlock(address, old.ID)).Apply().Plans(address, "update")
	assert.Empty(t, w.Plan("-refresh=false").Actions)
	hook := onlyWebhook(t, w.Box)
	assert.Equal(t, []string{"Changed", "EU", "XenDesktop"}, []string{hook.Description, hook.Geo, hook.ResourceProvider})
	w.Destroy()
}

func TestWebhook_driftAndRemovalOutsideTerraform(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: withAllArguments()},
			{
				PreConfig: func() {
					hook := onlyWebhook(t, box)
					hook.URL = firstURL
					box.PutWebhook(hook)
				},
				Config:            withAllArguments(),
				ConfigPlanChecks:  acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: expectAllArguments(t, box),
			},
			{
				PreConfig: func() {
					hook := onlyWebhook(t, box)
					hook.AuthHeader = "Basic other"
					box.PutWebhook(hook)
				},
				Config:            withAllArguments(),
				ConfigPlanChecks:  acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: expectAllArguments(t, box),
			},
			{
				PreConfig:         func() { box.RemoveWebhook(onlyWebhook(t, box).ID) },
				Config:            withAllArguments(),
				ConfigPlanChecks:  acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: expectAllArguments(t, box),
			},
		},
	})
}

func TestWebhook_destroyLeavesOtherWebhooks(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	unmanaged := box.PutWebhook(sandbox.Webhook{URL: secondURL})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: webhook(firstURL, ""),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(firstURL)),
					acctest.SandboxCheck(func() { assert.Len(t, box.Webhooks(), 2) }),
				},
			},
			{
				Config:           webhook(firstURL, ""),
				Destroy:          true,
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionDestroy),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.SandboxCheck(func() { assert.Equal(t, unmanaged, onlyWebhook(t, box)) }),
				},
			},
		},
	})
}
