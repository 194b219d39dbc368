package citrixwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWebhook_invalidArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(webhook("example.com/hook", "auth_header = \"Basic a\\n\"\nevent_type = \" \"")).Run("plan").
		Fails("Invalid url", "absolute URL", "Invalid auth_header", "trimspace", "Invalid event_type")
	w.Config(webhook(firstURL, "auth_header = \"a\"\nauth_header_wo = \"b\"")).Run("plan").Fails("Both auth_header and auth_header_wo are set")
}

func TestWebhook_plainHTTPIsAWarningExceptOnLoopback(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(webhook("http://example.com", "")).Plan().Warns("not encrypted")
	assert.Empty(t, w.Config(webhook("http://127.0.0.1:9/hook", "")).Plan().Warnings)
}

func TestWebhook_aTypoShowsAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "event_type = \"Notification\"\nchange_type = \"Logon\"")).Plan().Warns(`Did you mean "Notifications"?`, `Did you mean "Login"?`)
}
