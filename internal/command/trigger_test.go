package command_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cloudevents/sdk-go/v2/event"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/eventcatalog"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func printed(t *testing.T, args ...string) (body map[string]any) {
	t.Helper()
	code, stdout, stderr := run(t, nil, append([]string{"trigger", "--print"}, args...)...)
	require.Zero(t, code, stderr)
	require.NoError(t, json.Unmarshal([]byte(stdout), &body))
	return body
}

// withoutFreshValues replaces what differs between two examples of an event.
func withoutFreshValues(body string) string {
	return regexp.MustCompile(`[0-9a-f-]{36}|\d{4}-\d\d-\d\dT[\d:.]+|\d{18,}(_\w{5})?|OrgId\W+\w+`).ReplaceAllString(strings.TrimSpace(body), "X")
}

func TestTrigger_postsEachEventAsListenWouldForwardIt(t *testing.T) {
	t.Parallel()
	received := make(chan *event.Event, 1)
	handler := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		read := new(event.Event)
		assert.NoError(t, json.NewDecoder(r.Body).Decode(read))
		assert.Contains(t, r.Header.Get("Content-Type"), event.ApplicationCloudEventsJSON)
		assert.Equal(t, "Bearer handler", r.Header.Get("Authorization"))
		received <- read
	}))
	defer handler.Close()

	counts, ids := map[eventcatalog.Vendor]int{}, map[string]bool{}
	for _, wanted := range slices.Concat(eventcatalog.All(), eventcatalog.All()) {
		code, stdout, stderr := run(t, []string{"LISTEN_FORWARD_AUTH_HEADER=Bearer handler"}, "trigger", strings.ToUpper(wanted.Name), "--to", handler.URL, "--customer", "north")
		require.Zero(t, code, stderr)
		got := <-received
		require.NoError(t, got.Validate())
		assert.Equal(t, wanted.Type, got.Type())
		assert.Contains(t, stdout, got.ID())
		assert.WithinDuration(t, time.Now(), got.Time(), time.Hour)
		namesCustomer := strings.HasSuffix(got.Source(), "/north") || got.Extensions()["customerid"] == "north"
		assert.Equal(t, !namesCustomer, strings.Contains(stderr, "--customer has no effect"), wanted.Name)
		if wanted.Vendor != eventcatalog.Citrix {
			assert.Equal(t, strings.HasPrefix(wanted.Name, "dap-"), got.Subject() == "", wanted.Name)
		}
		counts[wanted.Vendor]++
		ids[got.ID()] = true
	}
	assert.Equal(t, map[eventcatalog.Vendor]int{eventcatalog.PartnerCenter: 2 * 36, eventcatalog.Citrix: 2 * 40, eventcatalog.TeamDrive: 2 * 3}, counts)
	assert.Len(t, ids, 2*79, "each example is fresh")
}

func TestTrigger_printsTheShapesThatTheVendorsPublish(t *testing.T) {
	t.Parallel()
	const api = `^https://api\.partnercenter\.microsoft\.com`
	subscription := printed(t, "subscription-updated", "--customer", "c1")
	assert.Regexp(t, api+`/webhooks/v1/customers/c1/subscriptions/[0-9a-f-]{36}$`, subscription["ResourceUri"])
	assert.Regexp(t, api+`/auditactivity/v1/auditrecords/\S+_c1_\S+_6\d{17}$`, subscription["AuditUri"])
	assert.Equal(t, "subscription", subscription["ResourceName"])
	assert.Regexp(t, `^https://partner\.microsoft\.com/granularAdminRelationships/\S+/accessAssignments/`, printed(t, "granular-admin-access-assignment-deleted")["ResourceUri"])
	assert.NotContains(t, printed(t, "azure-fraud-event-detected"), "ResourceName")
	assert.NotContains(t, printed(t, "dap-admin-relationship-terminated-by-microsoft"), "ResourceUri")
	assert.Subset(t, printed(t, "dap-admin-relationship-approved"), map[string]any{"ResourceUri": nil, "AuditUri": nil})
	assert.Subset(t, printed(t, "teamdrive.updated"), map[string]any{"updated": "status,email", "status": "ok", "authid": nil})

	for name, keys := range map[string]string{
		"Administrator.Login":  "CustomerId LogonTime OrgId Principal",
		"Notifications.Create": "Categories Component Content CreatedDate Data Destination EventId ExternalId Priority PublishNotificationId Severity",
	} {
		body, after := printed(t, name), map[string]any{}
		require.NoError(t, json.Unmarshal([]byte(body["AfterChange"].(string)), &after))
		assert.Equal(t, strings.Fields(keys), slices.Sorted(maps.Keys(after)))
		assert.Subset(t, body, map[string]any{"BeforeChange": nil, "CustomerId": "acme"})
	}
}

func TestTrigger_listMarksEachGuess(t *testing.T) {
	t.Parallel()
	code, list, _ := run(t, nil, "trigger", "--list")
	require.Zero(t, code)
	assert.Regexp(t, `(?m)^subscription-updated +Partner Center +as published$`, list)
	assert.Regexp(t, `(?m)^subscription-renewed +Partner Center +our guess$`, list)
	assert.Len(t, regexp.MustCompile(`Citrix Cloud +as published`).FindAllString(list, -1), 2)
	assert.Equal(t, 1+79, strings.Count(list, "\n"))
}

func TestTrigger_setReplacesAValueAndKeepsItsKind(t *testing.T) {
	t.Parallel()
	body := printed(t, "Notifications.Create", "--set", `afterchange.content.0.title=a "b" <c>=d`, "--set", "AfterChange.Severity=3",
		"--set", `AfterChange.Categories=["x"]`, "--set", "Identity=null", "--set", "TransactionId=7")
	assert.Subset(t, body, map[string]any{"Identity": nil, "TransactionId": "7"})
	for _, part := range []string{`"Title":"a \"b\" <c>=d"`, `"Severity":3`, `"Categories":["x"]`} {
		assert.Contains(t, body["AfterChange"], part)
	}
	assert.Equal(t, "42", printed(t, "teamdrive.inserted", "--set", "reference=42")["reference"])
}

func TestTrigger_namesEachMistake(t *testing.T) {
	t.Parallel()
	failing := httptest.NewServer(http.NotFoundHandler())
	defer failing.Close()
	environ := []string{"PARTNER_CENTER_API_URL=https://api.invalid", "CITRIX_API_URL=" + failing.URL}
	for line, cause := range map[string]string{
		"": "name an event", "invoice-redy": `Did you mean "invoice-ready"?`, "invoice-ready test-created": "takes one argument", "--list --print": "no other flag",
		"invoice-ready --print --to " + failing.URL:                 "Keep one",
		"invoice-ready --to https://example.invalid":                "on loopback",
		"invoice-ready --to nats://127.0.0.1/a":                     "on loopback",
		"invoice-ready --to " + failing.URL:                         "answered 404",
		"invoice-ready --print --set ResourceUri":                   "is not KEY=VALUE",
		"Administrator.Login --print --set AfterChange.Principle=a": `Did you mean "AfterChange.Principal"?`,
		"Administrator.Login --print --set BeforeChange.OrgId=a":    `no key "BeforeChange.OrgId"`,
		"Notifications.Create --set AfterChange.Severity=high":      "takes JSON, such as 2",
		"invoice-ready":       "PARTNER_CENTER_API_URL names no sandbox",
		"Administrator.Login": "no sandbox answers at CITRIX_API_URL",
		"teamdrive.deleted":   "the sandbox has no TeamDrive",
	} {
		code, stdout, stderr := run(t, environ, strings.Fields("trigger "+line)...)
		assert.NotZero(t, code, line)
		assert.Empty(t, stdout, line)
		assert.Contains(t, stderr, cause, line)
	}
}

func TestTrigger_theSandboxRaisesTheBodyThatIsPrinted(t *testing.T) {
	t.Parallel()
	box, target := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}}), listentest.NewTarget(t)
	bodies := make(chan string, 1)
	target.Requires = func(_ http.Header, body []byte) bool {
		bodies <- string(body)
		return true
	}
	trigger := func(args ...string) (int, string) {
		code, stdout, stderr := run(t, box.Environ(nil), append([]string{"trigger"}, args...)...)
		return code, stdout + stderr
	}
	for line, cause := range map[string]string{
		"invoice-ready": "not registered for invoice-ready", "Domains.Create": "no webhook of the customer north asks", "Domains.Create --customer west": "has north, south",
	} {
		code, said := trigger(strings.Fields(line)...)
		assert.Equal(t, 1, code)
		assert.Contains(t, said, cause)
	}

	box.Customer("south").PutWebhook(sandbox.Webhook{URL: target.URL + "/path-secret", EventType: "*", ChangeType: "*"})
	box.SetRegistration(&sandbox.Registration{URL: target.URL + "/path-secret", Events: eventcatalog.PartnerCenterNames()})
	for _, wanted := range eventcatalog.All() {
		if wanted.Vendor == eventcatalog.TeamDrive {
			continue
		}
		args := []string{wanted.Name, "--set", map[bool]string{true: "Identity=kim", false: "AuditUri=kim"}[wanted.Vendor == eventcatalog.Citrix]}
		if wanted.NamesCustomer {
			args = append(args, "--customer", "south")
		}
		code, said := trigger(args...)
		require.Zero(t, code, said)
		assert.Equal(t, target.Listener.Addr().String()+": 200 OK\n", said)
		_, shown := trigger(append(args, "--print")...)
		assert.Equal(t, withoutFreshValues(shown), withoutFreshValues(strings.Replace(<-bodies, box.URL, "https://api.partnercenter.microsoft.com", 1)))
	}

	box.Customer("south").PutWebhook(sandbox.Webhook{URL: "https://hooks.example.com/a", EventType: "Domains", ChangeType: "*"})
	code, said := trigger("Domains.Create", "--customer", "south")
	assert.Equal(t, 1, code)
	assert.Contains(t, said, ": 200 OK\nhooks.example.com: the sandbox delivers to loopback URLs only\n")
}
