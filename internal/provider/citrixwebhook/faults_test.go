package citrixwebhook_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWebhook_aFailedCreateKeepsTheOldOne(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "")).Run("apply").Succeeds()
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Forbidden})
	w.Config(webhook(secondURL, "")).Run("apply").Fails("Access denied")
	assert.Equal(t, firstURL, onlyWebhook(t, w.Box).URL)
	assert.Equal(t, firstURL, w.State()[address]["url"])
}

func TestWebhook_aLostReplyAdoptsOnlyItsOwn(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	unmanaged := w.Box.PutWebhook(sandbox.Webhook{URL: firstURL})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Drop})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Times: 2, Reply: sandbox.Drop, AfterActing: true})
	w.Config(webhook(firstURL, "count = 3")).Apply().Warns("Events will arrive twice", unmanaged.ID)
	assert.Len(t, w.Box.Webhooks(), 4)

	w.Destroy()
	assert.Equal(t, unmanaged, onlyWebhook(t, w.Box))
}

func TestDelete_a404CountsOnlyIfTheListConfirmsIt(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookDeleteStatus: http.StatusNotFound}})
	w.Config(webhook(firstURL, "")).Apply()
	w.Run("destroy").Fails("removed {")
	require.Len(t, w.State(), 1)

	id := onlyWebhook(t, w.Box).ID
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, First: func() { w.Box.RemoveWebhook(id) }})
	w.Destroy()
}

func TestDelete_refusedInAnyWayShowsHowToForget(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "")).Run("apply").Succeeds()
	for _, status := range []int{http.StatusForbidden, http.StatusNotImplemented, http.StatusAccepted} {
		setAssumptions(w, sandbox.Assumptions{WebhookDeleteStatus: status})
		w.Run("destroy").Fails("removed {")
	}
	assert.Len(t, w.State(), 1)
}
