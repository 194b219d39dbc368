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

func TestWebhook_lifecycle(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	changed := webhook(second, `
		description = "Logins"
		event_type  = "administrator"
		change_type = "Login"
		auth_header = "Basic abcd"`)
	holdsChanged := acctest.Then(func() {
		hook := only(t, box)
		assert.Equal(t, sandbox.Webhook{ID: hook.ID, URL: second, Description: "Logins", EventType: "Administrator", ChangeType: "Login", AuthHeader: "Basic abcd"}, hook)
	})
	repair := func(action plancheck.ResourceActionType, meddle func(sandbox.Webhook)) resource.TestStep {
		return resource.TestStep{PreConfig: func() { meddle(only(t, box)) }, Config: changed, ConfigPlanChecks: acctest.Planned(address, action), Check: holdsChanged}
	}

	acctest.Steps(t, box, func() { assert.Empty(t, box.Webhooks()) },
		resource.TestStep{
			Config:           webhook(first, ""),
			ConfigPlanChecks: acctest.Planned(address, plancheck.ResourceActionCreate),
			ConfigStateChecks: []statecheck.StateCheck{
				statecheck.ExpectKnownValue(address, tfjsonpath.New("event_type"), knownvalue.StringExact("*")),
				statecheck.ExpectKnownValue(address, tfjsonpath.New("created_by"), knownvalue.StringExact(sandbox.OwnerEmail)),
			},
			Check: acctest.Then(func() { assert.Equal(t, first, only(t, box).URL) }),
		},
		resource.TestStep{ResourceName: address, ImportState: true, ImportStateVerify: true},
		resource.TestStep{Config: changed, ConfigPlanChecks: acctest.Planned(address, plancheck.ResourceActionUpdate), Check: holdsChanged},
		repair(plancheck.ResourceActionUpdate, func(hook sandbox.Webhook) { hook.URL = first; box.PutWebhook(hook) }),
		repair(plancheck.ResourceActionUpdate, func(hook sandbox.Webhook) { hook.AuthHeader = "Basic other"; box.PutWebhook(hook) }),
		repair(plancheck.ResourceActionCreate, func(hook sandbox.Webhook) { box.RemoveWebhook(hook.ID) }),
	)
}
