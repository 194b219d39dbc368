// Package webhook holds the rules for Citrix Cloud's webhooks: the cached list, which webhooks count as the same,
// and how a create or a delete is confirmed. It uses no Terraform type.
//
// Citrix documents neither the list nor the delete. So a list without a webhook proves that the webhook is gone only
// if an earlier list has shown it.
package webhook

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

var errNeverListed = errors.New("no list has shown this webhook since it was created")

// Manager reads and changes one customer's webhooks. It caches the list and remembers what it has created, so it is
// meant for one run: a plan, an apply or a command.
type Manager struct {
	client *citrix.Webhooks
	clock  rest.Clock
	cache  *rest.Cache[list]
	// listIsIncomplete is set once a list has left out a webhook that this run created.
	listIsIncomplete atomic.Bool
	// createLocks has a *semaphore.Weighted for each duplicateKey.
	createLocks sync.Map
	// createdIDs has a key for each webhook that this run has created: its ID in lower case.
	createdIDs sync.Map
}

// NewManager returns a manager that reads the list when it is first needed.
func NewManager(client *citrix.Webhooks, clock rest.Clock) *Manager {
	return &Manager{client: client, clock: clock, cache: rest.NewCache(func(ctx context.Context) (list, error) {
		hooks, err := client.List(ctx)
		return list{hooks, clock.Now()}, err
	})}
}

// list is the result of one read of the list. Nothing edits it: a write is followed by a new read.
type list struct {
	hooks  []citrix.Webhook
	readAt time.Time
}

func (l list) index(id string) int {
	return slices.IndexFunc(l.hooks, func(hook citrix.Webhook) bool { return strings.EqualFold(hook.ID, id) })
}

func (l list) has(id string) bool { return l.index(id) >= 0 }

// All returns every webhook in the cached list. The slice is the caller's own.
func (m *Manager) All(ctx context.Context) ([]citrix.Webhook, error) {
	current, err := m.cache.Get(ctx)
	return slices.Clone(current.hooks), err
}

// ByID returns the webhooks that exist among the IDs. If no list has shown one of them yet, pass it as neverListedID.
// The error then satisfies IsNoList if the list cannot be read or lacks that ID.
func (m *Manager) ByID(ctx context.Context, ids []string, neverListedID string) (map[string]citrix.Webhook, error) {
	found := map[string]citrix.Webhook{}
	// A list that changes while it is paged can skip a row, so a missing ID is looked for a second time.
	for _, read := range []func(context.Context) (list, error){m.cache.Get, m.cache.Fresh} {
		current, err := read(ctx)
		switch {
		case err != nil && (neverListedID == "" || rest.IsSignInOrCancel(err)):
			return nil, err
		case err != nil:
			return nil, &citrix.NoWebhookListError{Cause: err}
		case neverListedID != "" && !current.has(neverListedID):
			return nil, &citrix.NoWebhookListError{Cause: errNeverListed}
		}
		for _, id := range ids {
			if i := current.index(id); i >= 0 {
				found[id] = current.hooks[i]
			}
		}
		if len(found) == len(ids) {
			break
		}
	}
	return found, nil
}

// IsNoList reports whether err means that no list can tell whether a webhook exists.
func IsNoList(err error) bool { return errors.As(err, new(*citrix.NoWebhookListError)) }

// SameEvents reports whether both send the same events to the same URL.
func SameEvents(a, b citrix.Subscription) bool {
	return rest.SameURL(a.URL, b.URL) && strings.EqualFold(a.EventType, b.EventType) && strings.EqualFold(a.ChangeType, b.ChangeType)
}

var maskedHeader = regexp.MustCompile(`(?i)\*\*\*|^\*+$|\.\.\.|[…•●]|xxxx|redacted|masked|hidden`)

// ShowsHeader reports whether the list gives the webhook's header, and does not mask it.
func ShowsHeader(hook citrix.Webhook) bool {
	return hook.AuthHeader != "" && !maskedHeader.MatchString(hook.AuthHeader)
}

// ShowsOtherHeader reports whether the webhook's header is known to differ from this one.
func ShowsOtherHeader(hook citrix.Webhook, header string) bool {
	return ShowsHeader(hook) && hook.AuthHeader != header
}
