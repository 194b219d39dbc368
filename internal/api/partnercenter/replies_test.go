package partnercenter

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/rest"
)

// FuzzReplies checks that whatever decodes is whole enough to act on.
func FuzzReplies(f *testing.F) {
	for _, body := range []string{
		``, `null`, `{}`, `[]`, `[null]`, `["invoice-ready", 1]`, `["invoice-ready"]`, `<html>`,
		"\xef\xbb\xbf" + `{"WebhookUrl": "https://example.com", "WebhookEvents": ["A", "a"], "Properties": {"k": [1]}}`,
		`{"webhookUrl": "%zz", "webhookEvents": [], "signatureTokenToMsSignatureHeader": null}`,
		`{"access_token": "a\nb", "expires_in": 3599}`, `{"access_token": "a.b.c"}`,
		`"an-id"`, `{"CorrelationId": "an-id"}`, `{"correlationId": 1}`,
		`{"status": "Completed", "results": [{"responseCode": 200, "dateTimeUtc": "2026-03-01T00:00:00.1234567"}, null]}`,
	} {
		f.Add([]byte(body))
	}

	f.Fuzz(func(t *testing.T, body []byte) {
		var registration Registration
		if rest.Decode(body, &registration) == nil {
			assert.NotEmpty(t, registration.URL)
			assert.NotNil(t, registration.Events)
			assert.True(t, registration.Matches(registration))
		}

		var events eventList
		if rest.Decode(body, &events) == nil {
			assert.NotEmpty(t, events)
			assert.NotContains(t, events, "")
		}

		var sent testEventReply
		if rest.Decode(body, &sent) == nil {
			assert.NotEmpty(t, sent.id)
		}

		var delivery Delivery
		if rest.Decode(body, &delivery) == nil {
			assert.NotEmpty(t, delivery.Status)
		}

		var token tokenReply
		if rest.Decode(body, &token) == nil {
			assert.Regexp(t, `^\S+$`, token.AccessToken)
		}
	})
}
