package sandbox_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-subscriptions/internal/command"
	sandboxcmd "terraform-provider-subscriptions/internal/command/sandbox"
	"terraform-provider-subscriptions/internal/sandbox"
)

const savedPolicies = `[
  {"display_name": null, "name": "auditor", "scopes": [], "service_name": "WEM"},
  {"display_name": "Équipe", "name": "auditor", "scopes": [{"display_name": "Malmö", "name": "s1"}], "service_name": "XenDesktop"}
]
`

func policiesFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "policies.json")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func savedAs(t *testing.T, as encoding.Encoding, text string) string {
	t.Helper()
	content, err := as.NewEncoder().String(text)
	require.NoError(t, err)
	return content
}

func TestPolicies_areReadAsAnyShellSavesThem(t *testing.T) {
	t.Parallel()
	want := []sandbox.Policy{
		{Name: "auditor", Service: "WEM"},
		{Name: "auditor", Service: "XenDesktop", DisplayName: "Équipe", Scopes: []sandbox.Scope{{Name: "s1", DisplayName: "Malmö"}}},
	}
	for name, as := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-8 with a mark": unicode.UTF8BOM,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", ""} {
			policies, err := sandboxcmd.ReadPolicies(policiesFile(t, savedAs(t, as, strings.ReplaceAll(savedPolicies, "\n", lineEnd))))
			require.NoError(t, err, "%s, %q", name, lineEnd)
			assert.Equal(t, want, policies, "%s, %q", name, lineEnd)
		}
	}
}

func TestPolicies_aBadFileIsRefusedWithInstructions(t *testing.T) {
	t.Parallel()
	refused := func(path, reason string) {
		var stdout, stderr strings.Builder
		code := command.Run(t.Context(), []string{"sandbox", "--policies", path, "--", "echo", "ran"}, command.Process{Stdout: &stdout, Stderr: &stderr})
		assert.Equal(t, 1, code, reason)
		assert.Empty(t, stdout.String(), reason)
		assert.Contains(t, stderr.String(), reason)
		assert.Contains(t, stderr.String(), "terraform output -json policies > policies.json", reason)
	}
	refused("", "readable file")
	refused(t.TempDir(), "readable file")
	refused(filepath.Join(t.TempDir(), "missing.json"), "no such file")

	for content, reason := range map[string]string{
		"":     "not a list of policies",
		"null": "not a list of policies",
		"[]":   "not a list of policies",
		`{"policies": {"value": ` + savedPolicies + `}}`: "not a list of policies",
		`["domains"]`:                        "not a list of policies",
		`tolist([{ "name" = "domains" }])`:   "not JSON",
		savedPolicies[:len(savedPolicies)/2]: "not JSON",
		savedPolicies + savedPolicies:        "not JSON",

		savedAs(t, charmap.Windows1252, savedPolicies):           "neither UTF-8 nor UTF-16",
		strings.Replace(savedPolicies, `"s1"`, "null", 1):        "policy 2 lacks",
		strings.Replace(savedPolicies, "service_name", "svc", 1): "policy 1 lacks",
		strings.Replace(savedPolicies, "WEM", "XenDesktop", 1):   `"auditor" is in the file twice`,
	} {
		refused(policiesFile(t, content), reason)
	}
}

func TestPolicies_areLimitedTo16MiB(t *testing.T) {
	t.Parallel()
	full := strings.Repeat(" ", 16<<20-len(savedPolicies)) + savedPolicies
	policies, err := sandboxcmd.ReadPolicies(policiesFile(t, full))
	require.NoError(t, err)
	assert.Len(t, policies, 2)

	_, err = sandboxcmd.ReadPolicies(policiesFile(t, full+" "))
	assert.EqualError(t, err, "the file is over the limit of 16 MiB")
}
