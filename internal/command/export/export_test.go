package export_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/team"
)

func export(tb testing.TB, box *sandbox.Sandbox, args ...string) (code int, output string) {
	tb.Helper()
	var printed bytes.Buffer
	process := command.Process{Environ: box.Environ(nil), Stdout: &printed, Stderr: &printed}
	code = command.Run(tb.Context(), append([]string{"export"}, args...), process)
	return code, printed.String()
}

func twoCustomers(t *testing.T) (acme, globex *sandbox.Sandbox) {
	t.Helper()
	acme = apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
	return acme, acme.Customer("globex")
}

func TestExport_sharesRowsAndRolesBetweenCustomers(t *testing.T) {
	t.Parallel()
	acme, globex := twoCustomers(t)
	helpDesk := sandbox.Administrator{Email: "kim@example.com", DisplayName: "=Kim", AccessType: "Custom", Grants: sandbox.Grants{"R-help-desk": {"scope-europe"}}}
	acme.AddAdministrator(helpDesk)
	globex.AddAdministrator(helpDesk)
	acme.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", AccessType: "Custom", Grants: sandbox.Grants{"R-cloud": nil, "domains": nil}, AllScopes: []string{"R-cloud"}})
	globex.AddAdministrator(sandbox.Administrator{Email: "lee@example.com"})

	folder := filepath.Join(t.TempDir(), "new")
	code, output := export(t, acme, "--all-customers", "--format", "CSV", folder)
	require.Zero(t, code, output)
	assert.Contains(t, output, "6 to import")
	assert.Equal(t, "\ufeffkey,name,email,role,customers,from,until,type,provider_type,directory,account\r\n"+
		"kim,'=Kim,kim@example.com,help_desk_administrator_europe,acme globex,,,AdministratorUser,CitrixSts,,\r\n"+
		"lee,,lee@example.com,cloud_administrator_and_domains,acme,,,AdministratorUser,CitrixSts,,\r\n"+
		"lee,,lee@example.com,full,globex,,,AdministratorUser,CitrixSts,,\r\n"+
		"owner,Sandbox owner,owner@example.com,full,acme globex,,,AdministratorUser,CitrixSts,,\r\n",
		acctest.ReadFile(t, filepath.Join(folder, "team.csv")))
	assert.Contains(t, acctest.ReadFile(t, filepath.Join(folder, "roles.tf")), `{ name = "Cloud Administrator", service_name = "XenDesktop", scopes = ["All"] },`)
	assert.Equal(t, acctest.ReadFile(t, acctest.Path("examples", "team", "main.tf")), acctest.ReadFile(t, filepath.Join(folder, "modules", "team", "main.tf")))
	assert.NotContains(t, acctest.ReadFile(t, filepath.Join(folder, "customers.tf")), acme.Secrets.Citrix)
	assert.Zero(t, acme.Writes()+globex.Writes())
}

func TestExport_namesGroupsWithOneNameAfterTheirCustomers(t *testing.T) {
	t.Parallel()
	acme, globex := twoCustomers(t)
	for directory, box := range map[string]*sandbox.Sandbox{"north": acme, "south": globex} {
		box.AddAdministrator(sandbox.Administrator{
			Type: "AdministratorGroup", ProviderType: "Ad", DisplayName: "Service Desk", ExternalProviderID: directory, ExternalUserID: "S-1-5-" + directory,
		})
	}

	folder := t.TempDir()
	code, output := export(t, acme, "--all-customers", "--format", "csv", folder)
	require.Zero(t, code, output)
	team := acctest.ReadFile(t, filepath.Join(folder, "team.csv"))
	assert.Contains(t, team, "\nservice-desk-acme,Service Desk,,full,acme,")
	assert.Contains(t, team, "\nservice-desk-globex,Service Desk,,full,globex,")
}

func TestExport_onlyNamesWhatPicksNobody(t *testing.T) {
	t.Parallel()
	acme, _ := twoCustomers(t)
	acme.AddAdministrator(sandbox.Administrator{Email: "kim@MSP.example"})
	acme.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "Ad", DisplayName: "Desk", ExternalProviderID: "corp", ExternalUserID: "S-1-5"})

	folder := filepath.Join(t.TempDir(), "new")
	for only, want := range map[string]string{"mps.example": "no administrator has the e-mail domain or directory ID mps.example", "kim@msp.example": "Give its domain alone", "": "only"} {
		code, output := export(t, acme, "--all-customers", "--only", only, folder)
		assert.NotZero(t, code)
		assert.Contains(t, output, want)
		assert.NoDirExists(t, folder)
	}

	code, output := export(t, acme, "--all-customers", "--only", "@msp.example", "--only", "CORP", "--only", "typo.example", folder)
	require.Zero(t, code, output)
	assert.Contains(t, output, "2 to import")
	assert.Contains(t, output, "Warning: no administrator has the e-mail domain or directory ID typo.example.")
	assert.Contains(t, output, "globex has nobody to export")
	assert.Contains(t, acctest.ReadFile(t, filepath.Join(folder, "customers.tf")), `only = ["corp", "msp.example", "typo.example"]`)
}

func TestExport_writesNothingThatItCannotReadBack(t *testing.T) {
	t.Parallel()
	acme, _ := twoCustomers(t)
	for at, name := range []string{"Err:502", "Zo\ufffd", "#N/A", "#1 Kim"} {
		acme.AddAdministrator(sandbox.Administrator{Email: fmt.Sprintf("user%d@example.com", at), DisplayName: name})
	}
	acme.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "Ad", DisplayName: "O\u0336ld", ExternalProviderID: "corp", ExternalUserID: "S-1-5"})
	acme.AddAdministrator(sandbox.Administrator{Email: "odd@example.com", DisplayName: "Odd", ProviderType: "Google", ExternalProviderID: "C01", ExternalUserID: "1.2E+20"})

	for _, format := range []string{"xlsx", "csv"} {
		folder := t.TempDir()
		code, output := export(t, acme, "--format", format, folder)
		require.Zero(t, code, output)
		assert.Contains(t, output, `The name of user0 is left blank, as a team file cannot hold "Err:502"`)
		assert.Regexp(t, `odd@example.com.*: a team file cannot hold them: the account`, output)

		file, err := team.ReadFile("", []byte(acctest.ReadFile(t, filepath.Join(folder, "team."+format))))
		require.NoError(t, err)
		membership, err := team.Members([]team.File{file}, team.Query{CustomerID: "acme"})
		require.NoError(t, err)
		names := map[string]string{}
		for key, member := range membership.Members {
			names[key] = member.DisplayName
		}
		assert.Equal(t, map[string]string{"owner": "Sandbox owner", "user0": "", "user1": "", "user2": "", "user3": "#1 Kim", "group": ""}, names)
	}
}

// Terraform 1.5 crashes when it applies a plan that only imports into a module with a check block.
func TestExport_theModuleHasNoCheckBlock(t *testing.T) {
	t.Parallel()
	assert.NotRegexp(t, `(?m)^check\b`, acctest.ReadFile(t, acctest.Path("examples", "team", "main.tf")))
}

func TestExport_writesNothingIfACustomerCannotBeRead(t *testing.T) {
	t.Parallel()
	acme, globex := twoCustomers(t)
	globex.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: sandbox.Always, Reply: sandbox.Forbidden})

	folder := filepath.Join(t.TempDir(), "new")
	code, output := export(t, acme, "--all-customers", folder)
	assert.Equal(t, 1, code)
	assert.Contains(t, output, "globex")
	assert.NoDirExists(t, folder)
}

func TestExport_refusesAFolderThatIsNotEmpty(t *testing.T) {
	t.Parallel()
	acme, _ := twoCustomers(t)
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "main.tf"), []byte("mine"), 0o600))

	code, output := export(t, acme, folder)
	assert.Equal(t, 1, code)
	assert.Contains(t, output, "is not empty")
	assert.Equal(t, "mine", acctest.ReadFile(t, filepath.Join(folder, "main.tf")))
	assert.Zero(t, acme.Requests())
}
