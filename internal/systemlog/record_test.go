package systemlog

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/mask"
)

func TestInLocale_fallsBackOnLanguageThenEnglish(t *testing.T) {
	messages := map[string]rest.Text{"en-US": "en", "de-DE": "de", "pt-BR": "br", "pt-PT": "pt", "fr-FR": ""}
	for locale, wanted := range map[string]string{"": "en", "de-DE": "de", "DE": "de", "de_AT": "de", "pt-pt": "pt", "fr-FR": "en", "d": "en"} {
		assert.Equal(t, wanted, inLocale(messages, locale), locale)
	}
}

func TestDetailsOf_masksAnAuthHeaderWhereverItIs(t *testing.T) {
	t.Parallel()
	for changes, want := range map[string]map[string]rest.Text{
		`{"AuthHeaders": "Basic s3cret", "Url": "u"}`:             {"AuthHeaders": mask.Hidden, "Url": "u"},
		`{"authHeaders": {"Authorization": "s3cret"}}`:            {"authHeaders": mask.Hidden},
		`{"Webhook.auth_header": "s3cret"}`:                       {"Webhook.auth_header": mask.Hidden},
		`{"Webhook": {"authHeaders": "s3cret"}}`:                  {"Webhook": mask.Hidden},
		`{"Webhook": "{\"AuthHeaders\":\"s3cret\"}"}`:             {"Webhook": mask.Hidden},
		`{"AuthHeaders": null, "Changed": "AuthHeaders and Url"}`: {"AuthHeaders": "", "Changed": "AuthHeaders and Url"},
	} {
		raw := citrix.TextMap{RawMessage: []byte(changes)}
		details := DetailsOf(citrix.Record{BeforeChanges: raw, AfterChanges: raw}, "")
		assert.Equal(t, want, details.BeforeChanges)
		assert.Equal(t, want, details.AfterChanges)
	}

	details := DetailsOf(citrix.Record{
		BeforeChanges: citrix.TextMap{RawMessage: []byte(`{"AuthHeaders": "Basic old"}`)},
		AfterChanges:  citrix.TextMap{RawMessage: []byte(`{"AuthHeaders": "Basic older"}`)},
		Message:       citrix.TextMap{RawMessage: []byte(`{"en-US": "From Basic old to Basic older"}`)},
	}, "")
	assert.Equal(t, "From ******** to ********", details.Message)
}

func TestDetailsOf_masksTheURLOfAWebhookAlone(t *testing.T) {
	t.Parallel()
	const url, masked = "https://hooks.example.com/SECRET", "https://hooks.example.com/********"
	for _, c := range []struct{ eventType, otherChange, want string }{
		{"platform/subscription/create", "AuthHeaders", masked},
		{"platform/webhook/create", "Name", masked},
		{"platform/workspace/update", "Name", url},
	} {
		record := citrix.Record{
			EventType: c.eventType, TargetDisplayName: url,
			AfterChanges: citrix.TextMap{RawMessage: []byte(`{"Url": "` + url + `", "` + c.otherChange + `": "Basic x"}`)},
			Message:      citrix.TextMap{RawMessage: []byte(`{"en-US": "` + url + `"}`)},
		}
		details := DetailsOf(record, "")
		assert.Equal(t, []string{c.want, c.want, c.want}, []string{string(details.AfterChanges["Url"]), details.Message, details.TargetDisplayName}, c.eventType)

		hashed := DetailsToHash(record)
		assert.EqualValues(t, url, hashed.AfterChanges["Url"], "a stored cursor would no longer know the record")
	}
}

func TestDetailsOf_givesWhatCanBeReadOfAnOddRecord(t *testing.T) {
	t.Parallel()
	const at = "2026-03-01T00:00:00.0000000Z"
	type changes = map[string]rest.Text
	for _, c := range []struct {
		field, value string
		want         Details
	}{
		{"afterChanges", `""`, Details{Timestamp: at}},
		{"afterChanges", `[]`, Details{Timestamp: at}},
		{"afterChanges", `[1]`, Details{Timestamp: at, AfterChanges: changes{"value": "[1]"}}},
		{"afterChanges", `"{\"A\": 1}"`, Details{Timestamp: at, AfterChanges: changes{"A": "1"}}},
		{"beforeChanges", `[["AuthHeaders", "s3cret"]]`, Details{Timestamp: at, BeforeChanges: changes{"value": mask.Hidden}}},
		{"message", `"hello"`, Details{Timestamp: at, Message: "hello"}},
		{"targetDisplayName", `7`, Details{Timestamp: at, TargetDisplayName: "7"}},
		{"utcTimestamp", `"soon"`, Details{}},
		{"utcTimestamp", `{}`, Details{}},
	} {
		var record citrix.Record
		require.NoError(t, json.Unmarshal([]byte(`{"utcTimestamp": "`+at+`", "`+c.field+`": `+c.value+`, "recordId": "r"}`), &record))
		details := DetailsOf(record, "")
		assert.Equal(t, c.want, details, c.value)

		filter, err := NewFilter(t.Context(), nil, nil, FilterOptions{})
		require.NoError(t, err)
		assert.True(t, filter.Match(&record))
		assert.Equal(t, []Warning{{Kind: OddShape, Fields: []string{c.field}, Example: `the record "r"`}}, filter.Warnings())
	}
}
