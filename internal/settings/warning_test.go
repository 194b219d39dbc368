package settings_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/settings"
)

// summariesOf returns the warnings about a block, beside variables that are laid over a secret and its IDs.
func summariesOf[C any](t *testing.T, vendor settings.Vendor[C], block, variables values) (summaries []string) {
	t.Helper()
	env := values{
		"CITRIX_CUSTOMER_ID": "acme", "CITRIX_CLIENT_ID": "id", "CITRIX_CLIENT_SECRET": "hidden",
		"PARTNER_CENTER_TENANT_ID": "contoso", "PARTNER_CENTER_CLIENT_ID": "id", "PARTNER_CENTER_CLIENT_SECRET": "hidden",
	}
	maps.Copy(env, variables)
	_, warnings, problem := vendor.Client(block, func(name string) string { return env[name] }, rest.Options{})
	require.Nil(t, problem)
	for _, warning := range warnings {
		summary, detail := diagnose.Wording().Warning(warning)
		assert.NotContains(t, summary+detail, "hidden")
		assert.Regexp(t, `^[A-Z]`, detail, "%s gives its reason", summary)
		summaries = append(summaries, summary)
	}
	return summaries
}

func TestClient_warnsOfASettingThatMayNotDoWhatWasMeant(t *testing.T) {
	t.Parallel()
	const gateway, local = "https://gateway.example.com", "http://127.0.0.1:1"
	for wanted, c := range map[string]struct{ block, variables values }{
		`citrix.customer_id is empty, so "acme" from CITRIX_CUSTOMER_ID is used`:                {block: values{"customer_id": ""}},
		`partner_center.tenant_id is empty, so "contoso" from PARTNER_CENTER_TENANT_ID is used`: {block: values{"tenant_id": " \n"}},

		"citrix.webhooks_url is empty, so the default is used":     {block: values{"webhooks_url": ""}},
		"citrix.log_url overrides CITRIX_LOG_URL":                  {values{"log_url": gateway}, values{"CITRIX_LOG_URL": local}},
		"CITRIX_CLIENT_ID has no effect":                           {nil, values{"CITRIX_CLIENT_SECRET": "", "CITRIX_ACCESS_TOKEN": "hidden"}},
		"CITRIX_ENVIRONMENT has no effect":                         {nil, values{"CITRIX_ENVIRONMENT": "eu", "CITRIX_API_URL": gateway, "CITRIX_WEBHOOKS_URL": gateway}},
		"partner_center.client_certificate_password has no effect": {block: values{"client_certificate_password": "hidden"}},
		"PARTNER_CENTER_ADO_SERVICE_CONNECTION_ID has no effect":   {nil, values{"PARTNER_CENTER_ADO_SERVICE_CONNECTION_ID": "a"}},
		"partner_center.oidc_token is empty, so PARTNER_CENTER_OIDC_TOKEN is used": {
			values{"oidc_token": ""}, values{"PARTNER_CENTER_CLIENT_SECRET": "", "PARTNER_CENTER_OIDC_TOKEN": "hidden"},
		},
	} {
		found := append(summariesOf(t, settings.Citrix(), c.block, c.variables), summariesOf(t, settings.PartnerCenter(), c.block, c.variables)...)
		assert.Equal(t, []string{wanted}, found)
	}
}

func TestClient_isSilentAboutWhatIsOrdinary(t *testing.T) {
	t.Parallel()
	exportedEmpty := values{}
	for _, name := range settings.Variables() {
		exportedEmpty[name] = ""
	}
	for name, c := range map[string]struct{ block, variables values }{
		"variables alone":          {},
		"an alias":                 {block: values{"customer_id": "b", "tenant_id": "b", "client_id": "b", "client_secret": "b"}},
		"an alias with a token":    {block: values{"access_token": "b"}},
		"an unused credential":     {block: values{"access_token": "", "client_certificate_password": ""}},
		"empty variables":          {values{"customer_id": "b", "tenant_id": "b", "access_token": "b"}, exportedEmpty},
		"a region under a sandbox": {nil, values{"CITRIX_ENVIRONMENT": "eu", "CITRIX_API_URL": "http://127.0.0.1:1", "CITRIX_WEBHOOKS_URL": "http://127.0.0.1:1"}},
	} {
		assert.Empty(t, summariesOf(t, settings.Citrix(), c.block, c.variables), name)
		assert.Empty(t, summariesOf(t, settings.PartnerCenter(), c.block, c.variables), name)
	}
}

func TestMisspellings_areNamesCloseToAKnownOne(t *testing.T) {
	t.Parallel()
	for name, wanted := range (values{
		"CITRIX_ENVIRONMNT": "Did you mean CITRIX_ENVIRONMENT?", "citrix_api_url": "Did you mean CITRIX_API_URL?",
		"CITRIX_SIGNIN_URL": "Did you mean CITRIX_SIGN_IN_URL?", "PARTNERCENTER_TENANT_ID": "Did you mean PARTNER_CENTER_TENANT_ID?",
		"CITRIX_SECRET":                          "Did you mean CITRIX_CLIENT_SECRET?",
		"PARTNER_CENTER_OIDC_TOKEN_PATH":         "Did you mean PARTNER_CENTER_OIDC_TOKEN_FILE?",
		"PARTNER_CENTER_CLIENT_CERTIFICATE_FILE": "Did you mean PARTNER_CENTER_CLIENT_CERTIFICATE_PATH?",
		"CITRIX_CLIENT_SECRET_FILE":              "This setting cannot come from a file. Put the file's content in CITRIX_CLIENT_SECRET.",

		"CITRIX_CLIENT_ID": "", "CITRIX_HOSTNAME": "", "CITRIX_DISABLE_SSL_VERIFICATION": "", "CITRIX_CLIENT_ID_EU": "", "PATH": "",
	}) {
		unset := func(string) string { return "" }
		var found string
		for _, misspelling := range settings.CheckVariables([]string{name + "=a"}, settings.Variables(), unset) {
			found += misspelling.Detail
		}
		assert.Equal(t, wanted, found, name)
		assert.Empty(t, settings.CheckVariables([]string{name + "="}, settings.Variables(), unset), name)
		assert.Empty(t, settings.CheckVariables([]string{name + "=a"}, settings.Variables(), func(string) string { return "a" }), name)
	}
}

func TestCheckVariables_namesEachBlankVariableThatChoosesAHost(t *testing.T) {
	t.Parallel()
	var environ, named []string
	for _, name := range settings.Variables() {
		environ = append(environ, name+"= ")
	}
	blank := func(string) string { return " " }
	for _, warning := range settings.CheckVariables(environ, settings.Variables(), blank) {
		named = append(named, strings.TrimSuffix(warning.Summary, " is empty, so it is ignored"))
	}
	assert.Equal(t, []string{
		"CITRIX_ENVIRONMENT", "CITRIX_API_URL", "CITRIX_SIGN_IN_URL", "CITRIX_LOG_URL", "CITRIX_WEBHOOKS_URL",
		"PARTNER_CENTER_ENVIRONMENT", "PARTNER_CENTER_API_URL", "PARTNER_CENTER_AUTHORITY_URL",
	}, named)
	assert.Empty(t, settings.CheckVariables(nil, settings.Variables(), blank), "unset")
	assert.Empty(t, settings.CheckVariables(environ, settings.Variables(), func(string) string { return "a" }), "set again later")
}
