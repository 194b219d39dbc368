package citrixwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	address   = "subscriptions_citrix_webhook.test"
	firstURL  = "https://example.com/first"
	secondURL = "https://example.com/second"
)

func webhook(url, arguments string) string {
	return "resource \"subscriptions_citrix_webhook\" \"test\" {\n url = \"" + url + "\"\n" + arguments + "\n}\n"
}

func onlyWebhook(t *testing.T, box *sandbox.Sandbox) sandbox.Webhook {
	t.Helper()
	hooks := box.Webhooks()
	require.Len(t, hooks, 1)
	return hooks[0]
}
