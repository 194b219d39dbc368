package citrixwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWebhooksDataSource_leavesHeadersOut(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{PageSize: 1})
	const listed = "data.subscriptions_citrix_webhooks.all"
	w.Config(`data "subscriptions_citrix_webhooks" "all" {}`).Apply()
	assert.Equal(t, []any{}, w.State()[listed]["webhooks"])

	w.Box.PutWebhook(sandbox.Webhook{ID: "a", URL: second, Description: "Logins", ChangeType: "Login"})
	w.Box.PutWebhook(sandbox.Webhook{ID: "b", URL: first, AuthHeader: "Basic abcd"})
	w.Apply()
	assert.Equal(t, []any{
		map[string]any{"id": "b", "url": first, "description": nil, "event_type": "*", "change_type": "*", "created_by": sandbox.OwnerEmail},
		map[string]any{"id": "a", "url": second, "description": "Logins", "event_type": "*", "change_type": "Login", "created_by": sandbox.OwnerEmail},
	}, w.State()[listed]["webhooks"])
}

func TestEventsDataSource_needsNoSettings(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	clear(w.Env)
	w.Config(`data "subscriptions_citrix_webhook_events" "all" {}`).Apply()

	events := w.State()["data.subscriptions_citrix_webhook_events.all"]
	assert.Equal(t, []any{"*", "Create", "Delete", "Login", "Update"}, events["change_types"])
	assert.Contains(t, events["event_types"], "ClientAdministrator")
	assert.Zero(t, w.Box.Requests())
}
