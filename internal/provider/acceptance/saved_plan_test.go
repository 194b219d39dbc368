package acceptance

import (
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/settings"
)

const partnerResources = `
resource "subscriptions_partner_center_webhook" "events" {
  url    = "https://hooks.example.com/partner-center"
  events = ["test-created"]
}
resource "subscriptions_partner_center_delivery_test" "test" {}
`

func TestSavedPlan_createsNothingWhereItDidNotShow(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		config string
		// atPlan and atApply change the environment. "URL" stands for the sandbox's.
		atPlan, atApply map[string]string
		attribute       string
	}{
		"another customer":   {config: allAt("null"), atApply: map[string]string{"CITRIX_CUSTOMER_ID": "south"}, attribute: ".customer_id"},
		"another tenant":     {config: partnerResources, atApply: map[string]string{"PARTNER_CENTER_TENANT_ID": "another"}, attribute: ".tenant_id"},
		"out of a rehearsal": {config: allAt(`"south"`) + partnerResources, atPlan: map[string]string{settings.RehearsalVariable: "URL"}, attribute: ".managed_in"},
		"into a rehearsal":   {config: allAt("null") + partnerResources, atApply: map[string]string{settings.RehearsalVariable: "URL"}, attribute: ".managed_in"},
		"out of a rehearsal, with an unknown customer": {
			config: acctest.UnknownUntilApply("south") + allAt("terraform_data.late.output"), atPlan: map[string]string{settings.RehearsalVariable: "URL"}, attribute: ".managed_in",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, north, south := northAndSouth(t)
			original := w.Env
			use := func(changes map[string]string) {
				w.Env = maps.Clone(original)
				for variable, value := range changes {
					w.Env[variable] = strings.Replace(value, "URL", original["CITRIX_API_URL"], 1)
				}
			}
			use(test.atPlan)
			w.Config(test.config).Plan()
			use(test.atApply)
			w.Run("apply", acctest.PlanFile).Fails("inconsistent final plan", test.attribute)
			assert.Zero(t, north.Writes()+south.Writes())
		})
	}
}

// Sign-in stays with the sandbox, and is refused, so that no request could follow it to the real service.
func TestSavedPlan_fromASandboxIsRefusedAtTheRealService(t *testing.T) {
	t.Parallel()
	w, north, _ := northAndSouth(t)
	w.Config(`resource "subscriptions_partner_center_delivery_test" "test" {}`).Plan()
	north.Inject(sandbox.Fault{On: sandbox.EntraSignIn, Times: sandbox.Always, Reply: sandbox.Forbidden})
	w.Env["PARTNER_CENTER_API_URL"] = ""
	w.Run("apply", acctest.PlanFile).Fails("inconsistent final plan", `"sandbox"`, `"real service"`)
	assert.Zero(t, north.Requests())
}
