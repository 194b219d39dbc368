package settings_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/settings"
)

const (
	entries     = "CITRIX_CREDENTIALS"
	entriesFile = "CITRIX_CREDENTIALS_FILE"
	principal   = `"client_id": "HIDDEN-1", "client_secret": "HIDDEN-2"`
)

func acmeClient(block, variables values) (*citrix.Client, []settings.Warning, *settings.Problem) {
	explicit := values{"customer_id": "acme"}
	maps.Copy(explicit, block)
	return settings.Citrix().Client(explicit, func(name string) string { return variables[name] }, rest.Options{Timeout: time.Minute, Clock: rest.SystemClock{}})
}

func TestEntries_comeAfterTheBlockAndBeforeTheVariables(t *testing.T) {
	t.Parallel()
	box := apitest.Start(t, sandbox.Options{Customers: []string{"globex", "acme"}})
	const wrong = `{"acme": {"client_id": "wrong", "client_secret": "wrong"}}`
	signIn := func(block, variables values) error {
		env := box.Env()
		maps.Copy(env, variables)
		client, warnings, problem := acmeClient(block, env)
		require.Nil(t, problem)
		assert.Empty(t, warnings)
		_, err := client.Token(t.Context())
		return err
	}
	assert.NoError(t, signIn(nil, values{"CITRIX_CLIENT_ID": "wrong", "CITRIX_CLIENT_SECRET": "wrong", "CITRIX_ACCESS_TOKEN": "wrong"}))
	assert.NoError(t, signIn(values{"client_id": sandbox.ClientID, "client_secret": box.Secrets.Citrix}, values{entries: wrong}))
	assert.NoError(t, signIn(values{"client_id": sandbox.ClientID}, nil), "half in the block")
	assert.NoError(t, signIn(values{"client_secret": box.Secrets.Citrix}, nil), "the other half")
	assert.NoError(t, signIn(nil, values{entries: `{"globex": 1}`}), "no entry, and a fault in another's")
	assert.NoError(t, signIn(nil, values{entries: `{"acme": {"environment": "eu"}}`}), "an entry with no credential")

	assert.Contains(t, diagnose.Explain(signIn(nil, values{entries: wrong})), `of the entry for "acme" in CITRIX_CREDENTIALS`)
	assert.NotContains(t, diagnose.Explain(signIn(values{"client_secret": "wrong"}, nil)), "entry")
}

func TestEntries_variablesDoNotMoveACustomerThatSaysWhereItIs(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		member, variable, url, wanted string
		warnings                      int
	}{
		{`"environment": "Japan"`, "CITRIX_API_URL", "https://other.example.com", "https://api.citrixcloud.jp", 1},
		{`"api_url": "https://own.example.com/"`, "CITRIX_SIGN_IN_URL", "https://other.example.com", "https://own.example.com", 1},
		{`"environment": "japan"`, "CITRIX_API_URL", "http://127.0.0.1:1", "http://127.0.0.1:1", 0},
		{`"api_url": "https://own.example.com"`, "CITRIX_API_URL", "http://127.0.0.1:1", "https://own.example.com", 1},
		{`"log_url": null`, "CITRIX_API_URL", "https://other.example.com", "https://other.example.com", 0},
	} {
		client, warnings, problem := acmeClient(nil, values{entries: `{"ACME": {` + principal + `, ` + c.member + `}}`, c.variable: c.url})
		require.Nil(t, problem, c)
		assert.Equal(t, c.wanted, client.Environment().SignInURL, c)
		assert.Len(t, warnings, c.warnings, c)
	}
}

func TestEntries_mistakesAreNamedAndQuoteNoValue(t *testing.T) {
	t.Parallel()
	acme := func(members string) string { return `{"acme": {` + members + `}}` }
	for text, wanted := range map[string]string{
		"{\n\"acme\": HIDDEN}":                          "CITRIX_CREDENTIALS is not valid JSON at line 2, column 9",
		acme(principal) + "HIDDEN":                      "is not valid JSON",
		`["HIDDEN"]`:                                    "is not a JSON object",
		`{` + principal + `}`:                           "under no customer ID",
		`{"acme": "HIDDEN"}`:                            `The entry for "acme" in CITRIX_CREDENTIALS is not an object`,
		`{"acme": {}, "Acme": {}}`:                      "is there twice",
		`{"globex": {}, "initech": {}}`:                 `add an entry for "acme" in CITRIX_CREDENTIALS, which has globex, initech`,
		acme(`"clientSecret": "HIDDEN"`):                "client_secret",
		acme(`"HIDDEN-1": "HIDDEN-2"`):                  "has an unknown member.",
		acme(`"client_id": ["HIDDEN"]`):                 "client_id that is not a string",
		acme(`"client_id": "HIDDEN"`):                   "no value for client_secret",
		acme(`"client_secret": " "`):                    "no value for client_secret",
		acme(`"client_secret": "HIDDEN"`):               "no value for client_id",
		acme(principal + `, "client_id": "HIDDEN"`):     "client_id twice",
		acme(principal + `, "customer_id": "HIDDEN"`):   "of another customer",
		acme(principal + `, "environment": "HIDDEN"`):   "environment must be",
		acme(principal + `, "api_url": "ftp://HIDDEN"`): "api_url must be https",
		acme(principal + `, "access_token": "HIDDEN"`):  "client_secret and access_token are both set",
	} {
		_, _, problem := acmeClient(nil, values{entries: text, "CITRIX_CLIENT_ID": "of another customer"})
		require.NotNil(t, problem, text)
		assert.Contains(t, diagnose.Settings(problem), wanted)
		assert.NotContains(t, diagnose.Settings(problem), "HIDDEN")
	}
}

func TestEntries_comeFromAFile(t *testing.T) {
	t.Parallel()
	path, text := filepath.Join(t.TempDir(), "credentials.json"), "{\r\n\"acme\": {"+principal+"}\r\n}\r\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	for _, content := range []string{text, "\ufeff" + text, utf16} {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		_, _, problem := acmeClient(nil, values{entriesFile: path})
		assert.Nil(t, problem)
	}
	for wanted, variables := range map[string]values{"are both set": {entries: text, entriesFile: path}, "_FILE cannot be read": {entriesFile: text}} {
		_, _, problem := acmeClient(nil, variables)
		require.NotNil(t, problem, wanted)
		assert.Contains(t, diagnose.Settings(problem), wanted)
		assert.NotContains(t, diagnose.Settings(problem), "HIDDEN")
	}
}

func TestEntries_damagedJSONShowsNoSecret(t *testing.T) {
	property.Check(t, 500, func(t *rapid.T) {
		secret := "HIDDEN" + rapid.String().Draw(t, "secret")
		whole, err := json.Marshal(map[string]values{"acme": {"client_id": "id", "client_secret": secret}})
		require.NoError(t, err)
		start := rapid.IntRange(0, len(whole)).Draw(t, "start")
		end := rapid.IntRange(start, len(whole)).Draw(t, "end")
		text := string(whole[:start]) + rapid.SampledFrom([]string{"", `"`, ",", "{", "}", `":"`}).Draw(t, "inserted") + string(whole[end:])
		// What stands first is a customer ID, which may be shown.
		if _, _, problem := acmeClient(nil, values{entries: text}); problem != nil && strings.HasPrefix(text, `{"acme"`) {
			assert.NotContains(t, diagnose.Settings(problem), "HIDDEN")
		}
	})
}
