package acceptance

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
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
			globex.AddAdministrator(sandbox.Administrator{Email: "failed@example.com", DisplayName: "Err:502"})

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
			assert.Contains(t, applied.Output, "10 to import, 0 to add, 0 to change, 0 to destroy")
			require.NoError(t, os.Remove(filepath.Join(w.Dir, "imports.tf")))

			// Those who were left out are allowed already.
			w.Env["TF_VAR_exclusive"] = "true"
			assert.NotContains(t, w.Apply().Warnings, "remove")
			assert.Zero(t, w.Box.Writes()+globex.Writes())
		})
	}
}

// This follows "Only your own staff" and "Handing a customer back" in the guide "Many customers".
func TestExport_aPartnerManagesOnlyItsOwnStaff(t *testing.T) {
	t.Parallel()
	w := twoCustomers(t)
	acme, globex := w.Box, w.Box.Customer("globex")
	acme.AddAdministrator(sandbox.Administrator{Email: "kim@msp.example"})
	acme.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true, Expired: true})
	globex.AddAdministrator(sandbox.Administrator{Email: "lee@msp.example"})
	said := runScript(t, w, "terraform-provider-subscriptions export --all-customers --format csv --only msp.example team")
	w.Dir = filepath.Join(w.Dir, "team")
	said += runScript(t, w, "echo 'exclusive = true' >terraform.tfvars; cat team.csv customers.tf imports.tf; terraform init; terraform apply; rm imports.tf")
	assert.Zero(t, acme.Writes()+globex.Writes())

	acme.AddAdministrator(sandbox.Administrator{Email: "manager@example.com"})
	globex.AddAdministrator(sandbox.Administrator{Email: "kim@msp.example"})
	rows := w.ReadFile("team.csv")
	w.WriteFile("team.csv", strings.NewReplacer(",acme,,,", ",acme,,2099-01-31,", ",globex,,,", ",globex,,2098-01-31,").Replace(rows))
	planned := runScript(t, w, "terraform plan -no-color -out="+acctest.PlanFile)
	assert.Regexp(t, `apply_before += "2099-02-01T00:00:00Z"`, planned)
	assert.Regexp(t, `next_change += "2098-02-01T00:00:00Z"`, planned)
	said += planned + w.Run("apply", acctest.PlanFile).Succeeds().Output
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "lee@msp.example"}, emailsIn(globex))

	// Kim's only row ends, which leaves the partner with nobody at acme. globex is handed back.
	w.WriteFile("team.csv", regexp.MustCompile(`.*globex.*\n`).ReplaceAllString(strings.Replace(rows, ",acme,,,", ",acme,,2020-01-31,", 1), ""))
	w.WriteFile("customers.tf", regexp.MustCompile(`.*globex.*\n`).ReplaceAllString(w.ReadFile("customers.tf"), ""))
	said += w.Apply().Output
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "invited@example.com", "manager@example.com"}, emailsIn(acme))
	assert.Equal(t, []string{sandbox.OwnerEmail}, emailsIn(globex))
	assert.NotContains(t, said+w.ReadFile(acctest.StateFile), "@example.com")
}
