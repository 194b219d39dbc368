package acceptance

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestExport_importsEveryoneWithNoChange(t *testing.T) {
	t.Parallel()
	const group = "AdministratorGroup"
	auditor := sandbox.Grants{"licensing": nil, "domains": nil}
	for _, format := range []string{"xlsx", "csv"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewWithBinaryOn(t, apitest.Start(t, sandbox.Options{Customers: []string{"acme", "7globex"}, Behaviour: sandbox.Behaviour{
				CallerIsServicePrincipal: true, Assumptions: sandbox.Assumptions{UnfamiliarRows: true},
			}}))
			for _, administrator := range []sandbox.Administrator{
				{Email: "ann.lee@example.com", DisplayName: `=HYPERLINK("x")`, AccessType: "Custom", Grants: auditor},
				{Email: "ann-lee@example.com", DisplayName: "Lee; Zoë\n${path.cwd}", AccessType: "Custom", Grants: auditor},
				{Email: "ann-lee@example.com", Pending: true},
				{Email: "+ops@example.com", Pending: true, ExternalProviderID: "citrix"},
				{Email: "ann.lee@example.com", DisplayName: "#N/A", ProviderType: "Google", ExternalProviderID: "C01", ExternalUserID: "123456789012345678901"},
				{Type: group, ProviderType: "Ad", Email: "list@example.com", ExternalProviderID: "corp", ExternalUserID: "S-1-5", DisplayName: "運用",
					AccessType: "Custom", Grants: sandbox.Grants{"wem-read-only": nil, "R-read-only": nil}, AllScopes: []string{"R-read-only"}},
				{Email: "hidden@example.com", Pending: true, AccessType: "Custom", Grants: auditor},
				{Email: "expired@example.com", Pending: true, Expired: true},
				{Email: "nothing@example.com", AccessType: "Custom"},
			} {
				w.Box.AddAdministrator(administrator)
			}
			globex := w.Box.Customer("7globex")
			globex.AddAdministrator(sandbox.Administrator{Email: "Ann.Lee@example.com", AccessType: "Custom", Grants: auditor})
			globex.AddAdministrator(sandbox.Administrator{Email: "ann-lee@example.com", DisplayName: "Zoë"})

			w.Dir = filepath.Join(w.Dir, "exported")
			var output bytes.Buffer
			process := command.Process{Stdout: &output, Stderr: &output}
			for name, value := range w.Env {
				process.Environ = append(process.Environ, name+"="+value)
			}
			require.Zero(t, command.Run(t.Context(), []string{"export", "--all-customers", "--format", format, w.Dir}, process), output.String())
			for _, name := range []string{"hidden@example.com", "expired@example.com", "nothing@example.com", "okta@example.com", "Backups", "ann-lee@example.com (invitation)"} {
				assert.Contains(t, output.String(), name)
			}
			for _, args := range [][]string{{"get"}, {"fmt", "-check", "-diff", "-recursive"}} {
				printed, err := w.Command(args...).CombinedOutput()
				require.NoError(t, err, "%s", printed)
			}

			applied := w.Run("apply").Succeeds()
			assert.Empty(t, applied.Actions)
			assert.Contains(t, applied.Output, "9 to import, 0 to add, 0 to change, 0 to destroy")
			require.NoError(t, os.Remove(filepath.Join(w.Dir, "imports.tf")))

			// Those who were left out are allowed already.
			w.Env["TF_VAR_exclusive"] = "true"
			assert.NotContains(t, w.Apply().Warnings, "remove")
			assert.Zero(t, w.Box.Writes()+globex.Writes())
		})
	}
}
