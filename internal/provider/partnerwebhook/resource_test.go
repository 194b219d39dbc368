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

func TestRegistration_lifecycle(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	changed := registration(ours+"2", "usagerecords-thresholdExceeded invoice-ready", "use_ms_signature_header = true")
	holdsChanged := acctest.Then(func() {
		holds(t, box, ours+"2", "invoice-ready usagerecords-thresholdexceeded")
		assert.True(t, *box.Registration().MSSignatureHeader)
	})
	repair := func(action plancheck.ResourceActionType, live *sandbox.Registration) resource.TestStep {
		return resource.TestStep{PreConfig: func() { box.SetRegistration(live) }, Config: changed, ConfigPlanChecks: acctest.Planned(address, action), Check: holdsChanged}
	}

	acctest.Steps(t, box, func() { holds(t, box, ours+"2", "test-created") },
		resource.TestStep{
			Config:           registration(ours, "invoice-ready", ""),
			ConfigPlanChecks: acctest.Planned(address, plancheck.ResourceActionCreate),
			ConfigStateChecks: []statecheck.StateCheck{
				statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), knownvalue.StringExact(sandbox.TenantID)),
				statecheck.ExpectKnownValue(address, tfjsonpath.New("subscriber_id"), knownvalue.NotNull()),
			},
			Check: acctest.Then(func() { holds(t, box, ours, "invoice-ready") }),
		},
		resource.TestStep{ResourceName: address, ImportState: true, ImportStateVerify: true},
		resource.TestStep{Config: changed, ConfigPlanChecks: acctest.Planned(address, plancheck.ResourceActionUpdate), Check: holdsChanged},
		repair(plancheck.ResourceActionUpdate, &sandbox.Registration{URL: theirs, Events: []string{"invoice-ready"}}),
		repair(plancheck.ResourceActionCreate, nil),
	)
}
