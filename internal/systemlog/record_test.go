package systemlog

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/rest"
)

func TestInLocale_fallsBackOnLanguageThenEnglish(t *testing.T) {
	messages := map[string]rest.Text{"en-US": "en", "de-DE": "de", "pt-BR": "br", "pt-PT": "pt", "fr-FR": ""}
	for locale, wanted := range map[string]string{"": "en", "de-DE": "de", "DE": "de", "de_AT": "de", "pt-pt": "pt", "fr-FR": "en", "d": "en"} {
		assert.Equal(t, wanted, inLocale(messages, locale), locale)
	}
}
