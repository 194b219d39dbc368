package citrix

import (
	"errors"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Citrix documents only the call that creates a webhook, so the others may be missing.
var (
	// ErrNoWebhookList means that Citrix has no list, or none that is known to show the webhook.
	ErrNoWebhookList = errors.New("webhooks cannot be listed")
	// ErrNotDeleted means that a delete was sent, and nothing confirms that it worked.
	ErrNotDeleted = errors.New("nothing confirms that the webhook is gone")

	errNotListed = errors.New("the list leaves out a webhook that was just created")
)

// Webhooks reads and changes the customer's webhooks.
type Webhooks struct {
	rest       *rest.Client
	url        string
	customerID string
	list       *rest.Cache[webhookList]
	// listIncomplete is set once a list has left out a webhook that this run created.
	listIncomplete atomic.Bool

	mu sync.Mutex
	// createLocks has a lock for each duplicateKey. Creates with the same key run one at a time, because after a
	// lost reply the list could not show which of them made a webhook.
	createLocks map[Subscription]*semaphore.Weighted
	// created holds the IDs of the webhooks that this run has created, in lower case.
	created map[string]bool
}

func newWebhooks(client *rest.Client, url, customerID string) *Webhooks {
	w := &Webhooks{rest: client, url: url, customerID: customerID, createLocks: map[Subscription]*semaphore.Weighted{}, created: map[string]bool{}}
	w.list = rest.NewCache(w.readList)
	return w
}
