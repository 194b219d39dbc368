package citrix

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/rest"
)

// FuzzReplies checks that whatever decodes is whole enough to act on.
func FuzzReplies(f *testing.F) {
	for _, body := range []string{
		``, `null`, `{}`, `[]`, `[null]`, `{"items": null}`, `{"items": [{}]}`, `{"items": [null], "continuationToken": 7}`, `<html>`,
		"\xef\xbb\xbf" + `{"Items": [{"Id": "1", "Url": "https://example.com", "SubscriptionType": "Webhook"}, {"subscriptionType": 3}]}`,
		`{"items": [{"ucOid": "OID:/citrix/1", "type": "AdministratorUser", "email": "a@example.com", "pending": true}]}`,
		`{"accessType": "Custom", "policies": [{"name": "a", "checkable": {"value": true}, "scopeChoices": null}]}`,
		`{"Items": [{"RecordId": null, "UtcTimestamp": "2026-03-01T00:00:00.1234567", "Message": {"en-US": 1}, "AfterChanges": []}], "Count": 1}`,
		`{"access_token": "a.b.c", "expires_in": "3600"}`, `{"token": "a b", "ExpiresAt": 3600}`,
		strings.Repeat("[", 20_000),
	} {
		f.Add([]byte(body))
	}

	f.Fuzz(func(t *testing.T, body []byte) {
		var hooks webhookPage
		if rest.Decode(body, &hooks) == nil {
			assert.NotEqual(t, "{}", string(body))
			for _, hook := range hooks.hooks {
				assert.NotContains(t, []string{hook.ID, hook.URL, hook.EventType, hook.ChangeType}, "")
			}
		}

		var administrators administratorPage
		if rest.Decode(body, &administrators) == nil {
			assert.True(t, administrators.Items.Present || administrators.ContinuationToken != "")
		}

		var access Access
		if rest.Decode(body, &access) == nil {
			assert.NotEmpty(t, access.Type)
		}

		var log LogPage
		if rest.Decode(body, &log) == nil {
			for _, record := range log.Items {
				assert.Equal(t, record.Timestamp.IsZero(), record.Undated)
				if record.AfterChanges.Map("value") != nil {
					assert.True(t, json.Valid(record.AfterChanges.RawMessage))
				}
			}
		}

		var token tokenReply
		if rest.Decode(body, &token) == nil {
			assert.NotEmpty(t, token.AccessToken+token.GovToken)
		}
	})
}
