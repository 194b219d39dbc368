package webhook

import (
	"context"
	"errors"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// A cached list up to this age is recent enough to show which webhooks existed before a create.
	maxListAge = 2 * time.Second
	// The list is read no sooner than this after a create starts, so that concurrent creates share one read.
	listDelay = 200 * time.Millisecond
)

var errListIncomplete = errors.New("the list leaves out a webhook that was just created")

// Creation is a new webhook, with what was learnt from reading the list before and after it was created.
type Creation struct {
	citrix.Webhook
	// Before are the webhooks that were there already.
	Before []citrix.Webhook
	// NotListed is the reason why no list has shown the webhook, or nil if one has.
	NotListed error
	// MayBeDuplicated says that the request was repeated after a lost reply because the list lacked the webhook,
	// and that the list then also lacked the second one. So the first attempt may have succeeded too.
	MayBeDuplicated bool

	sentAt time.Time
}

// Create creates a webhook, and checks that the list shows it. If a reply is lost, it looks for the webhook in the
// list before it repeats the request.
func (m *Manager) Create(ctx context.Context, wanted citrix.Subscription) (Creation, error) {
	created, err := m.sendCreate(ctx, wanted)
	if err != nil || created.NotListed != nil {
		return created, err
	}

	// From here on the webhook exists, so nothing is an error.
	ctx, end := rest.WithReadBack(ctx)
	defer end()
	_ = m.clock.Sleep(ctx, max(listDelay-m.clock.Now().Sub(created.sentAt), 0))
	after, err := m.cache.GetIf(ctx, func(current list) bool { return current.has(created.ID) })
	if created.NotListed = err; err == nil && !after.has(created.ID) {
		created.NotListed = errListIncomplete
		m.listIsIncomplete.Store(true)
	}
	created.MayBeDuplicated = created.MayBeDuplicated && created.NotListed != nil
	return created, nil
}

// sendCreate sends the creates with one duplicateKey one at a time, because after a lost reply the list could not
// show which of them made a webhook.
func (m *Manager) sendCreate(ctx context.Context, wanted citrix.Subscription) (created Creation, err error) {
	stored, _ := m.createLocks.LoadOrStore(duplicateKey(wanted), semaphore.NewWeighted(1))
	lock := stored.(*semaphore.Weighted)
	if err := lock.Acquire(ctx, 1); err != nil {
		return created, err
	}
	defer lock.Release(1)

	before, listErr := m.cache.Get(ctx)
	if listErr == nil {
		before, listErr = m.cache.GetIf(ctx, func(current list) bool { return m.clock.Now().Sub(current.readAt) < maxListAge })
	}
	if rest.IsSignInOrCancel(listErr) {
		return created, listErr
	}

	created = Creation{Before: before.hooks, NotListed: listErr, sentAt: m.clock.Now()}
	created.Webhook, err = m.client.Create(ctx, wanted, func(ctx context.Context) (citrix.Webhook, bool, error) {
		if listErr != nil {
			return citrix.Webhook{}, false, listErr
		}
		hook, found, err := m.findAfterLostReply(ctx, wanted, before)
		created.MayBeDuplicated = !found
		return hook, found, err
	})
	if err == nil {
		m.createdIDs.Store(strings.ToLower(created.ID), true)
	}
	return created, err
}

// findAfterLostReply looks in a new list for the webhook of a create whose reply was lost.
func (m *Manager) findAfterLostReply(ctx context.Context, wanted citrix.Subscription, before list) (citrix.Webhook, bool, error) {
	after, err := m.cache.Fresh(ctx)
	if err == nil && m.listIsIncomplete.Load() {
		err = errListIncomplete
	}
	for _, hook := range after.hooks {
		isNew := !before.has(hook.ID) && !m.CreatedInThisRun(hook)
		switch {
		case !isNew || ShowsOtherHeader(hook, wanted.AuthHeader):
		case duplicateKey(hook.Subscription) == duplicateKey(wanted):
			return hook, true, nil
		case duplicateKey(hook.MergeInto(wanted)) == duplicateKey(wanted):
			err = errors.New("the list shows too little of webhook " + hook.ID + " to tell whose it is")
		}
	}
	return citrix.Webhook{}, false, err
}

// duplicateKey is equal for two subscriptions that may look the same in the list.
func duplicateKey(s citrix.Subscription) [4]string {
	return [4]string{rest.NormalURL(s.URL), strings.TrimSpace(s.Description), strings.ToLower(s.EventType), strings.ToLower(s.ChangeType)}
}

// CreatedInThisRun reports whether this manager created the webhook.
func (m *Manager) CreatedInThisRun(hook citrix.Webhook) bool {
	_, created := m.createdIDs.Load(strings.ToLower(hook.ID))
	return created
}
