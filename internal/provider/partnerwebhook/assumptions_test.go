package partnerwebhook_test

import (
	"net/http"
	"strconv"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRegistration_worksWithEachAssumptionWrong(t *testing.T) {
	t.Parallel()
	config := registration(managedURL, "Invoice-Ready", "use_ms_signature_header = true")
	for _, status := range []int{http.StatusOK, http.StatusNoContent} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{
				NoRegistrationStatus: status, EventsKeptAsSent: true, EmptyEventsAllowed: true, SparseRegistration: true,
			}})

			resource.UnitTest(t, resource.TestCase{
				ProtoV6ProviderFactories: acctest.ProviderFactories(box),
				CheckDestroy:             acctest.CheckFunc(func() { assert.True(t, *box.Registration().MSSignatureHeader) }),
				Steps: []resource.TestStep{
					{Config: config},
					{
						PreConfig:        func() { box.SetRegistration(&sandbox.Registration{URL: managedURL, Events: []string{}}) },
						Config:           config,
						ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
						PostApplyFunc:    func() { assertRegistration(t, box, managedURL, "invoice-ready") },
					},
				},
			})
		})
	}
}

func TestRegistration_isCreatedAfterEachFormOfNotRegistered(t *testing.T) {
	t.Parallel()
	for body, status := range map[string]int{`{}`: 200, `null`: 200, `{"webhookUrl": null, "webhookEvents": []}`: 200, `{"code": 2000}`: 400} {
		w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{NoRegistrationStatus: status, NoRegistrationBody: body}})
		w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
		assertRegistration(t, w.Box, managedURL, "invoice-ready")
	}
}

func TestRegistration_anAmbiguousReadChangesNeitherStateNorRegistration(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
	for body, status := range map[string]int{`{"webhookEvents": ["invoice-ready"]}`: 200, `{"error": "busy"}`: 200, `{"code": 2000}`: 400} {
		w.Box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Reply: sandbox.Answer(status, body)})
		w.Run("plan").Fails("Cannot read the webhook registration")
	}

	w = acctest.New(t, sandbox.Behaviour{})
	w.Box.SetRegistration(otherRegistration())
	w.Box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Times: sandbox.Always, Reply: sandbox.Answer(http.StatusBadRequest, "")})
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Warns("Cannot check").Fails("409")
	assertRegistration(t, w.Box, otherURL, "subscription-updated")
}
