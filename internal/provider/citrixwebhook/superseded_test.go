package citrixwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withSupersededWebhook returns a workspace in which an update created the new webhook, and failed to delete the old
// one.
func withSupersededWebhook(t *testing.T) (w *acctest.Workspace, old, current string) {
	t.Helper()
	w = acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "")).Run("apply").Succeeds()
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, Times: sandbox.Always, Reply: sandbox.ServerError})
	w.Config(webhook(secondURL, "")).Run("apply").Fails("Cannot delete the superseded webhook")

	hooks := w.Box.Webhooks()
	require.Len(t, hooks, 2)
	require.Equal(t, []any{hooks[0].ID}, w.State()[address]["superseded_ids"])
	require.Equal(t, hooks[1].ID, w.State()[address]["id"])
	return w, hooks[0].ID, hooks[1].ID
}

func TestSuperseded_laterAppliesOnlyRetryTheDelete(t *testing.T) {
	t.Parallel()
	w, _, current := withSupersededWebhook(t)
	w.Run("apply").Fails("Cannot delete the superseded webhook")
	w.Box.Heal()
	w.Apply().Plans(address, "update")
	assert.Equal(t, current, onlyWebhook(t, w.Box).ID)
	assert.Equal(t, 2, w.Box.Requests(sandbox.CreateWebhook))
}

func TestSuperseded_destroyDeletesAll(t *testing.T) {
	t.Parallel()
	w, _, _ := withSupersededWebhook(t)
	w.Box.Heal()
	w.Destroy()
	assert.Empty(t, w.Box.Webhooks())
}

func TestSuperseded_keepsTheResourceWhileAnyIDIsLive(t *testing.T) {
	t.Parallel()
	w, old, current := withSupersededWebhook(t)
	w.Box.Heal()
	w.Box.RemoveWebhook(current)
	w.Run("apply", "-refresh-only").Succeeds()
	assert.Equal(t, []any{old}, w.State()[address]["superseded_ids"])

	w.Apply()
	assert.Equal(t, secondURL, onlyWebhook(t, w.Box).URL)
}
