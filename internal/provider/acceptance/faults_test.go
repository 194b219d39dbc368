package acceptance

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

const (
	webhookAddress      = "subscriptions_citrix_webhook.test"
	registrationAddress = "subscriptions_partner_center_webhook.test"
)

// bothWebhooks declares a webhook in each vendor.
func bothWebhooks(url string) string {
	return fmt.Sprintf(`
		resource "subscriptions_citrix_webhook" "test" { url = %[1]q }
		resource "subscriptions_partner_center_webhook" "test" {
			url    = %[1]q
			events = ["invoice-ready"]
		}
	`, url)
}

// requireBothAt requires that the sandbox and the state both have exactly what bothWebhooks declares for this URL.
func requireBothAt(t *testing.T, w *acctest.Workspace, url string) {
	t.Helper()
	state, hooks, registration := w.State(), w.Box.Webhooks(), w.Box.Registration()
	require.Len(t, hooks, 1)
	require.NotNil(t, registration)
	require.Equal(t, []any{url, url, url, url}, []any{hooks[0].URL, registration.URL, state[webhookAddress]["url"], state[registrationAddress]["url"]})
	require.Equal(t, hooks[0].ID, state[webhookAddress]["id"])
	require.Empty(t, state[webhookAddress]["superseded_ids"])
	require.Equal(t, []string{"invoice-ready"}, registration.Events)
}

// requireNoGap replays the sandbox's system log, and requires that at least one webhook existed at all times.
func requireNoGap(t *testing.T, box *sandbox.Sandbox) {
	t.Helper()
	records, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, systemlog.Query{Start: time.Now().Add(-time.Hour), End: box.Clock.Now(), Max: 100})
	require.NoError(t, err)
	require.NotEmpty(t, records)
	live := 0
	for _, record := range slices.Backward(records) {
		live += map[string]int{"webhook/create": 1, "webhook/delete": -1}[record.EventType]
		require.Positive(t, live, "for a moment there was no webhook")
	}
}

// faultCase is one fault, which is injected into each write of both resources in turn.
type faultCase struct {
	reply       http.HandlerFunc
	afterActing bool
	retries     int
	timeout     string
}

// run injects the fault into the writes and runs the command. With retries it must succeed at once, and without them
// at the second run.
func (c faultCase) run(t *testing.T, w *acctest.Workspace, subcommand, config string, writes ...sandbox.Operation) {
	t.Helper()
	for _, write := range writes {
		w.Box.Inject(sandbox.Fault{On: write, Reply: c.reply, AfterActing: c.afterActing})
	}
	w.Config(providerBlock(fmt.Sprintf("max_retries = %d\nrequest_timeout = %q", c.retries, c.timeout)) + config)
	// Apply one resource at a time, as the sandbox expires both vendors' tokens together.
	result := w.Run(subcommand, "-parallelism=1")
	require.Zero(t, w.Box.Heal(), "a write was not made: %s", result.Errors)
	if result.Failed && c.retries == 0 {
		result = w.Config(config).Run(subcommand)
	}
	result.Succeeds()
}

func (c faultCase) everyWrite(t *testing.T, w *acctest.Workspace) {
	t.Helper()
	w.Box.Set(func(b *sandbox.Behaviour) { b.LogHasWebhooks = true })
	apply := func(url string, writes ...sandbox.Operation) {
		c.run(t, w, "apply", bothWebhooks(url), writes...)
		requireBothAt(t, w, url)
		w.Config(bothWebhooks(url)).RequireEmptyPlan()
	}
	apply("https://example.com/created", sandbox.CreateWebhook, sandbox.CreateRegistration)
	apply("https://example.com/changed", sandbox.DeleteWebhook)
	apply("https://example.com/changed-again", sandbox.CreateWebhook, sandbox.UpdateRegistration)
	requireNoGap(t, w.Box)

	c.run(t, w, "destroy", "", sandbox.DeleteWebhook, sandbox.UpdateRegistration)
	require.Empty(t, w.State())
	require.Empty(t, w.Box.Webhooks())
	require.Equal(t, []string{"test-created"}, w.Box.Registration().Events)

	apply("https://example.com/adopted", sandbox.UpdateRegistration)
}

func TestFaults_everyWriteEndsAsDeclared(t *testing.T) {
	t.Parallel()
	for _, fault := range []string{"429", "500", "502", "time-out", "dropped", "expired token"} {
		for _, when := range []string{"before", "after"} {
			for _, retries := range []int{5, 0} {
				t.Run(fmt.Sprintf("%s %s acting with %d retries", fault, when, retries), func(t *testing.T) {
					t.Parallel()
					w := acctest.NewDirect(t, sandbox.Behaviour{})
					c := faultCase{afterActing: when == "after", retries: retries, timeout: "60s", reply: map[string]http.HandlerFunc{
						"429": sandbox.Throttle, "500": sandbox.ServerError, "502": sandbox.BadGateway,
						"time-out": sandbox.Hang, "dropped": sandbox.Drop, "expired token": w.Box.ExpiredToken,
					}[fault]}
					if fault == "time-out" {
						c.timeout = "1s"
					}
					c.everyWrite(t, w)
				})
			}
		}
	}
}

func TestFaults_everyWriteEndsAsDeclaredUnderTheCLI(t *testing.T) {
	t.Parallel()
	faultCase{reply: sandbox.BadGateway, afterActing: true, timeout: "60s"}.everyWrite(t, acctest.New(t, sandbox.Behaviour{}))
}

func TestFaults_aBadReadRemovesNothing(t *testing.T) {
	t.Parallel()
	const url = "https://example.com/hook"
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(bothWebhooks(url)).Apply()
	w.Box.ResetRequests()

	for name, reply := range map[string]http.HandlerFunc{
		"login page": sandbox.LoginPage, "403": sandbox.Forbidden, "500": sandbox.ServerError, "dropped": sandbox.Drop,
		"empty object": sandbox.Answer(http.StatusOK, "{}"), "null": sandbox.Answer(http.StatusOK, "null"),
		"broken off":    sandbox.Answer(http.StatusOK, `{"items": [`),
		"empty body":    sandbox.Answer(http.StatusOK, ""),
		"missing route": sandbox.Answer(http.StatusNotFound, ""),
		"proxy's 404":   sandbox.Answer(http.StatusNotFound, "<html>Not found</html>"),
	} {
		for _, read := range []sandbox.Operation{sandbox.ListWebhooks, sandbox.ReadRegistration, sandbox.ListEvents} {
			w.Box.Inject(sandbox.Fault{On: read, Times: sandbox.Always, Reply: reply})
		}
		result := w.Run("apply").Fails("Cannot read the webhook registration")
		assert.Regexp(t, "Cannot read the webhook\n|Drift in Citrix webhooks cannot be seen", result.Errors+result.Warnings, name)
		w.Box.Heal()
		requireBothAt(t, w, url)
	}

	// The token endpoint's 404 says nothing about a resource.
	for _, signIn := range []sandbox.Operation{sandbox.CitrixSignIn, sandbox.EntraSignIn} {
		w.Box.Inject(sandbox.Fault{On: signIn, Reply: sandbox.Answer(http.StatusNotFound, "")})
	}
	w.Run("apply").Fails("Cannot read the webhook\n", "Cannot read the webhook registration")
	requireBothAt(t, w, url)
	assert.Zero(t, w.Box.Writes())
}

func TestFaults_aBadReplyToADeleteFailsTheDestroy(t *testing.T) {
	t.Parallel()
	const url = "https://example.com/hook"
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(bothWebhooks(url)).Apply()

	for _, reply := range []http.HandlerFunc{sandbox.LoginPage, sandbox.Forbidden, sandbox.Answer(http.StatusOK, "{}"), sandbox.Answer(http.StatusNotFound, "")} {
		w.Box.Inject(sandbox.Fault{On: sandbox.DeleteWebhook, Reply: reply})
		w.Box.Inject(sandbox.Fault{On: sandbox.UpdateRegistration, Reply: reply})
		w.Run("destroy").Fails("Cannot delete the webhook", "Cannot silence")
		requireBothAt(t, w, url)
	}
}
