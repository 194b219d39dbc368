package sandbox_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/command"
	sandboxcmd "terraform-provider-subscriptions/internal/command/sandbox"
	"terraform-provider-subscriptions/internal/sandbox"
)

const savedAdministrators = `[
  {"id": "OID:/citrix/1", "user_id": "1", "type": "AdministratorUser", "provider_type": "CitrixSts", "email": "ops@example.com",
   "access_type": "Full", "status": "active", "is_caller": true, "created_at": "2026-03-01T08:00:00Z", "policies": null},
  {"id": "OID:/google/2", "user_id": null, "type": "AdministratorUser", "provider_type": "Google", "email": "night@example.com",
   "access_type": "Custom", "status": "active", "is_caller": false, "policies": [
     {"name": "Équipe", "service_name": "XenDesktop", "scopes": ["Malmö"]},
     {"name": "auditor", "service_name": "WEM", "scopes": []}]}
]
`

func copyOf(t *testing.T, administrators string) *sandbox.Sandbox {
	t.Helper()
	policies, err := sandboxcmd.ReadPolicies(policiesFile(t, savedPolicies))
	require.NoError(t, err)
	customer, err := sandboxcmd.ReadAdministrators(policiesFile(t, administrators), policies)
	require.NoError(t, err)
	return apitest.Start(t, sandbox.Options{Policies: policies, Copies: []sandbox.Copy{*customer}})
}

func TestAdministrators_areReadAsAnyShellSavesThem(t *testing.T) {
	t.Parallel()
	for _, as := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		client := apitest.Administrators(copyOf(t, savedAs(t, as, strings.ReplaceAll(savedAdministrators, "\n", "\r\n"))))
		rows, err := client.AllRowsWithGuessedStatus(t.Context())
		require.NoError(t, err)
		require.Len(t, rows, 2)
		access, err := client.ReadAccess(t.Context(), rows[1].Person)
		require.NoError(t, err)
		assert.Equal(t, []policy.Entry{
			{Name: "Équipe", Service: new("XenDesktop"), Scopes: []string{"Malmö"}},
			{Name: "auditor", Service: new("WEM"), Scopes: []string{}},
		}, policy.Granted(access.Policies))
	}
}

func TestAdministrators_theCallerIsWhoTheFileSays(t *testing.T) {
	t.Parallel()
	for isCaller, want := range map[string]string{`"is_caller": true,`: "^1$", `"is_caller": null,`: "^$", `"is_caller": false,`: "^.{20,}$", "": "^.{20,}$"} {
		box := copyOf(t, strings.Replace(savedAdministrators, `"is_caller": true,`, isCaller, 1))
		client := apitest.Administrators(box)
		caller, err := client.CallerID(t.Context())
		require.NoError(t, err)
		assert.Regexp(t, want, caller, isCaller)
		assert.Len(t, box.Administrators(), 2, isCaller)
		catalogue, err := client.Catalogue(t.Context())
		require.NoError(t, err)
		assert.Len(t, catalogue, 2, isCaller)
	}
}

func TestAdministrators_everyScopeMeansAllScopesSelected(t *testing.T) {
	t.Parallel()
	for scopes, want := range map[string][]string{`"All", "Europe", "São Paulo"`: {"R-cloud"}, `"All", "Europe"`: nil} {
		customer, err := sandboxcmd.ReadAdministrators(policiesFile(t, `[{"id": "1", "status": "active", "policies": [
			{"name": "Cloud Administrator", "service_name": "XenDesktop", "scopes": [`+scopes+`]}]}]`), nil)
		require.NoError(t, err)
		assert.Equal(t, want, customer.Administrators[0].AllScopes)
	}
}

func TestAdministrators_anyRowIsListedAsItWasSaved(t *testing.T) {
	property.Check(t, 100, func(r *rapid.T) {
		pick := func(label string, values ...string) string { return rapid.SampledFrom(values).Draw(r, label) }
		want := admin.Row{
			Person: admin.Person{
				UcOid: "OID:/x/" + pick("id", "a", "B"), UserID: pick("user ID", "", "7"), Email: pick("email", "", "A+b@Example.com"),
				Type: pick("type", citrix.User, citrix.Group, "ServicePrincipal"), ProviderType: pick("provider", citrix.CitrixSts, citrix.AzureAd, citrix.Google, "Okta", ""),
				ExternalProviderID: pick("directory", "", "C0Ab"), ExternalUserID: pick("account", "", "S-1-5"),
				MergedProviderTypes: rapid.SampledFrom([][]string{nil, {citrix.AzureAd}}).Draw(r, "merged"),
				DisplayName:         rapid.String().Draw(r, "name"), Status: pick("status", admin.Active, admin.Pending, admin.Expired),
			},
			FirstName: rapid.String().Draw(r, "first"), LastName: rapid.String().Draw(r, "last"),
			AccessType: pick("access", citrix.Full, citrix.Custom, "Reinvite"),
			UpdatedAt:  time.Unix(rapid.Int64Range(0, 1<<32).Draw(r, "updated"), 0).UTC(),
		}
		if want.IsActive() && want.Type == citrix.User && want.ProviderType != citrix.Google {
			want.UserID = "7"
		}
		saved, err := json.Marshal([]map[string]any{{
			"id": want.UcOid, "user_id": want.UserID, "email": want.Email, "type": want.Type, "provider_type": want.ProviderType,
			"external_provider_id": want.ExternalProviderID, "external_user_id": want.ExternalUserID, "merged_provider_types": want.MergedProviderTypes,
			"first_name": want.FirstName, "last_name": want.LastName, "display_name": want.DisplayName, "access_type": want.AccessType,
			"status": want.Status, "created_at": nil, "updated_at": want.UpdatedAt, "policies": []string{},
		}})
		require.NoError(r, err)
		rows, err := apitest.Administrators(copyOf(t, string(saved))).AllRows(t.Context())
		require.NoError(r, err)
		assert.Equal(r, []admin.Row{want}, rows)
	})
}

func TestAdministrators_aBadFileIsRefusedWithInstructions(t *testing.T) {
	t.Parallel()
	refused := func(reason string, flags ...string) {
		var stdout, stderr strings.Builder
		code := command.Run(t.Context(), append(append([]string{"sandbox"}, flags...), "--", "echo", "ran"), command.Process{Stdout: &stdout, Stderr: &stderr})
		assert.Equal(t, 1, code, reason)
		assert.Empty(t, stdout.String(), reason)
		assert.Contains(t, stderr.String(), reason)
		assert.Contains(t, stderr.String(), "terraform output -json policies > policies.json", reason)
	}
	policies, administrators := policiesFile(t, savedPolicies), policiesFile(t, savedAdministrators)
	refused("readable file", "--administrators", "")
	refused("so --policies is needed too", "--administrators", administrators)
	refused("belongs to --administrators", "--policies", administrators, "--administrators", policies)

	changed := func(old, replacement string) string { return strings.Replace(savedAdministrators, old, replacement, 1) }
	for content, reason := range map[string]string{
		"[]":          "not a list of administrators",
		"[null]":      "administrator 1 (no name) has the status",
		savedPolicies: "belongs to --policies",
		`{"administrators": {"value": ` + savedAdministrators + `}}`: "no output's name",
		savedAdministrators[:100]:                                    "not JSON",
		savedAs(t, charmap.Windows1252, savedAdministrators):         "neither UTF-8 nor UTF-16",

		changed(`"Full"`, `"Custom"`):                "(ops@example.com) has Custom access but no policies",
		changed("Équipe", "Nuit"):                    `policy "Nuit" of the service "XenDesktop", which the file of --policies lacks`,
		changed("Malmö", "Lund"):                     `scope "Lund" of the policy "Équipe", which the file of --policies lacks`,
		changed("WEM", "XenDesktop"):                 `holds the policy "auditor" twice`,
		changed("OID:/google/2", "OID:/citrix/1"):    "repeats the id",
		changed(`"user_id": "1"`, `"user_id": 1`):    "user_id cannot be a JSON number",
		changed(`"user_id": "1"`, `"user_id": null`): "has no user_id",
		changed("2026-03-01T08:00:00Z", "1/3/2026"):  `created_at "1/3/2026"`,
		changed("false", "true"):                     "so has someone else",
		changed("false", `"no"`):                     "not true, false or null",
	} {
		refused(reason, "--policies", policies, "--administrators", policiesFile(t, content))
	}
}
