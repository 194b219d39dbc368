package acceptance

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	secretInURL                     = "S3CRET"
	firstSecretURL, secondSecretURL = "https://hooks.example.com/T1/" + secretInURL + "-1", "https://hooks.example.com/T1/" + secretInURL + "-2"
)

// webhooksWith declares both webhook resources with these arguments, which may use var.url.
func webhooksWith(arguments string) string {
	return fmt.Sprintf(`
		variable "url" { ephemeral = true }
		resource "subscriptions_citrix_webhook" "test" {
			%[1]s
		}
		resource "subscriptions_partner_center_webhook" "test" {
			events = ["invoice-ready"]
			%[1]s
		}
		`, arguments)
}

func writeOnlyURL(version int) string {
	return fmt.Sprintf("url_wo = var.url\nurl_wo_version = %d\n", version)
}

func withSecretURL(t *testing.T) *acctest.Workspace {
	t.Helper()
	w := acctest.New(t, sandbox.Behaviour{}).Config(webhooksWith(writeOnlyURL(1)))
	w.Env["TF_VAR_url"] = firstSecretURL
	return w
}

func requireBothSendTo(t *testing.T, w *acctest.Workspace, url string) {
	t.Helper()
	require.Len(t, w.Box.Webhooks(), 1)
	require.Equal(t, []string{url, url}, []string{w.Box.Webhooks()[0].URL, w.Box.Registration().URL})
}

// requireNoSecretInState also decodes private state, which is base64 within base64.
func requireNoSecretInState(t *testing.T, w *acctest.Workspace) {
	t.Helper()
	text := w.ReadFile(acctest.StateFile)
	for range 2 {
		for _, encoded := range regexp.MustCompile(`[A-Za-z0-9+/]{16,}=*`).FindAllString(text, -1) {
			decoded, _ := base64.StdEncoding.DecodeString(encoded)
			text += "\n" + string(decoded)
		}
	}
	require.Contains(t, text, "https://hooks.example.com", "private state was not decoded")
	require.NotContains(t, text, secretInURL)
}

// applyWithNoSecret applies, and requires that neither the output, the saved plan nor the state has the secret.
func applyWithNoSecret(t *testing.T, w *acctest.Workspace) acctest.Result {
	t.Helper()
	plan := w.Plan()
	require.NotContains(t, w.ReadSavedPlan(acctest.PlanFile), secretInURL)
	require.NotContains(t, plan.Output+w.Run("apply", acctest.PlanFile).Succeeds().Output, secretInURL)
	requireNoSecretInState(t, w)
	return plan
}

func TestURLWO_isStoredNowhereThroughAWholeLife(t *testing.T) {
	t.Parallel()
	w := withSecretURL(t)
	for _, create := range []sandbox.Operation{sandbox.CreateWebhook, sandbox.CreateRegistration} {
		w.Box.Inject(sandbox.Fault{On: create, AfterActing: true, Reply: sandbox.Drop})
	}
	applyWithNoSecret(t, w)
	requireBothSendTo(t, w, firstSecretURL)

	w.Env["TF_VAR_url"] = secondSecretURL
	unsent := w.RequireEmptyPlan().Warns("url_wo_version has not: webhook ", "url_wo_version has not: the webhook registration")
	assert.NotContains(t, unsent.Output, secretInURL)
	w.Config(webhooksWith(writeOnlyURL(2)))
	assert.Empty(t, applyWithNoSecret(t, w).Warnings)
	requireBothSendTo(t, w, secondSecretURL)

	hook, registration := w.Box.Webhooks()[0], w.Box.Registration()
	hook.URL, registration.URL = firstSecretURL, firstSecretURL
	w.Box.PutWebhook(hook)
	w.Box.SetRegistration(registration)
	assert.Equal(t, map[string]string{webhookAddress: "update", registrationAddress: "update"}, applyWithNoSecret(t, w).Actions)
	requireBothSendTo(t, w, secondSecretURL)

	w.DropPrivateState()
	assert.Empty(t, applyWithNoSecret(t, w).Actions)

	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, Reply: sandbox.Answer(http.StatusBadRequest, `{"message": "No /T1/`+secretInURL+`-2"}`)})
	assert.NotContains(t, w.Run("destroy").Fails("Cannot delete").Warns("silenced: https://hooks.example.com").Output, secretInURL)
	w.Destroy()
	assert.Empty(t, w.Box.Webhooks())
	assert.Equal(t, []string{"test-created"}, w.Box.Registration().Events)
}

func TestURLWO_movingToAndFromURLWritesNothing(t *testing.T) {
	t.Parallel()
	plain := webhooksWith(fmt.Sprintf("url = %q", firstSecretURL))
	w := withSecretURL(t).Config(plain)
	w.Run("apply").Succeeds()
	w.Box.ResetRequests()

	w.Config(webhooksWith(writeOnlyURL(1))).Apply()
	requireNoSecretInState(t, w)
	w.Config(plain).Apply()
	assert.Equal(t, firstSecretURL, w.State()[webhookAddress]["url"])
	assert.Zero(t, w.Box.Writes())
}

func TestURLWO_aFailedMoveFromURLShowsAndStoresNoSecret(t *testing.T) {
	t.Parallel()
	w := withSecretURL(t).Config(webhooksWith(`url = "https://hooks.example.com/plain"`))
	w.Run("apply").Succeeds()
	refusal := sandbox.Answer(http.StatusBadRequest, `{"message": "No `+firstSecretURL+`"}`)
	w.Box.Inject(sandbox.Fault{On: sandbox.UpdateRegistration, AfterActing: true, Reply: refusal})
	w.Box.Inject(sandbox.Fault{On: sandbox.CreateWebhook, Reply: refusal})
	assert.NotContains(t, w.Config(webhooksWith(writeOnlyURL(1))).Run("apply").Fails("Cannot change", "Cannot create").Output, secretInURL)
	require.Equal(t, firstSecretURL, w.Box.Registration().URL)

	w.Run("apply", "-refresh-only").Succeeds()
	requireNoSecretInState(t, w)
	w.DropPrivateState()
	applyWithNoSecret(t, w)
	requireBothSendTo(t, w, firstSecretURL)
	assert.Empty(t, w.RequireEmptyPlan().Warnings)
}

func TestURLWO_thatIsBlankAtApplyWritesNothing(t *testing.T) {
	t.Parallel()
	w := withSecretURL(t)
	w.Run("apply").Succeeds()
	w.Config(webhooksWith(writeOnlyURL(2))).Plan()
	w.Box.ResetRequests()
	w.Env["TF_VAR_url"] = ""
	w.Run("apply", acctest.PlanFile).Fails("url_wo is blank")
	assert.Zero(t, w.Box.Writes())
}

func TestURLWO_destroyLeavesAnotherToolsRegistration(t *testing.T) {
	t.Parallel()
	w := withSecretURL(t)
	w.Run("apply").Succeeds()
	w.Box.SetRegistration(&sandbox.Registration{URL: secondSecretURL, Events: []string{"invoice-ready"}})
	assert.NotContains(t, w.Run("destroy").Succeeds().Warns("left as it is").Output, secretInURL)
	assert.Equal(t, []string{"invoice-ready"}, w.Box.Registration().Events)
}

func TestURLWO_conflictsAreFound(t *testing.T) {
	t.Parallel()
	w := withSecretURL(t)
	w.Run("apply").Succeeds()
	renamed := strings.ReplaceAll(webhooksWith(writeOnlyURL(1)), `"test"`, `"renamed"`)
	plan := w.Config(renamed).Plan().Warns("from = subscriptions_citrix_webhook.OLD", "from = subscriptions_partner_center_webhook.OLD")
	assert.NotContains(t, plan.Output, secretInURL)
	w.Config(renamed + acctest.ImportBlock("subscriptions_citrix_webhook.renamed", w.Box.Webhooks()[0].ID)).Run("plan").Fails("stays declared")
}

func TestURLWO_mistakesAreNamedWithoutTheURL(t *testing.T) {
	t.Parallel()
	w := withSecretURL(t)
	w.Run("apply").Succeeds()
	for arguments, message := range map[string]string{
		"": "Missing url",
		"url = \"https://example.com\"\n" + writeOnlyURL(1):         "Both url and url_wo",
		"url = \"https://example.com\"\nurl_wo_version = 1":         "Missing url_wo",
		`url_wo = "example.com/` + secretInURL + `"`:                "Invalid url_wo",
		writeOnlyURL(2) + "lifecycle { ignore_changes = [url_wo] }": "ignore_changes",
	} {
		assert.NotContains(t, w.Config(webhooksWith(arguments)).Run("apply").Fails(message).Output, secretInURL)
	}
	requireBothSendTo(t, w, firstSecretURL)
}
