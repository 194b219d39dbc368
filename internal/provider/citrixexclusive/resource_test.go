package citrixexclusive_test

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

func TestExclusive_createAndDestroyRemoveNobody(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	kim := addUser(box, "kim")

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config:             exclusive(ownerEntry, ""),
				ExpectNonEmptyPlan: true,
				ConfigPlanChecks:   acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("id"), knownvalue.StringExact(box.CustomerID)),
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("others"), knownvalue.MapExact(map[string]knownvalue.Check{kim.UcOid: knownvalue.StringExact(kim.Email)})),
					acctest.SandboxCheck(func() { admintest.RequireOwnerAnd(t, box, kim) }),
				},
			},
			{
				Config:           exclusive(ownerEntry, ""),
				Destroy:          true,
				ConfigPlanChecks: acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionDestroy),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.SandboxCheck(func() {
						assert.Zero(t, box.Writes())
						admintest.RequireOwnerAnd(t, box, kim)
					}),
				},
			},
		},
	})
}

func TestExclusive_updateRemovesAtTheApplyAfterTheChange(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	kim := addUser(box, "kim")

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: exclusive(ownerEntry+`"kim@example.com"`, "")},
			{
				Config:             exclusive(ownerEntry, ""),
				ExpectNonEmptyPlan: true,
				ConfigPlanChecks:   acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("others"), knownvalue.MapSizeExact(0)),
					acctest.SandboxCheck(func() { admintest.RequireOwnerAnd(t, box, kim) }),
				},
			},
			{
				Config:           exclusive(ownerEntry, ""),
				ConfigPlanChecks: acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("others"), knownvalue.MapSizeExact(0)),
					acctest.SandboxCheck(func() { admintest.RequireOwnerAnd(t, box) }),
				},
			},
		},
	})
}

// The import leaves others empty. The next refresh finds kim, so the plan after it is not empty.
func TestExclusive_import(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	kim := addUser(box, "kim")

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			acctest.PlanFails(exclusive(ownerEntry, "")+acctest.ImportBlock(exclusiveAddress, "another"), `no credentials for "another"`),
			acctest.PlanFails(exclusive(ownerEntry, "")+acctest.ImportBlock(exclusiveAddress, "another,"+box.CustomerID), "must be a customer ID"),
			{
				Config:             exclusive(ownerEntry, "") + acctest.ImportBlock(exclusiveAddress, box.CustomerID),
				ExpectNonEmptyPlan: true,
				ConfigPlanChecks:   acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("id"), knownvalue.StringExact(box.CustomerID)),
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("others"), knownvalue.MapSizeExact(0)),
					acctest.SandboxCheck(func() {
						assert.Zero(t, box.Writes())
						admintest.RequireOwnerAnd(t, box, kim)
					}),
				},
			},
		},
	})
}

func TestExclusive_driftAndRemovalOutsideTerraform(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	kim := addUser(box, "kim")

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: exclusive(ownerEntry+`"kim@example.com"`, "")},
			{
				// An allowed administrator who is removed in the console is no change.
				PreConfig:        func() { box.RemoveAdministrator(kim.Email) },
				Config:           exclusive(ownerEntry+`"kim@example.com"`, ""),
				ConfigPlanChecks: acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionNoop),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("others"), knownvalue.MapSizeExact(0)),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
			{
				// One who is added there is drift.
				PreConfig:        func() { addUser(box, "lee") },
				Config:           exclusive(ownerEntry+`"kim@example.com"`, ""),
				ConfigPlanChecks: acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(exclusiveAddress, tfjsonpath.New("others"), knownvalue.MapSizeExact(0)),
					acctest.SandboxCheck(func() { admintest.RequireOwnerAnd(t, box) }),
				},
			},
		},
	})
}
