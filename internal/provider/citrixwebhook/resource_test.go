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
	return webhook(second, `
		description = "Logins"
		event_type  = "administrator"
		change_type = "Login"
		auth_header = "Basic abcd"`)
}

// assertAllArguments asserts that the sandbox has one webhook, as withAllArguments declares it.
func assertAllArguments(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	hook := only(t, box)
	assert.Equal(t, sandbox.Webhook{ID: hook.ID, URL: second, Description: "Logins", EventType: "Administrator", ChangeType: "Login", AuthHeader: "Basic abcd"}, hook)
}

func TestWebhook_create(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Empty(t, box.Webhooks()) }),
		Steps: []resource.TestStep{
			{
				Config:           webhook(first, ""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return only(t, box).ID })),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("event_type"), knownvalue.StringExact("*")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("created_by"), knownvalue.StringExact(sandbox.OwnerEmail)),
					acctest.SandboxCheck(func() { assert.Equal(t, first, only(t, box).URL) }),
				},
			},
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
			{Config: webhook(first, "")},
			{
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return only(t, box).ID })),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(second)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
		},
	})
}

func TestWebhook_updateOfSpellingWritesNothing(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: webhook(first, `event_type = "Domains"`)},
			{
				PreConfig: box.ResetRequests,
				Config:    webhook("HTTPS://Example.com/first", `event_type = "DOMAINS"`),
				PlanOnly:  true,
			},
			{
				Config:           webhook(first, "event_type = \"Domains\"\ndescription = \"\""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("description"), knownvalue.StringExact("")),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
		},
	})
}

func TestWebhook_import(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Empty(t, box.Webhooks()) }),
		Steps: []resource.TestStep{
			{
				Config: webhook(first, ""),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return only(t, box).ID })),
				},
			},
			{ResourceName: address, ImportState: true, ImportStateVerify: true},
		},
	})
}

func TestWebhook_drift(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: withAllArguments()},
			{
				PreConfig: func() {
					hook := only(t, box)
					hook.URL = first
					box.PutWebhook(hook)
				},
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return only(t, box).ID })),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(second)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
			{
				PreConfig: func() {
					hook := only(t, box)
					hook.AuthHeader = "Basic other"
					box.PutWebhook(hook)
				},
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return only(t, box).ID })),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(second)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
		},
	})
}

func TestWebhook_removedOutsideTerraform(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: withAllArguments()},
			{
				PreConfig:        func() { box.RemoveWebhook(only(t, box).ID) },
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return only(t, box).ID })),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(second)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
		},
	})
}

func TestWebhook_destroyLeavesOtherWebhooks(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	unmanaged := box.PutWebhook(sandbox.Webhook{URL: second})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: webhook(first, ""),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(first)),
					acctest.SandboxCheck(func() { assert.Len(t, box.Webhooks(), 2) }),
				},
			},
			{
				Config:           webhook(first, ""),
				Destroy:          true,
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionDestroy),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.SandboxCheck(func() { assert.Equal(t, unmanaged, only(t, box)) }),
				},
			},
		},
	})
}
