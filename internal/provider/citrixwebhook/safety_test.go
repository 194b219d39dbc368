package citrixwebhook_test

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// superseding returns a workspace whose change made a second webhook, and failed to delete the first.
func superseding(t *testing.T) (w *acctest.Workspace, old, current string) {
	t.Helper()
	w = acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(first, "")).Apply()
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, Times: sandbox.Always, Reply: sandbox.ServerError})
	w.Config(webhook(second, "")).Run("apply").Fails("Cannot delete the superseded webhook")

	hooks := w.Box.Webhooks()
	require.Len(t, hooks, 2)
	require.Equal(t, []any{hooks[0].ID}, w.State()[address]["superseded_ids"])
	require.Equal(t, hooks[1].ID, w.State()[address]["id"])
	return w, hooks[0].ID, hooks[1].ID
}

func TestSuperseded_laterAppliesOnlyRetryTheDelete(t *testing.T) {
	t.Parallel()
	w, _, current := superseding(t)
	w.Run("apply").Fails("Cannot delete the superseded webhook")
	w.Box.Heal()
	w.Apply().Plans(address, "update")
	assert.Equal(t, current, only(t, w.Box).ID)
	assert.Equal(t, 2, w.Box.Requests(sandbox.CreateWebhook))
}

func TestSuperseded_destroyDeletesAll(t *testing.T) {
	t.Parallel()
	w, _, _ := superseding(t)
	w.Box.Heal()
	w.Destroy()
	assert.Empty(t, w.Box.Webhooks())
}

func TestSuperseded_keepsTheResourceWhileAnyIDIsLive(t *testing.T) {
	t.Parallel()
	w, old, current := superseding(t)
	w.Box.Heal()
	w.Box.RemoveWebhook(current)
	w.Run("apply", "-refresh-only").Succeeds()
	assert.Equal(t, []any{old}, w.State()[address]["superseded_ids"])

	w.Apply()
	assert.Equal(t, second, only(t, w.Box).URL)
}

func TestWebhook_aFailedCreateKeepsTheOldOne(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(first, "")).Apply()
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Forbidden})
	w.Config(webhook(second, "")).Run("apply").Fails("Access denied")
	assert.Equal(t, first, only(t, w.Box).URL)
	assert.Equal(t, first, w.State()[address]["url"])
}

func TestWebhook_aLostReplyAdoptsOnlyItsOwn(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	theirs := w.Box.PutWebhook(sandbox.Webhook{URL: first})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Drop})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Times: 2, Reply: sandbox.Drop, AfterActing: true})
	w.Config(webhook(first, "count = 3")).Apply().Warns("Events will arrive twice", theirs.ID)
	assert.Len(t, w.Box.Webhooks(), 4)

	w.Destroy()
	assert.Equal(t, theirs, only(t, w.Box))
}

func TestWebhook_withNoList(t *testing.T) {
	t.Parallel()
	for _, status := range []int{http.StatusNotFound, http.StatusMethodNotAllowed} {
		t.Run(strconv.Itoa(status), func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListStatus: status, WebhookDeleteStatus: status}})
			w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: sandbox.Drop})
			w.Config(webhook(first, "")).Run("apply").Fails("may have taken effect")
			assert.Equal(t, 1, w.Box.Requests(sandbox.CreateWebhook))

			w.Apply()
			w.Settled().Warns("Drift in Citrix webhooks cannot be seen")
			w.Config(webhook(second, "")).Run("apply").Fails("Cannot change the webhook")
			w.Config(webhook(first, "")).Run("destroy").Fails("removed {", "destroy = false")
			assert.Equal(t, only(t, w.Box).ID, w.State()[address]["id"])
			w.Config(webhook(first, "") + `data "subscriptions_citrix_webhooks" "all" {}`).Run("plan").Fails("Cannot list the webhooks")
		})
	}
}

func TestWebhook_aDeleteAnswered404NeedsTheListsWord(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookDeleteStatus: http.StatusNotFound}})
	w.Config(webhook(first, "")).Apply()
	w.Run("destroy").Fails("removed {")
	require.Len(t, w.State(), 1)

	id := only(t, w.Box).ID
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, First: func() { w.Box.RemoveWebhook(id) }})
	w.Destroy()
}

func TestWebhook_allAreReadFromOneList(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(first+"/${count.index}", "count = 5\nauth_header = \"Basic abcd\"")).Apply()
	for _, assumptions := range []sandbox.Assumptions{
		{ListedHeaders: sandbox.HeadersNull, WebhookListBare: true},
		{ListedHeaders: sandbox.HeadersMasked, OnlyWebhooksListed: true},
	} {
		w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.Assumptions = assumptions })
		w.Box.ResetRequests()
		w.Settled()
		assert.Equal(t, 1, w.Box.Requests(sandbox.ListWebhooks))
	}
}

func TestHeader_writeOnlyIsSentAgainWithANewVersion(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(first, "auth_header_wo = \"Basic one\"\nauth_header_wo_version = 1")).Apply()
	w.Config(webhook(first, "auth_header_wo = \"Basic two\"\nauth_header_wo_version = 1")).Settled()
	assert.Equal(t, "Basic one", only(t, w.Box).AuthHeader)

	w.Config(webhook(first, "auth_header_wo = \"Basic two\"\nauth_header_wo_version = 2")).Apply().Plans(address, "update")
	assert.Equal(t, "Basic two", only(t, w.Box).AuthHeader)
	assert.NotContains(t, w.ReadFile(acctest.StateFile), "Basic")

	w.Config(webhook(first, `auth_header_wo = "Basic three"`)).Apply()
	w.Config(webhook(first, "")).Apply().Plans(address, "update")
	assert.Empty(t, only(t, w.Box).AuthHeader)
}

func TestHeader_ofAnImportedWebhook(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	existing := w.Box.PutWebhook(sandbox.Webhook{URL: first, AuthHeader: "Basic abcd"})
	assert.Empty(t, w.Config(webhook(first, "")+acctest.ImportBlock(address, strings.ToUpper(existing.ID))).Apply().Actions)
	assert.NotContains(t, w.ReadFile(acctest.StateFile), "abcd")

	w.Config(webhook(second, "")).Plan().Warns("will send no Authorization header")
	w.Config(webhook(first, `auth_header = "Basic abcd"`)).Apply()
	assert.Zero(t, w.Box.Writes())
}

func TestWebhook_aTypoShowsAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(first, "event_type = \"Notification\"\nchange_type = \"Logon\"")).Plan().Warns(`Did you mean "Notifications"?`, `Did you mean "Login"?`)
	w.Config(webhook(first, "") + acctest.ImportBlock(address, "missing")).Run("plan").Fails(`no webhook with the ID "missing"`)
}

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
