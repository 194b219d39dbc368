package systemlog

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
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
		`{"AuthHeaders": "Basic s3cret", "Url": "u"}`:             {"AuthHeaders": maskedValue, "Url": "u"},
		`{"authHeaders": {"Authorization": "s3cret"}}`:            {"authHeaders": maskedValue},
		`{"Webhook.auth_header": "s3cret"}`:                       {"Webhook.auth_header": maskedValue},
		`{"Webhook": {"authHeaders": "s3cret"}}`:                  {"Webhook": maskedValue},
		`{"Webhook": "{\"AuthHeaders\":\"s3cret\"}"}`:             {"Webhook": maskedValue},
		`{"AuthHeaders": null, "Changed": "AuthHeaders and Url"}`: {"AuthHeaders": "", "Changed": "AuthHeaders and Url"},
	} {
		raw := citrix.TextMap{RawMessage: []byte(changes)}
		details, err := DetailsOf(citrix.Record{BeforeChanges: raw, AfterChanges: raw}, "")
		require.NoError(t, err)
		assert.Equal(t, want, details.BeforeChanges)
		assert.Equal(t, want, details.AfterChanges)
	}

	details, err := DetailsOf(citrix.Record{
		BeforeChanges: citrix.TextMap{RawMessage: []byte(`{"AuthHeaders": "Basic old"}`)},
		AfterChanges:  citrix.TextMap{RawMessage: []byte(`{"AuthHeaders": "Basic older"}`)},
		Message:       citrix.TextMap{RawMessage: []byte(`{"en-US": "From Basic old to Basic older"}`)},
	}, "")
	require.NoError(t, err)
	assert.Equal(t, "From ******** to ********", details.Message)
}
