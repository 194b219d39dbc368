package citrixwebhook_test

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWebhook_invalidArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(apitest.Sandbox(t, sandbox.Behaviour{})),
		Steps: []resource.TestStep{
			acctest.PlanFails(webhook("example.com/hook", "auth_header = \"Basic a\\n\"\nevent_type = \" \""),
				"Invalid url", "absolute URL", "Invalid auth_header", "trimspace", "Invalid event_type"),
			acctest.PlanFails(webhook(firstURL, "auth_header = \"a\"\nauth_header_wo = \"b\""), "Both auth_header and auth_header_wo are set"),
		},
	})
}

func TestWebhook_plainHTTPIsAWarningExceptOnLoopback(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook("http://example.com", "")).Plan().Warns("not encrypted")
	assert.Empty(t, w.Config(webhook("http://127.0.0.1:9/hook", "")).Plan().Warnings)
}

func TestWebhook_aTypoShowsAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "event_type = \"Notification\"\nchange_type = \"Logon\"")).Plan().Warns(`Did you mean "Notifications"?`, `Did you mean "Login"?`)
}
