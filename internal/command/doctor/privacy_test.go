package doctor_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/command/doctor"
	"terraform-provider-subscriptions/internal/sandbox"
)

// mark is part of every value that belongs to the tenant. It has only letters, so it can pass for a field name.
const mark = "qzx"

func markedTenant(t *testing.T, r *rapid.T, word func() string) *fixture {
	box, err := sandbox.Start(t.Context(), sandbox.Options{CustomerID: word(), TenantID: word() + ".example.com"})
	require.NoError(r, err)
	r.Cleanup(box.Close)

	policy := sandbox.Policy{Name: word(), Service: word(), DisplayName: word(), Scopes: []sandbox.Scope{{Name: word(), DisplayName: word()}}}
	box.AddPolicy(policy)
	for _, providerType := range []string{"CitrixSts", "AzureAd", "Google"} {
		box.AddAdministrator(sandbox.Administrator{
			UcOid: "OID:/" + word(), UserID: word(), Email: word() + "@example.com", FirstName: word(), DisplayName: word(), ProviderType: providerType,
			ExternalProviderID: word(), ExternalUserID: word(), AccessType: "Custom", Grants: sandbox.Grants{policy.Name: {policy.Scopes[0].Name}},
		})
	}
	box.PutWebhook(sandbox.Webhook{ID: word(), URL: "https://" + word() + ".example.com", Description: word(), EventType: word(), AuthHeader: word()})
	box.AddRecords(sandbox.Record{
		ID: word(), Time: time.Now().Add(-time.Hour), EventType: word(), Target: word(), Actor: word(),
		Before: map[string]string{word(): word(), "type": word()}, After: map[string]string{word(): ""},
	})
	box.SetRegistration(&sandbox.Registration{SubscriberID: word(), URL: "https://example.com/" + word(), Events: []string{word()}, Properties: map[string]string{word(): word()}})
	return &fixture{Sandbox: box, env: box.Env(), webhookURL: "https://" + word() + ".example.com/" + word()}
}

func markedReply(r *rapid.T, word func() string) http.HandlerFunc {
	body := rapid.SampledFrom([]string{
		`{"error": "W", "error_description": "W", "code": "W", "parameters": {"W": "W"}}`, `{"type": "https://W.example.com/W", "errors": {"W": ["W"]}}`,
		`{"W": {"url": "W", "W": {"W": 1}}}`, `{"items": [{"id": "W", "url": "W", "extra": {"W": [{"W": 1}]}, "W@example.com": 1}]}`,
		`{"items": [], "next-W": "W"}`, `<html>W</html>`, `W`, `["W"]`,
	}).Draw(r, "body")
	for strings.Contains(body, "W") {
		body = strings.Replace(body, "W", strings.ToLower(word()), 1)
	}
	status, target := rapid.SampledFrom([]int{200, 302, 400, 401, 403, 404, 500}).Draw(r, "status"), word()
	return func(w http.ResponseWriter, request *http.Request) {
		w.Header().Set("Location", "https://"+target+".example.com")
		w.Header().Set("X-Cws-TransactionId", target)
		sandbox.Answer(status, body)(w, request)
	}
}

func TestReport_holdsNothingOfTheTenant(t *testing.T) {
	property.Check(t, 60, func(r *rapid.T) {
		word := func() string { return rapid.StringMatching(`[a-z]{0,5}(qzx|Qzx)[a-z]{6}`).Draw(r, "word") }
		p := markedTenant(t, r, word)
		for _, operation := range rapid.SliceOfN(rapid.SampledFrom([]sandbox.Operation{
			sandbox.CitrixSignIn, sandbox.ListAdministrators, sandbox.ReadAccess, sandbox.ListWebhooks, sandbox.CreateWebhook, sandbox.DeleteWebhook,
			sandbox.ReadLog, sandbox.EntraSignIn, sandbox.ListEvents, sandbox.ReadRegistration,
		}), 0, 4).Draw(r, "faults") {
			p.Inject(sandbox.Fault{On: operation, Skip: rapid.IntRange(0, 1).Draw(r, "skip"), Times: sandbox.Always, Reply: markedReply(r, word)})
		}
		if name := rapid.SampledFrom([]string{"", "", "", "CITRIX_ENVIRONMENT", "CITRIX_LOG_URL", "PARTNER_CENTER_CLIENT_CERTIFICATE_PATH"}).Draw(r, "setting"); name != "" {
			delete(p.env, "PARTNER_CENTER_CLIENT_SECRET")
			p.env[name] = word()
		}

		report, err := p.run(t.Context())
		require.NoError(r, err)
		encoded, err := json.Marshal(report)
		require.NoError(r, err)
		// The lines are made of the checks alone.
		for _, form := range []string{string(encoded), fmt.Sprint(report.Checks)} {
			for _, private := range append(p.Tokens(), mark, "example.com", "127.0.0.1", p.Secrets.Citrix, p.Secrets.PartnerCenter, sandbox.ClientID) {
				require.NotContains(r, strings.ToLower(form), strings.ToLower(private))
			}
		}
	})
}

func TestShapes_giveFieldsTypesAndEnums(t *testing.T) {
	t.Parallel()
	report, err := newFixture(t, sandbox.Assumptions{UnfamiliarRows: true, WebhookListBody: `{"subscriptions": [{"callback": "a"}]}`}).populate().run(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []string{"Agents", "AzureAd", "CitrixSts", "Google", "Okta"}, report.Shapes["citrix.administrators"][".items[].providerType"].Values)
	assert.Equal(t, doctor.Field{Types: []string{"null", "string"}}, report.Shapes["citrix.administrators"][".items[].userId"])
	assert.Contains(t, report.Shapes["citrix.access"], ".policies[].scopeChoices.choices[].checkable.value")
	assert.Contains(t, report.Shapes["citrix.webhooks"], ".subscriptions[].callback")
	assert.Contains(t, report.Shapes["citrix.log"], ".Items[].BeforeChanges.*")
}
