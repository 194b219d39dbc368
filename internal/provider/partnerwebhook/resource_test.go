package partnerwebhook_test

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

// withAllArguments declares a registration with two events and the other signature header.
func withAllArguments() string {
	return registration(managedURL+"2", "usagerecords-thresholdExceeded invoice-ready", "use_ms_signature_header = true")
}

// assertAllArguments asserts that the sandbox has the registration that withAllArguments declares.
func assertAllArguments(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	assertRegistration(t, box, managedURL+"2", "invoice-ready usagerecords-thresholdexceeded")
	assert.True(t, *box.Registration().MSSignatureHeader)
}

func TestRegistration_createAndImport(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assertRegistration(t, box, managedURL, "test-created") }),
		Steps: []resource.TestStep{
			acctest.PlanFails(registration(managedURL, "invoice-ready", "")+acctest.ImportBlock(address, "another"), "must be the tenant ID", sandbox.TenantID),
			{
				Config:           registration(managedURL, "invoice-ready", ""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), knownvalue.StringExact(sandbox.TenantID)),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("subscriber_id"), knownvalue.NotNull()),
					acctest.SandboxCheck(func() { assertRegistration(t, box, managedURL, "invoice-ready") }),
				},
			},
			{ResourceName: address, ImportState: true, ImportStateVerify: true},
		},
	})
}

func TestRegistration_update(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Zero(t, box.Writes(), "the last two steps and the destroy write nothing") }),
		Steps: []resource.TestStep{
			{Config: registration(managedURL, "invoice-ready", "")},
			{
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(managedURL+"2")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("use_ms_signature_header"), knownvalue.Bool(true)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
			{
				// Another spelling or order is no change.
				PreConfig: box.ResetRequests,
				Config:    registration(managedURL+"2", "INVOICE-READY UsageRecords-ThresholdExceeded invoice-ready", "use_ms_signature_header = true"),
				PlanOnly:  true,
			},
			{
				Config: registration(managedURL+"2", "UsageRecords-ThresholdExceeded invoice-ready",
					"use_ms_signature_header = true\non_destroy = \"keep\"\noverwrite_existing = true"),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("on_destroy"), knownvalue.StringExact("keep")),
				},
			},
		},
	})
}

func TestRegistration_driftAndRemovalOutsideTerraform(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: withAllArguments()},
			{
				PreConfig:        func() { box.SetRegistration(&sandbox.Registration{URL: otherURL, Events: []string{"invoice-ready"}}) },
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(managedURL+"2")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("use_ms_signature_header"), knownvalue.Bool(true)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
			{
				PreConfig:        func() { box.SetRegistration(nil) },
				Config:           withAllArguments(),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("url"), knownvalue.StringExact(managedURL+"2")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("use_ms_signature_header"), knownvalue.Bool(true)),
					acctest.SandboxCheck(func() { assertAllArguments(t, box) }),
				},
			},
		},
	})
}

// Partner Center cannot delete a registration, so destroy leaves one that sends only test events.
func TestRegistration_destroySilencesIt(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: withAllArguments(),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("on_destroy"), knownvalue.StringExact("silence")),
				},
			},
			{
				Config:           withAllArguments(),
				Destroy:          true,
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionDestroy),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.SandboxCheck(func() { assertRegistration(t, box, managedURL+"2", "test-created") }),
				},
			},
		},
	})
}
