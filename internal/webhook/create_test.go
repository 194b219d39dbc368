package webhook_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/webhook"
)

func TestCreate_concurrentCreatesEachAdoptTheirOwnWebhook(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Latency: 5 * time.Millisecond})
	for i := range 12 {
		box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Skip: i % 2, Reply: sandbox.Drop, AfterActing: i%4 != 0})
	}
	client, ids := webhook.NewManager(apitest.Citrix(box).Webhooks, apitest.Options(box).Clock), make([]string, 20)
	wanted := func(i int) citrix.Subscription {
		return citrix.Subscription{URL: "https://example.com/hook", Description: fmt.Sprint(i % 4), EventType: "*", ChangeType: "*", AuthHeader: fmt.Sprint("Basic ", i)}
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
