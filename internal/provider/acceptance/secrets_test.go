package acceptance

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestSecrets_areInNoStatePlanErrorOrLog(t *testing.T) {
	t.Parallel()
	const writeOnly, stored, foreign, urlKey = "write-only-b7c1", "stored-93fa", "foreign-55d0", "url-key-1e2f"
	w := acctest.NewWithBinary(t, sandbox.Behaviour{})
	w.Box.PutWebhook(sandbox.Webhook{ID: "foreign", URL: "https://example.com/foreign", AuthHeader: "Basic " + foreign})
	delete(w.Env, "PARTNER_CENTER_CLIENT_SECRET")
	for name, value := range map[string]string{
		"TF_LOG": "TRACE", "TF_LOG_PATH": filepath.Join(w.Dir, "trace.log"), "TF_VAR_url_key": urlKey,
		"TF_VAR_write_only": "Basic " + writeOnly, "TF_VAR_citrix_secret": w.Box.Secrets.Citrix, "PARTNER_CENTER_REFRESH_TOKEN": w.Box.RefreshToken(),
	} {
		w.Env[name] = value
	}
	w.Config(providerBlock(`citrix = { client_secret = var.citrix_secret }`) + bothWebhooks("https://example.com/hook?key=${var.url_key}") + `
		variable "citrix_secret" { ephemeral = true }
		variable "url_key" {}
		variable "write_only" { ephemeral = true }
		resource "subscriptions_citrix_webhook" "write_only" {
			url            = "https://example.com/write-only"
			auth_header_wo = var.write_only
		}
		resource "subscriptions_citrix_webhook" "stored" {
			url         = "https://example.com/stored"
			auth_header = "Basic ` + stored + `"
		}
		resource "subscriptions_citrix_webhook" "imported" { url = "https://example.com/foreign" }
		import {
			to = subscriptions_citrix_webhook.imported
			id = "foreign"
		}
		data "subscriptions_citrix_webhooks" "all" {}
		ephemeral "subscriptions_citrix_access_token" "lent" {}`)

	// Each service refuses, and quotes all that it was sent.
	var output string
	for _, operations := range [][]sandbox.Operation{{sandbox.CitrixSignIn, sandbox.EntraSignIn}, {sandbox.CreateWebhook, sandbox.CreateRegistration}} {
		for _, operation := range operations {
			w.Box.Inject(sandbox.Fault{On: operation, Times: sandbox.Always, Reply: sandbox.Echo(http.StatusBadRequest)})
		}
		output += w.Run("apply").Fails("[redacted]").Output
		w.Box.Heal()
	}
	output += w.Plan().Output
	plan := w.ReadSavedPlan(acctest.PlanFile)
	output += w.Apply(acctest.PlanFile).Output
	state := w.ReadFile(acctest.StateFile)
	output += w.Destroy().Output
	log := w.ReadFile("trace.log")

	require.Contains(t, log, "Request to Citrix Cloud")
	require.Contains(t, log, "Request to Partner Center")
	for place, text := range map[string]string{"state": state, "plan": plan, "output": output, "log": log} {
		for _, secret := range append(w.Box.Tokens(), w.Box.Secrets.Citrix, writeOnly, foreign) {
			assert.False(t, strings.Contains(text, secret), "the %s holds %s", place, secret) //nolint:testifylint // NotContains would print megabytes
		}
		// A secret in an ordinary argument is stored in the state, but must not be printed.
		for _, secret := range []string{stored, urlKey} {
			assert.Equal(t, place == "state" || place == "plan", strings.Contains(text, secret), "whether the %s holds %s", place, secret)
		}
	}
}
