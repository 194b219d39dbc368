package partnerdelivery_test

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

func TestDeliveryTest_createAndDestroyLeaveTheRegistration(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	calls := register(t, box, 1)
	before := box.Registration()

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config:           deliveryTest(`triggers = { release = "1" }`),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("status"), knownvalue.StringExact("completed")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("correlation_id"), knownvalue.NotNull()),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("attempts"), knownvalue.ListExact([]knownvalue.Check{
						knownvalue.ObjectPartial(map[string]knownvalue.Check{
							"response_code": knownvalue.StringExact("BadGateway"),
						}),
						knownvalue.ObjectPartial(map[string]knownvalue.Check{
							"response_code": knownvalue.StringExact("OK"),
							"timestamp":     knownvalue.NotNull(),
						}),
					})),
					acctest.SandboxCheck(func() { assert.EqualValues(t, 2, calls.Load()) }),
				},
			},
			{
				PreConfig:        box.ResetRequests,
				Config:           deliveryTest(`triggers = { release = "1" }`),
				Destroy:          true,
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionDestroy),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.SandboxCheck(func() {
						assert.Zero(t, box.Requests())
						assert.Equal(t, before, box.Registration())
					}),
				},
			},
		},
	})
}

func TestDeliveryTest_createSaysWhatTheRegistrationLacks(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{}).Config(deliveryTest(""))
	w.Run("apply").Fails("has no webhook registration")

	w.Box.SetRegistration(&sandbox.Registration{URL: "https://example.com/hook", Events: []string{"invoice-ready"}})
	w.Run("apply").Fails("lacks the event test-created")
	assert.Zero(t, w.Box.Writes()+w.Box.Requests(sandbox.SendTestEvent))

	w.Box.SetRegistration(&sandbox.Registration{URL: "https://example.com/hook", Events: []string{"test-created"}})
	w.Run("apply").Fails("Attempt 1: no answer: the sandbox delivers to loopback URLs only")
}

func TestDeliveryTest_updateSendsAnEventOnlyForNewTriggers(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	calls := register(t, box, 0)

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Zero(t, box.Requests(), "refresh, update and destroy make no call") }),
		Steps: []resource.TestStep{
			{Config: deliveryTest("")},
			{
				Config:           deliveryTest("triggers = {}\ntimeouts = { create = \"\" }"),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("triggers"), knownvalue.MapSizeExact(0)),
					acctest.SandboxCheck(func() { assert.Equal(t, 1, box.Requests(sandbox.SendTestEvent)) }),
				},
			},
			{
				Config:           deliveryTest(`triggers = { release = "2" }`),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionReplace),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("status"), knownvalue.StringExact("completed")),
					acctest.SandboxCheck(func() { assert.EqualValues(t, 2, calls.Load()) }),
				},
			},
			{
				PreConfig:        box.ResetRequests,
				Config:           deliveryTest("triggers = { release = \"2\" }\ntimeouts = { create = \"1m\" }"),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("status"), knownvalue.StringExact("completed")),
					acctest.SandboxCheck(func() { assert.EqualValues(t, 2, calls.Load()) }),
				},
			},
			{
				Config:             deliveryTest(`triggers = { release = "3" }`),
				PlanOnly:           true,
				ExpectNonEmptyPlan: true,
				ConfigPlanChecks: resource.ConfigPlanChecks{PostApplyPostRefresh: []plancheck.PlanCheck{
					plancheck.ExpectResourceAction(address, plancheck.ResourceActionReplace),
				}},
			},
		},
	})
}

func TestDeliveryTest_importIsRefused(t *testing.T) {
	t.Parallel()
	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(apitest.Sandbox(t, sandbox.Behaviour{})),
		Steps: []resource.TestStep{
			acctest.PlanFails(deliveryTest("")+acctest.ImportBlock(address, sandbox.TenantID), "does not support import"),
		},
	})
}

// The resource records a past delivery, so nothing that happens to the registration later is drift.
func TestDeliveryTest_driftOrRemovalOfTheRegistrationIsNoChange(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	calls := register(t, box, 0)

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: deliveryTest(`triggers = { release = "1" }`)},
			{
				PreConfig: func() {
					box.SetRegistration(&sandbox.Registration{URL: "https://example.com/other", Events: []string{"invoice-ready"}})
				},
				Config:   deliveryTest(`triggers = { release = "1" }`),
				PlanOnly: true,
			},
			{
				PreConfig:        func() { box.SetRegistration(nil) },
				Config:           deliveryTest(`triggers = { release = "1" }`),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionNoop),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("status"), knownvalue.StringExact("completed")),
					acctest.SandboxCheck(func() { assert.EqualValues(t, 1, calls.Load()) }),
				},
			},
		},
	})
}
