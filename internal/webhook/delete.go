package webhook

import (
	"context"
	"errors"
	"fmt"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrNotDeleted means that a delete was sent, and nothing confirms that it worked.
var ErrNotDeleted = errors.New("nothing confirms that the webhook is gone")

// Delete removes a webhook, and trusts the list rather than the reply. wasListed says that a list has shown the
// webhook, in this run or an earlier one.
func (m *Manager) Delete(ctx context.Context, hook citrix.Webhook, wasListed bool) error {
	if !wasListed {
		current, _ := m.cache.Get(ctx) // after an error the list is empty
		wasListed = current.has(hook.ID)
	}
	isGone := func(ctx context.Context) (bool, error) {
		if !wasListed {
			return false, &citrix.NoWebhookListError{Cause: errNeverListed}
		}
		current, err := m.cache.Fresh(ctx)
		return err == nil && !current.has(hook.ID), err
	}
	deleteErr := m.client.Delete(ctx, hook, isGone)
	if deleteErr != nil && !rest.IsPermanent(deleteErr) {
		return deleteErr
	}

	ctx, end := rest.WithReadBack(ctx)
	defer end()
	gone, listErr := rest.Poll(ctx, m.clock, isGone)
	switch chooseDeleteOutcome(deleteErr == nil, gone, listErr) {
	case deleted:
		return nil
	case listFailed:
		return listErr
	case stillListed:
		return fmt.Errorf("%w: Citrix accepted the delete of %s, and still lists it", ErrNotDeleted, hook.ID)
	default:
		return fmt.Errorf("%w. %w", ErrNotDeleted, deleteErr)
	}
}

// deleteOutcome is what the reply to a delete and the list after it say together.
type deleteOutcome int

const (
	deleted     deleteOutcome = iota // the list confirms it, or Citrix accepted it and no list can tell
	listFailed                       // there is a list, and it could not be read
	stillListed                      // Citrix accepted the delete, and kept the webhook
	refused                          // Citrix refused the delete, and no list shows that the webhook is gone
)

func chooseDeleteOutcome(accepted, gone bool, listErr error) deleteOutcome {
	switch {
	case gone, accepted && IsNoList(listErr):
		return deleted
	case listErr != nil && !IsNoList(listErr):
		return listFailed
	case accepted:
		return stillListed
	default:
		return refused
	}
}
