package acceptance

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// wireResources declares every resource that can be imported. A different revision changes the webhooks and the group.
func wireResources(receiver string, revision int) string {
	return fmt.Sprintf(`
		resource "subscriptions_citrix_webhook" "test" { url = "https://example.com/%[2]d" }
		resource "subscriptions_partner_center_webhook" "test" {
			url    = "%[1]s/%[2]d"
			events = ["invoice-ready", "test-created"]
		}
		resource "subscriptions_citrix_administrator" "group" {
			type                 = "AdministratorGroup"
			provider_type        = "AzureAd"
			external_provider_id = "11111111-1111-1111-1111-111111111111"
			external_user_id     = "22222222-2222-2222-2222-222222222222"
			display_name         = "Operators"
			access_type          = "Custom"
			policies             = [{ name = %[3]q }]
		}
		resource "subscriptions_citrix_administrator" "invited" {
			type          = "AdministratorUser"
			provider_type = "CitrixSts"
			email         = "invited@example.com"
			access_type   = "Full"
		}
		resource "subscriptions_citrix_administrators_exclusive" "test" {
			allowed = [%[4]q, subscriptions_citrix_administrator.group.id, subscriptions_citrix_administrator.invited.email]
		}
	`, receiver, revision, []string{"domains", "notifications"}[revision], sandbox.OwnerEmail)
}

const wireDeliveryTest = `
	resource "subscriptions_partner_center_delivery_test" "test" {
		triggers = { url = subscriptions_partner_center_webhook.test.url }
	}
`

const wireDataSources = `
	data "subscriptions_citrix_access_policies" "all" {}
	data "subscriptions_citrix_administrators" "all" {}
	data "subscriptions_citrix_system_log" "all" {}
	data "subscriptions_citrix_webhook_events" "all" {}
	data "subscriptions_citrix_webhooks" "all" {}
	data "subscriptions_partner_center_events" "all" {}
	data "subscriptions_partner_center_webhook" "live" {}
`

func TestGateway_eachResourceWorksThroughIt(t *testing.T) {
	t.Parallel()
	for name, protocol := range map[string]string{"HTTP1": acctest.HTTP1, "HTTP2": acctest.HTTP2} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const (
				webhook, registration = "subscriptions_citrix_webhook.test", "subscriptions_partner_center_webhook.test"
				group, invited        = "subscriptions_citrix_administrator.group", "subscriptions_citrix_administrator.invited"
				delivery              = "subscriptions_partner_center_delivery_test.test"
				exclusive             = "subscriptions_citrix_administrators_exclusive.test"
			)
			w := acctest.NewWithBinary(t, sandbox.Behaviour{})
			gateway := w.Gateway(protocol).Trust()
			var deliveries atomic.Int64
			receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { deliveries.Add(1) }))
			t.Cleanup(receiver.Close)

			// Create.
			stranger := w.Box.AddAdministrator(sandbox.Administrator{Email: "stranger@example.com"})
			w.Config(wireResources(receiver.URL, 0) + wireDeliveryTest).Run("apply").Succeeds()
			assert.Equal(t, "completed", w.State()[delivery]["status"])
			assert.Len(t, w.Box.Administrators(), 4)
			assert.Equal(t, map[string]any{stranger.UcOid: stranger.Email}, w.State()[exclusive]["others"])

			// Update, and read the data sources.
			updated := w.Config(wireResources(receiver.URL, 1) + wireDeliveryTest + wireDataSources).Run("apply").Succeeds()
			assert.Equal(t, map[string]string{webhook: "update", registration: "update", group: "update", delivery: "replace", exclusive: "update"}, updated.Actions)
			assert.NotContains(t, w.Box.Administrators(), stranger)
			assert.Len(t, w.Box.Administrators(), 3)
			require.Len(t, w.Box.Webhooks(), 1)
			assert.Equal(t, "https://example.com/1", w.Box.Webhooks()[0].URL)
			assert.Equal(t, receiver.URL+"/1", w.Box.Registration().URL)
			assert.EqualValues(t, 2, deliveries.Load())
			state := w.State()
			for source, list := range map[string]string{
				"citrix_access_policies": "policies", "citrix_administrators": "administrators", "citrix_system_log": "records",
				"citrix_webhook_events": "event_types", "citrix_webhooks": "webhooks", "partner_center_events": "names",
			} {
				assert.NotEmpty(t, state["data.subscriptions_"+source+".all"][list], source)
			}
			assert.Equal(t, true, state["data.subscriptions_partner_center_webhook.live"]["exists"])

			// Refresh.
			w.RequireEmptyPlan()

			// Import into an empty state.
			require.NoError(t, os.Remove(filepath.Join(w.Dir, acctest.StateFile)))
			config, writes := wireResources(receiver.URL, 1), w.Box.Writes()
			for _, address := range []string{webhook, registration, group, invited, exclusive} {
				config += acctest.ImportBlock(address, fmt.Sprint(state[address]["id"]))
			}
			w.Config(config).Run("apply").Succeeds()
			assert.Len(t, w.State(), 5)
			assert.Equal(t, writes, w.Box.Writes(), "an import writes nothing")

			w.Destroy()
			assert.Empty(t, w.Box.Webhooks())
			assert.Len(t, w.Box.Administrators(), 1, "the owner")
			assert.Equal(t, []string{"test-created"}, w.Box.Registration().Events)

			assert.EqualValues(t, w.Box.Requests(), gateway.Requests.Load(), "no request went round the gateway")
			for _, operation := range []sandbox.Operation{
				sandbox.CitrixSignIn, sandbox.ReadLog, sandbox.ListWebhooks, sandbox.CreateWebhook, sandbox.DeleteWebhook,
				sandbox.ListAdministrators, sandbox.CreateAdministrator, sandbox.DeleteAdministrator, sandbox.DeleteInvitation, sandbox.ReadAccess, sandbox.WriteAccess,
				sandbox.EntraSignIn, sandbox.ListEvents, sandbox.ReadRegistration, sandbox.CreateRegistration, sandbox.UpdateRegistration,
				sandbox.SendTestEvent, sandbox.ReadTestEvent,
			} {
				assert.NotZero(t, w.Box.Requests(operation), operation)
			}
		})
	}
}

func TestGateway_aProxyWorksOnceTheAuthorityIsTrusted(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(bothWebhooks("https://example.com/hook"))
	gateway := w.Gateway(acctest.HTTP2).BehindProxy()

	applyFails := w.Run("apply").Fails("gateway.test", "failed to verify certificate", "trust store", "SSL_CERT_FILE")
	assert.NotContains(t, applyFails.Errors, "attempts", "a repeat cannot cure it")
	assert.NotContains(t, applyFails.Output, acctest.ProxyPassword)
	assert.Zero(t, gateway.Requests.Load(), "no credential goes to a server that is not trusted")

	gateway.Trust()
	proxy := w.Env["HTTPS_PROXY"]
	for password, cure := range map[string]string{"50%off": "%25", "last-months": "Correct them in HTTPS_PROXY"} {
		w.Env["HTTPS_PROXY"] = strings.Replace(proxy, acctest.ProxyPassword, password, 1)
		applyFails = w.Run("apply").Fails(cure)
		assert.NotContains(t, applyFails.Errors, "attempts")
		assert.NotContains(t, applyFails.Output, password)
	}

	w.Env["HTTPS_PROXY"] = proxy
	w.Run("apply").Succeeds()
	assert.Len(t, w.Box.Webhooks(), 1)
	assert.NotNil(t, w.Box.Registration())
	assert.EqualValues(t, w.Box.Requests(), gateway.Requests.Load(), "no request went round the gateway")
}
