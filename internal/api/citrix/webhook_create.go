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
	// A list of this age still tells what was there before a create.
	recentList = 2 * time.Second
	// The look after a create comes no sooner than this, so that concurrent creates share one.
	gatherCreates = 200 * time.Millisecond
)

// Creation is a new webhook, and what the list said of it.
type Creation struct {
	Webhook
	// Before are the webhooks that were there already.
	Before []Webhook
	// Unshown is why no list has shown the webhook, or nil if one has.
	Unshown error
	// MayBeDoubled says that an attempt whose reply was lost was repeated on the word of such a list.
	MayBeDoubled bool
}

// Create makes one webhook, whatever happens to the replies or the list.
func (w *Webhooks) Create(ctx context.Context, wanted Subscription) (Creation, error) {
	wanted.EventType = canonical(wanted.EventType, EventTypes()...)
	wanted.ChangeType = canonical(wanted.ChangeType, ChangeTypes()...)
	made, began, err := w.createInTurn(ctx, wanted)
	if err != nil || made.Unshown != nil {
		return made, err
	}

	// From here on the webhook exists, so nothing is an error.
	ctx, end := rest.ReadBack(ctx)
	defer end()
	_ = rest.Sleep(ctx, w.rest.Clock, max(gatherCreates-w.rest.Clock.Now().Sub(began), 0))
	after, err := w.list.GetIf(ctx, func(current listing) bool { return current.has(made.ID) })
	if made.Unshown = err; err == nil && !after.has(made.ID) {
		made.Unshown = errNotListed
		w.blind.Store(true)
	}
	made.MayBeDoubled = made.MayBeDoubled && made.Unshown != nil
	return made, nil
}

func (w *Webhooks) createInTurn(ctx context.Context, wanted Subscription) (made Creation, began time.Time, err error) {
	turn := w.turnOf(wanted)
	if err := turn.Acquire(ctx, 1); err != nil {
		return made, began, err
	}
	defer turn.Release(1)

	before, listErr := w.list.Get(ctx)
	if listErr == nil {
		before, listErr = w.list.GetIf(ctx, func(current listing) bool { return w.rest.Clock.Now().Sub(current.read) < recentList })
	}
	if rest.IsSignInOrCancel(listErr) {
		return made, began, listErr
	}

	made, began = Creation{Before: before.hooks, Unshown: listErr}, w.rest.Clock.Now()
	err = w.rest.Do(ctx, rest.Request{
		Operation: "create the webhook", Method: http.MethodPost, URL: w.url, Reply: &made.Webhook,
		JSON: struct {
			CustomerID string `json:"customerId"`
			Subscription
		}{w.customerID, wanted},
		Secrets: wanted.secrets(),
		Settle: func(ctx context.Context) (found bool, err error) {
			if listErr != nil {
				return false, listErr
			}
			made.Webhook, found, err = w.findMade(ctx, wanted, before)
			made.MayBeDoubled = !found
			return found, err
		},
	})
	if err == nil {
		w.claim(made.ID)
	}
	return made, began, err
}

// findMade looks for the webhook of a create whose reply was lost.
func (w *Webhooks) findMade(ctx context.Context, wanted Subscription, before listing) (Webhook, bool, error) {
	after, err := w.list.Fresh(ctx)
	if err == nil && w.blind.Load() {
		err = errNotListed
	}
	for _, hook := range after.hooks {
		switch {
		case before.has(hook.ID) || w.MadeInThisRun(hook) || hook.HeaderDiffers(wanted.AuthHeader):
		case hook.likeness() == wanted.likeness():
			return hook, true, nil
		case hook.Over(wanted).likeness() == wanted.likeness():
			err = errors.New("the list shows too little of webhook " + hook.ID + " to tell whose it is")
		}
	}
	return Webhook{}, false, err
}

func (w *Webhooks) turnOf(wanted Subscription) *semaphore.Weighted {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := wanted.likeness()
	if w.turns[key] == nil {
		w.turns[key] = semaphore.NewWeighted(1)
	}
	return w.turns[key]
}

func (w *Webhooks) claim(id string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.claimed[strings.ToLower(id)] = true
}

// MadeInThisRun reports whether this client created the webhook.
func (w *Webhooks) MadeInThisRun(hook Webhook) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.claimed[strings.ToLower(hook.ID)]
}
