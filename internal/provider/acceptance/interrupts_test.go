package acceptance

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const kim = "kim@example.com"

func kimWith(policy string) string {
	return fmt.Sprintf(`resource "subscriptions_citrix_administrator" "test" {
		type          = "AdministratorUser"
		provider_type = "CitrixSts"
		email         = %q
		access_type   = "Custom"
		policies      = [{ name = %q }]
	}
	`, kim, policy)
}

// withLateAndNoReply runs a test twice: with a reply that comes after the interrupt, and with no reply at all.
func withLateAndNoReply(t *testing.T, test func(*testing.T, *acctest.Workspace, func(on sandbox.Operation, config string))) {
	t.Helper()
	t.Parallel()
	for name, reply := range map[string]http.HandlerFunc{"late": nil, "never": sandbox.Hang} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			test(t, w, func(on sandbox.Operation, config string) {
				result := w.Config(config).Interrupt(on, reply, "apply")
				require.Zero(t, w.Box.Heal(), "%s was never sent: %s", on, result.Errors)
				assert.NotRegexp(t, "import|context canceled", result.Errors)
				assert.LessOrEqual(t, strings.Count(result.Errors, "Run Terraform again"), 1)
			})
		})
	}
}

func TestInterrupt_losesNoWebhook(t *testing.T) {
	withLateAndNoReply(t, func(t *testing.T, w *acctest.Workspace, interrupt func(sandbox.Operation, string)) {
		hook := func(url string) string {
			return fmt.Sprintf(`resource "subscriptions_citrix_webhook" "test" { url = %q }`, url)
		}
		interrupt(sandbox.CreateWebhook, hook("https://example.com/1"))
		require.Len(t, w.Box.Webhooks(), 1)
		assert.Equal(t, w.Box.Webhooks()[0].ID, w.State()[webhookAddress]["id"])

		interrupt(sandbox.CreateWebhook, hook("https://example.com/2"))
		hooks := w.Box.Webhooks()
		require.Len(t, hooks, 2, "no new write starts")
		assert.Equal(t, []any{hooks[1].ID, []any{hooks[0].ID}}, []any{w.State()[webhookAddress]["id"], w.State()[webhookAddress]["superseded_ids"]})

		interrupt(sandbox.DeleteWebhook, hook("https://example.com/2"))
		w.RequireEmptyPlan()
		interrupt(sandbox.DeleteWebhook, "")
		assert.Empty(t, w.Box.Webhooks())
		assert.Empty(t, w.State())
	})
}

func TestInterrupt_losesNoRegistration(t *testing.T) {
	withLateAndNoReply(t, func(t *testing.T, w *acctest.Workspace, interrupt func(sandbox.Operation, string)) {
		receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
		defer receiver.Close()
		registration := func(path string) string {
			return fmt.Sprintf("resource \"subscriptions_partner_center_webhook\" \"test\" {\n url = %q\n events = [\"test-created\", \"invoice-ready\"]\n}\n", receiver.URL+path)
		}
		interrupt(sandbox.CreateRegistration, registration("/1"))
		assert.Equal(t, receiver.URL+"/1", w.State()[registrationAddress]["url"])
		interrupt(sandbox.UpdateRegistration, registration("/2"))
		assert.Equal(t, receiver.URL+"/2", w.State()[registrationAddress]["url"])

		interrupt(sandbox.SendTestEvent, registration("/2")+`resource "subscriptions_partner_center_delivery_test" "test" {}`)
		w.Run("apply").Succeeds()
		assert.Len(t, w.State(), 2)

		interrupt(sandbox.UpdateRegistration, "")
		assert.NotContains(t, w.State(), registrationAddress)
		interrupt(sandbox.UpdateRegistration, registration("/3"))
		w.RequireEmptyPlan()
	})
}

func TestInterrupt_losesNoAdministrator(t *testing.T) {
	withLateAndNoReply(t, func(t *testing.T, w *acctest.Workspace, interrupt func(sandbox.Operation, string)) {
		interrupt(sandbox.CreateAdministrator, kimWith("domains"))
		w.RequireEmptyPlan()
		interrupt(sandbox.DeleteInvitation, kimWith("licensing"))
		assert.Equal(t, 1, w.Box.Requests(sandbox.CreateAdministrator), "no new write starts")
		w.Run("apply").Succeeds()
		interrupt(sandbox.CreateAdministrator, kimWith("notifications"))
		w.RequireEmptyPlan()
		assert.Equal(t, 3, w.Box.Requests(sandbox.CreateAdministrator), "one invitation for each change")

		require.True(t, w.Box.Accept(kim))
		interrupt(sandbox.WriteAccess, kimWith("domains"))
		assert.Equal(t, []any{"domains"}, w.State()["subscriptions_citrix_administrator.test"].Column("policies", "name"))
		interrupt(sandbox.DeleteAdministrator, "")
		assert.Empty(t, w.State())
		assert.Len(t, w.Box.Administrators(), 1)
	})
}

func TestTimeout_keepsWhatWasMade(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateAdministrator, Reply: sandbox.Hang, AfterActing: true})
	w.Config(strings.Replace(kimWith("domains"), "email", "timeouts = { create = \"2s\" }\nemail", 1)).Apply()
	assert.Equal(t, 1, w.Box.Requests(sandbox.CreateAdministrator))
}

func TestUnknownOutcome_givesOneNextStep(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListStatus: http.StatusNotFound}})
	result := w.Config(`resource "subscriptions_citrix_webhook" "test" { url = "https://example.com" }`).Interrupt(sandbox.CreateWebhook, sandbox.Hang, "apply")
	assert.NotContains(t, result.Fails("may have taken effect", "import it").Errors, "again")
}
