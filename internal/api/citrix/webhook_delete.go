package citrix

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Delete removes a webhook. The call is undocumented, so the list has the last
// word. That it lacks the webhook counts only if a list has shown it before.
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
		current, _ := w.list.Get(ctx) // one that fails shows nothing
		shown = current.has(id)
	}
	refusal := w.rest.Do(ctx, rest.Request{
		Operation: "delete webhook " + id, Method: http.MethodDelete, URL: rest.Join(w.url, id), Secrets: hook.secrets(), Settle: unlisted,
	})
	if refusal != nil && !rest.IsPermanent(refusal) {
		return refusal
	}

	ctx, end := rest.ReadBack(ctx)
	defer end()
	gone, err := rest.Await(ctx, w.rest.Clock, unlisted)
	switch {
	case gone, errors.Is(err, ErrNoWebhookList) && refusal == nil:
		return nil
	case err != nil && !errors.Is(err, ErrNoWebhookList):
		return err
	case refusal == nil:
		return fmt.Errorf("%w: Citrix accepted the delete of %s, and still lists it", ErrNotDeleted, id)
	default:
		return fmt.Errorf("%w. %w", ErrNotDeleted, refusal)
	}
}
