package citrix

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// A cached list up to this age is recent enough to show which webhooks existed before a create.
	maxListAge = 2 * time.Second
	// The list is read no sooner than this after a create starts, so that concurrent creates share one read.
	listDelay = 200 * time.Millisecond
)

// Creation is a new webhook, with what was learnt from reading the list before and after it was created.
type Creation struct {
	Webhook
	// Before are the webhooks that were there already.
	Before []Webhook
	// NotListed is the reason why no list has shown the webhook, or nil if one has.
	NotListed error
	// MayBeDuplicated says that the request was repeated after a lost reply because the list lacked the webhook,
	// and that the list then also lacked the second one. So the first attempt may have succeeded too.
	MayBeDuplicated bool
}

// Create creates a webhook, and checks that the list shows it. If a reply is lost, it looks for the webhook in the
// list before it repeats the request.
func (w *Webhooks) Create(ctx context.Context, wanted Subscription) (Creation, error) {
	wanted.EventType = canonical(wanted.EventType, EventTypes()...)
	wanted.ChangeType = canonical(wanted.ChangeType, ChangeTypes()...)
	made, began, err := w.createLocked(ctx, wanted)
	if err != nil || made.NotListed != nil {
		return made, err
	}

	// From here on the webhook exists, so nothing is an error.
	ctx, end := rest.ReadBack(ctx)
	defer end()
	_ = w.rest.Clock.Sleep(ctx, max(listDelay-w.rest.Clock.Now().Sub(began), 0))
	after, err := w.list.GetIf(ctx, func(current webhookList) bool { return current.has(made.ID) })
	if made.NotListed = err; err == nil && !after.has(made.ID) {
		made.NotListed = errNotListed
		w.listIncomplete.Store(true)
	}
	made.MayBeDuplicated = made.MayBeDuplicated && made.NotListed != nil
	return made, nil
}

func (w *Webhooks) createLocked(ctx context.Context, wanted Subscription) (made Creation, began time.Time, err error) {
	lock := w.createLock(wanted)
	if err := lock.Acquire(ctx, 1); err != nil {
		return made, began, err
	}
	defer lock.Release(1)

	before, listErr := w.list.Get(ctx)
	if listErr == nil {
		before, listErr = w.list.GetIf(ctx, func(current webhookList) bool { return w.rest.Clock.Now().Sub(current.read) < maxListAge })
	}
	if rest.IsSignInOrCancel(listErr) {
		return made, began, listErr
	}

	made, began = Creation{Before: before.hooks, NotListed: listErr}, w.rest.Clock.Now()
	err = w.rest.Do(ctx, rest.Request{
		Operation: "create the webhook", Method: http.MethodPost, URL: w.url, Reply: &made.Webhook,
		JSON: struct {
			CustomerID string `json:"customerId"`
			Subscription
		}{w.customerID, wanted},
		Secrets: wanted.secrets(),
		TookEffect: func(ctx context.Context) (found bool, err error) {
			if listErr != nil {
				return false, listErr
			}
			made.Webhook, found, err = w.findCreated(ctx, wanted, before)
			made.MayBeDuplicated = !found
			return found, err
		},
	})
	if err == nil {
		w.markCreated(made.ID)
	}
	return made, began, err
}

// findCreated looks in the list for the webhook of a create whose reply was lost.
func (w *Webhooks) findCreated(ctx context.Context, wanted Subscription, before webhookList) (Webhook, bool, error) {
	after, err := w.list.Fresh(ctx)
	if err == nil && w.listIncomplete.Load() {
		err = errNotListed
	}
	for _, hook := range after.hooks {
		switch {
		case before.has(hook.ID) || w.MadeInThisRun(hook) || hook.HeaderDiffers(wanted.AuthHeader):
		case hook.duplicateKey() == wanted.duplicateKey():
			return hook, true, nil
		case hook.MergeInto(wanted).duplicateKey() == wanted.duplicateKey():
			err = errors.New("the list shows too little of webhook " + hook.ID + " to tell whose it is")
		}
	}
	return Webhook{}, false, err
}

func (w *Webhooks) createLock(wanted Subscription) *semaphore.Weighted {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := wanted.duplicateKey()
	if w.createLocks[key] == nil {
		w.createLocks[key] = semaphore.NewWeighted(1)
	}
	return w.createLocks[key]
}

func (w *Webhooks) markCreated(id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.created[strings.ToLower(id)] = true
}

// MadeInThisRun reports whether this client created the webhook.
func (w *Webhooks) MadeInThisRun(hook Webhook) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.created[strings.ToLower(hook.ID)]
}
