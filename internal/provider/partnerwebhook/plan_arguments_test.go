package partnerwebhook_test

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRegistration_invalidArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(apitest.Sandbox(t, sandbox.Behaviour{})),
		Steps: []resource.TestStep{
			acctest.PlanFails(`resource "subscriptions_partner_center_webhook" "test" {
				url        = "/hook"
				events     = []
				on_destroy = "silent"
			}`, "Invalid url", "Attribute events", "at least 1", "Invalid on_destroy", `Did you mean "silence"?`),
		},
	})
}

func TestEvents_aTypoShowsAtPlanAndANewOneWorks(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			acctest.PlanFails(registration(managedURL, "invoice-redy invoice-overdue", ""),
				`no event "invoice-redy". Did you mean "invoice-ready"?`, `no event "invoice-overdue"`),
			{
				PreConfig:        func() { box.AddEvent("invoice-overdue") },
				Config:           registration(managedURL, "invoice-overdue", ""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionCreate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("events"), knownvalue.SetExact([]knownvalue.Check{knownvalue.StringExact("invoice-overdue")})),
					acctest.SandboxCheck(func() { assertRegistration(t, box, managedURL, "invoice-overdue") }),
				},
			},
		},
	})
}
