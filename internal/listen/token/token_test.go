package token_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/listen/token"
)

const key = "0123456789abcdef0123456789abcdef"

// The hash is from: printf /citrix/acme | openssl dgst -sha256 -hmac KEY.
func TestMake_neverChanges(t *testing.T) {
	t.Parallel()
	assert.Equal(t, "acme.175d6023252bd41261bdf224c0d3f707e2f98fc1a066c4fa20802ae41ce2bd32", token.Make(key, "/citrix/acme"))
}

func TestParseSource_takesAnyLetterCaseAndNeverQuotesWhatItRefuses(t *testing.T) {
	t.Parallel()
	source, err := token.ParseSource(" /Partner-Center/EMEA.1\n")
	require.NoError(t, err)
	assert.Equal(t, "/partner-center/emea.1", source)
	for _, text := range []string{key, "acme", "citrix/acme", "/citrix/a/b", "/citrix/a b", "/citrix/..", "/github/acme", "/citrix/" + strings.Repeat("a", 129)} {
		_, err := token.ParseSource(text)
		require.ErrorContains(t, err, "/citrix/CUSTOMER", text)
		assert.NotContains(t, err.Error(), text)
	}
}

func TestSender_takesATokenForItsOwnSourceAlone(t *testing.T) {
	t.Parallel()
	routes, names := rapid.SampledFrom([]string{"/citrix", "/partner-center", "/teamdrive"}), rapid.StringMatching(`[ab0][ab0._-]{0,2}`)
	property.Check(t, 1000, func(t *rapid.T) {
		route, name := routes.Draw(t, "route"), names.Draw(t, "name")
		otherRoute, otherName := routes.Draw(t, "other route"), names.Draw(t, "other name")
		made := token.Make(key, route+"/"+name)

		sender, ok := token.Sender([]string{strings.ToUpper(key), key}, otherRoute, otherName+strings.TrimPrefix(made, name))
		assert.Equal(t, route == otherRoute && name == otherName, ok)
		if ok {
			assert.Equal(t, name, sender)
		}
		_, ok = token.Sender([]string{strings.ToUpper(key)}, route, made)
		assert.False(t, ok, "under another key")
		_, ok = token.Sender([]string{key}, route, made[:rapid.IntRange(0, len(made)-1).Draw(t, "length")])
		assert.False(t, ok, "cut short")
	})
}
