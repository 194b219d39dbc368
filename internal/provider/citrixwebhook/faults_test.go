package citrixwebhook_test

import (
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/citrix"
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
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookDeleteStatus: http.StatusNotFound}})
	w.Config(webhook(firstURL, "")).Apply()
	w.Run("destroy").Fails("removed {")
	require.Len(t, w.State(), 1)

	id := onlyWebhook(t, w.Box).ID
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, First: func() { w.Box.RemoveWebhook(id) }})
	w.Destroy()
}

func TestDelete_refusedInAnyWayShowsHowToForget(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "")).Run("apply").Succeeds()
	for _, status := range []int{http.StatusForbidden, http.StatusNotImplemented, http.StatusAccepted} {
		setAssumptions(w, sandbox.Assumptions{WebhookDeleteStatus: status})
		w.Run("destroy").Fails("removed {")
	}
	assert.Len(t, w.State(), 1)
}

func TestCreate_concurrentCreatesEachAdoptTheirOwnWebhook(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Latency: 5 * time.Millisecond})
	for i := range 12 {
		box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Skip: i % 2, Reply: sandbox.Drop, AfterActing: i%4 != 0})
	}
	client, ids := apitest.Citrix(box).Webhooks, make([]string, 20)
	wanted := func(i int) citrix.Subscription {
		return citrix.Subscription{URL: firstURL, Description: fmt.Sprint(i % 4), EventType: "*", ChangeType: "*", AuthHeader: fmt.Sprint("Basic ", i)}
	}
	box.Set(func(behaviour *sandbox.Behaviour) { behaviour.ListedHeaders = sandbox.HeadersNull })
	var all sync.WaitGroup
	for i := range ids {
		all.Go(func() {
			made, err := client.Create(t.Context(), wanted(i))
			assert.NoError(t, err)
			ids[i] = made.ID
		})
	}
	all.Wait()

	headers := map[string]string{}
	for _, hook := range box.Webhooks() {
		headers[hook.ID] = hook.AuthHeader
	}
	require.Len(t, headers, len(ids))
	for i, id := range ids {
		assert.Equal(t, wanted(i).AuthHeader, headers[id])
	}
}
