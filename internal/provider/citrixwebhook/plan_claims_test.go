package citrixwebhook_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestClaims_twoResourcesMeanOneWebhook(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(webhook(firstURL, ""))
	w.Apply()
	hook := onlyWebhook(t, w.Box)
	other := func(url string) string { return strings.Replace(webhook(url, ""), `"test"`, `"other"`, 1) }
	imported := acctest.ImportBlock("subscriptions_citrix_webhook.other", hook.ID)

	w.Config(other(firstURL)+imported).Run("apply").Fails("stays declared", "moved {")
	w.Config(other(firstURL)).Plan().Warns("creates it anew", "moved {")
	w.Config(webhook(firstURL, "") + other(secondURL) + imported).Run("apply").Fails("take turns")
	w.Config(webhook(firstURL, "") + other(firstURL) + imported).Plan().Warns("Two resources manage")
	assert.Equal(t, hook, onlyWebhook(t, w.Box))
}
