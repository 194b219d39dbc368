package citrix

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Delete removes a webhook. The call is undocumented, so Delete trusts the list rather than the reply. The
// webhook's absence from the list proves the deletion only if a list has shown it before, which shown says.
func (w *Webhooks) Delete(ctx context.Context, hook Webhook, shown bool) error {
	id := hook.ID
	unlisted := func(ctx context.Context) (bool, error) {
		if !shown {
			return false, ErrNoWebhookList
		}
		current, err := w.list.Fresh(ctx)
		return err == nil && !current.has(id), err
	}
	if !shown {
		current, _ := w.list.Get(ctx) // after an error the list is empty, so shown stays false
		shown = current.has(id)
	}
	deleteErr := w.rest.Do(ctx, rest.Request{
		Operation: "delete webhook " + id, Method: http.MethodDelete, URL: rest.Join(w.url, id), Secrets: hook.secrets(), TookEffect: unlisted,
	})
	if deleteErr != nil && !rest.IsPermanent(deleteErr) {
		return deleteErr
	}

	ctx, end := rest.ReadBack(ctx)
	defer end()
	gone, err := rest.Poll(ctx, w.rest.Clock, unlisted)
	switch {
	case gone, errors.Is(err, ErrNoWebhookList) && deleteErr == nil:
		return nil
	case err != nil && !errors.Is(err, ErrNoWebhookList):
		return err
	case deleteErr == nil:
		return fmt.Errorf("%w: Citrix accepted the delete of %s, and still lists it", ErrNotDeleted, id)
	default:
		return fmt.Errorf("%w. %w", ErrNotDeleted, deleteErr)
	}
}
