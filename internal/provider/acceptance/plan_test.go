package acceptance

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRename_ofAWebhookOrTheRegistrationOffersMoved(t *testing.T) {
	t.Parallel()
	const url = "https://example.com/hook"
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(bothWebhooks(url)).Run("apply").Succeeds()

	renamed := strings.ReplaceAll(bothWebhooks(url), `"test"`, `"renamed"`)
	for _, parallelism := range []string{"-parallelism=1", "-parallelism=10"} {
		w.Config(renamed).Plan(parallelism).Warns("from = subscriptions_citrix_webhook.OLD", "from = subscriptions_partner_center_webhook.OLD")
	}
	assert.NotContains(t, w.Config(bothWebhooks(url)+strings.Replace(renamed, "invoice-ready", "test-created", 1)).Plan().Warns("twice", "will stop").Warnings, "moved")
	assert.NotContains(t, w.Config(bothWebhooks(url)).Plan("-replace="+webhookAddress, "-replace="+registrationAddress).Warnings, "moved")
}

func TestURL_onlyItsHostIsShown(t *testing.T) {
	t.Parallel()
	const secretURL = "https://hooks.example.com/services/T1/SECRET"
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["TF_VAR_url"] = secretURL
	w.Config(bothWebhooks("${var.url}") + "variable \"url\" { sensitive = true }")
	w.Box.PutWebhook(sandbox.Webhook{URL: secretURL})
	w.Box.SetRegistration(&sandbox.Registration{URL: secretURL + "2", Events: []string{"test-created"}})
	refuse := func(operations ...sandbox.Operation) {
		for _, operation := range operations {
			w.Box.Inject(sandbox.Fault{On: operation, Reply: sandbox.Answer(http.StatusBadRequest, `{"message": "No /services/T1/SECRET at `+secretURL+`"}`)})
		}
	}

	refuse(sandbox.CreateWebhook, sandbox.UpdateRegistration)
	output := w.Run("apply").Fails("at https://hooks.example.com\n").Output + w.Run("apply").Succeeds().Warns("to https://hooks.example.com. ").Output
	refuse(sandbox.DeleteWebhook, sandbox.UpdateRegistration)
	output += w.Run("destroy").Fails("Cannot delete", "Cannot silence").Output + w.Destroy().Warns("names https://hooks.example.com,").Output
	assert.NotRegexp(t, "SECRET|services", output)
}

func TestIgnoreChanges_neverSendsAPlaceholderOrDropsAHeader(t *testing.T) {
	t.Parallel()
	hook := func(arguments, ignored string) string {
		return fmt.Sprintf("resource \"subscriptions_citrix_webhook\" \"test\" {\n url = \"https://example.com\"\n%s\n lifecycle { ignore_changes = %s }\n}\n", arguments, ignored)
	}
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(hook(`auth_header = "Basic ours"`, "[auth_header, url]")).Run("apply").Succeeds()
	live := w.Box.Webhooks()[0]
	live.AuthHeader = "Basic theirs"
	w.Box.PutWebhook(live)
	w.RequireEmptyPlan()
	w.Config(hook("auth_header = \"Basic ours\"\ndescription = \"new\"", "[auth_header]")).Run("plan").Fails("ignore_changes", "placeholder")
	live.URL = "ftp://example.com"
	w.Box.PutWebhook(live)
	w.Config(hook(`auth_header = "Basic ours"`, "[url]")).Run("plan").Fails("ignore_changes", "Invalid url")

	w.Config(hook(`auth_header_wo = "Basic ours"`, "[]")).Run("apply").Succeeds()
	w.Config(hook(`auth_header_wo = "Basic ours"`, "all")).RequireEmptyPlan()
	result := w.Config(hook("auth_header_wo = \"Basic ours\"\ndescription = \"new\"", "[auth_header_wo]")).Run("apply")
	assert.Equal(t, result.Failed, strings.Contains(result.Errors, "ignore_changes"), "a CLI may or may not hide the header")
	require.Len(t, w.Box.Webhooks(), 1)
	assert.Equal(t, "Basic ours", w.Box.Webhooks()[0].AuthHeader)
}

func registrationOf(url, events, arguments string) string {
	return fmt.Sprintf("resource \"subscriptions_partner_center_webhook\" \"test\" {\n url = %q\n events = [%s]\n%s\n}\n", url, events, arguments)
}

func TestIgnoreChanges_neverRegistersNoEvents(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registrationOf("https://example.com/1", `"invoice-ready"`, "")).Run("apply").Succeeds()
	w.Box.SetRegistration(&sandbox.Registration{URL: "https://example.com/1", Events: []string{}})
	w.Config(registrationOf("https://example.com/2", `"invoice-ready"`, "lifecycle { ignore_changes = [events] }")).Run("plan").Fails("ignore_changes", "at least one event")
}

func TestPlan_anUnknownEventBesideARespelledOneIsConsistent(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.SetRegistration(&sandbox.Registration{URL: "https://example.com", Events: []string{"invoice-ready", "test-created"}})
	config := registrationOf("https://example.com", `"Invoice-Ready", terraform_data.late.output`, "")
	w.Config(config + acctest.UnknownUntilApply("test-created") + acctest.ImportBlock(registrationAddress, sandbox.TenantID)).Apply()
	assert.Zero(t, w.Box.Writes())

	w.Config(config + acctest.UnknownUntilApply("referral-created")).Apply()
	assert.ElementsMatch(t, []string{"invoice-ready", "referral-created"}, w.Box.Registration().Events)
}

func TestPlan_anEmptyStringMeansNullInEveryOptionalArgument(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(providerBlock(`request_timeout = ""`) + registrationOf("https://example.com", `"invoice-ready"`, `on_destroy = ""`) + `
		resource "subscriptions_citrix_webhook" "test" {
			url            = "https://example.com"
			description    = ""
			event_type     = ""
			change_type    = ""
			auth_header    = "Basic abcd"
			auth_header_wo = ""
		}
		data "subscriptions_citrix_administrators" "all" { status = "" }
		data "subscriptions_citrix_system_log" "all" {
			since      = ""
			start_time = ""
			actor      = ""
		}`).Apply()
	hook := w.Box.Webhooks()[0]
	assert.Equal(t, sandbox.Webhook{ID: hook.ID, URL: "https://example.com", EventType: "*", ChangeType: "*", AuthHeader: "Basic abcd"}, hook)
	assert.Len(t, w.State()["data.subscriptions_citrix_administrators.all"]["administrators"], 1)

	w.Box.ResetRequests()
	w.Config(registrationOf("https://example.com", `"invoice-ready"`, "") + "resource \"subscriptions_citrix_webhook\" \"test\" {\n url = \"https://example.com\"\n auth_header = \"Basic abcd\"\n}").Apply()
	assert.Zero(t, w.Box.Writes())
}
