package partnerwebhook_test

import (
	"net/http"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRegistration_worksWithEachAssumptionWrong(t *testing.T) {
	t.Parallel()
	config := registration(managedURL, "Invoice-Ready", "use_ms_signature_header = true")
	for _, status := range []int{http.StatusOK, http.StatusNoContent} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{
				NoRegistrationStatus: status, EventsKeptAsSent: true, EmptyEventsAllowed: true, SparseRegistration: true,
			}})

			w.Config(config).Apply()
			assert.Empty(t, w.Plan("-refresh=false").Actions)

			w.Box.SetRegistration(&sandbox.Registration{URL: managedURL, Events: []string{}})
			w.Apply().Plans(address, "update")
			assert.Empty(t, w.Plan("-refresh=false").Actions)
			assertRegistration(t, w.Box, managedURL, "invoice-ready")

			w.Destroy()
			assert.True(t, *w.Box.Registration().MSSignatureHeader)
		})
	}
}

func TestRegistration_isCreatedAfterEachFormOfNotRegistered(t *testing.T) {
	t.Parallel()
	for body, status := range map[string]int{`{}`: 200, `null`: 200, `{"webhookUrl": null, "webhookEvents": []}`: 200, `{"code": 2000}`: 400} {
		w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{NoRegistrationStatus: status, NoRegistrationBody: body}})
		w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
		assertRegistration(t, w.Box, managedURL, "invoice-ready")
	}
}

func TestRegistration_anAmbiguousReadChangesNeitherStateNorRegistration(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
	for body, status := range map[string]int{`{"webhookEvents": ["invoice-ready"]}`: 200, `{"error": "busy"}`: 200, `{"code": 2000}`: 400} {
		w.Box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Reply: sandbox.Answer(status, body)})
		w.Run("plan").Fails("Cannot read the webhook registration")
	}

	w = acctest.NewDirect(t, sandbox.Behaviour{})
	w.Box.SetRegistration(otherRegistration())
	w.Box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Times: sandbox.Always, Reply: sandbox.Answer(http.StatusBadRequest, "")})
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Warns("Cannot check").Fails("409")
	assertRegistration(t, w.Box, otherURL, "subscription-updated")
}
