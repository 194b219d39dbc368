package partnerdelivery_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDeliveryTest_failsWithEachAttemptAndIsTriedAgain(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{TestEventIDBare: true}})
	register(t, w.Box, 10)
	result := w.Config(deliveryTest("")).Run("apply").Fails("was not delivered", "Correlation ID: ", "Attempt 1: BadGateway: Nothing behind", "Attempt 10: BadGateway")
	assert.NotContains(t, result.Output, "-secret")
	assert.Empty(t, w.State())

	w.Apply().Plans(address, "create")
}

func TestDeliveryTest_sendsAtMostTwoEventsAMinute(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	calls := register(t, w.Box, 0)
	w.Box.Inject(sandbox.Fault{On: sandbox.SendTestEvent, Reply: sandbox.BadGateway, AfterActing: true})
	w.Config(deliveryTest("count = 5")).Apply()
	assert.Equal(t, 6, w.Box.Requests(sandbox.SendTestEvent), "one repeat, and no 429")
	assert.GreaterOrEqual(t, w.Box.Clock.Skipped(), time.Minute)

	// A run does not know of earlier runs' test events, so the third in a minute gets a 429 and waits.
	for i := range 3 {
		w.Config(deliveryTest(fmt.Sprintf("count = 1\ntriggers = { run = %d }", i))).Apply()
	}
	w.Box.AwaitCallbacks()
	assert.EqualValues(t, 9, calls.Load())
}

func TestDeliveryTest_endsAtItsTimeout(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	register(t, w.Box, 0)
	w.Box.Inject(sandbox.Fault{On: sandbox.SendTestEvent, Reply: sandbox.Answer(http.StatusOK, `{"CorrelationId": "stuck-17"}`)})
	w.Box.Inject(sandbox.Fault{On: sandbox.ReadTestEvent, Skip: 2, Times: sandbox.Always, Reply: sandbox.Answer(http.StatusOK, `{"status": "Submitted"}`)})
	w.Config(deliveryTest(`timeouts = { create = "3s" }`)).Run("apply").Fails("No verdict on the test event within 3s", "Correlation ID: stuck-17", "Status: submitted")
	assert.Empty(t, w.State())
}
