package acceptance

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// guideBlock returns the code block of the guide "Many customers", or of the changelog, that has this text.
func guideBlock(t *testing.T, text string) string {
	t.Helper()
	guide := acctest.ReadFile(t, acctest.Path("docs", "guides", "many-customers.md")) + acctest.ReadFile(t, acctest.Path("CHANGELOG.md"))
	for _, block := range regexp.MustCompile("(?s)```\\w+\n(.*?)```").FindAllStringSubmatch(guide, -1) {
		if strings.Contains(block[1], text) {
			return block[1]
		}
	}
	require.FailNow(t, "the guide has no code block with "+text)
	return ""
}

// runScript runs shell commands in the workspace, with the test's CLI and the provider's binary under their usual names.
func runScript(t *testing.T, w *acctest.Workspace, script string) string {
	t.Helper()
	folder, cli := t.TempDir(), w.Command()
	wrapper := fmt.Sprintf(`#!/bin/sh
		case $1 in
		init) set -- get ;; # the provider is not in a registry
		apply) set -- "$@" -auto-approve ;;
		esac
		exec %q "$@"`, cli.Path)
	// A shell writes the file, as one that this process has had open for writing may be busy when it is run.
	setUp := `printf '%s\n' "$1" >"$0/terraform"; chmod +x "$0/terraform"; PATH="$0:$2:$PATH"` + "\n"
	shell := exec.CommandContext(t.Context(), "sh", "-ec", setUp+script, folder, wrapper, filepath.Dir(acctest.Binary(t)))
	shell.Dir, shell.Env = cli.Dir, cli.Env
	output, err := shell.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return string(output)
}

// exportOf040 returns a folder that 0.4.0's export wrote, and that 0.4.0 applied with exclusive set to true.
func exportOf040(t *testing.T) *acctest.Workspace {
	t.Helper()
	w := twoCustomers(t)
	w.Dir = filepath.Join(w.Dir, "team")
	require.NoError(t, os.CopyFS(w.Dir, os.DirFS("testdata/export-0.4.0")))
	w.WriteFile("terraform.tfvars", "exclusive = true\n")

	var administrators map[string][]sandbox.Administrator
	require.NoError(t, json.Unmarshal([]byte(w.ReadFile("administrators.json")), &administrators))
	state := w.ReadFile("state.json")
	// Each sandbox gives its owner a new ID.
	for customer, ownerID := range map[string]string{"acme": "H2NWZIAKMMOFRIZKJTQAZDQGIH", "globex": "AZ55K6MDZ6U43KFKV24IA3AJH7"} {
		box := w.Box.Customer(customer)
		owner, _ := box.Administrator(sandbox.OwnerEmail)
		state = strings.ReplaceAll(state, ownerID, owner.UserID)
		for _, administrator := range administrators[customer] {
			box.AddAdministrator(administrator)
		}
	}
	w.WriteFile(acctest.StateFile, state)
	runScript(t, w, "terraform init")
	return w
}

func TestManyCustomers_anExportOf040PlansNothingAndMovesWithNoWrite(t *testing.T) {
	t.Parallel()
	w := exportOf040(t)
	assert.Empty(t, w.Run("plan", "-refresh=false").Succeeds().Actions)
	w.RequireEmptyPlan()

	runScript(t, w, guideBlock(t, "cp ../new/"))
	w.WriteFile("moved.tf", guideBlock(t, "moved {"))
	// With no refresh the state has no customer_id yet, so Terraform requires an update, which only stores it.
	before := w.ReadFile(acctest.StateFile)
	for address, action := range w.Run("apply", "-refresh=false").Succeeds().Actions {
		assert.Equal(t, "update", action, address)
	}
	w.WriteFile(acctest.StateFile, before)
	assert.Empty(t, w.Run("apply").Succeeds().Actions)
	require.NoError(t, os.Remove(filepath.Join(w.Dir, "moved.tf")))
	w.RequireEmptyPlan()

	assert.Zero(t, w.Box.Writes()+w.Box.Customer("globex").Writes())
	state := managed(w)
	for _, customer := range []string{"acme", "globex"} {
		for _, address := range []string{teamAddress("audit"), "subscriptions_citrix_administrators_exclusive.all[0]"} {
			assert.Equal(t, customer, state[fmt.Sprintf("module.team[%q].%s", customer, address)]["customer_id"], address)
		}
	}
}

func TestManyCustomers_eachHasItsOwnState(t *testing.T) {
	t.Parallel()
	w := twoCustomers(t)
	acme, globex := w.Box, w.Box.Customer("globex")
	acme.AddAdministrator(sandbox.Administrator{Email: "ann@example.com"})
	runScript(t, w, "terraform-provider-subscriptions export --all-customers team")
	w.Dir = filepath.Join(w.Dir, "team")

	output := runScript(t, w, guideBlock(t, "terraform workspace new"))
	assert.Contains(t, output, "2 imported, 0 added, 0 changed, 0 destroyed")
	assert.Contains(t, output, "1 imported, 0 added, 0 changed, 0 destroyed")
	assert.Zero(t, acme.Writes()+globex.Writes())

	w.Env["TF_WORKSPACE"] = "default"
	listing := regexp.MustCompile(`list=.*`).FindString(example(t, "customers", "drift.yml"))
	assert.Equal(t, `"[\"acme\",\"globex\"]"`+"\n", runScript(t, w, listing+`; printf '%s\n' "$list"`))
	assert.NotContains(t, w.Run("plan").Fails("Select a customer's workspace").Output, `"delete"`)

	w.Env["TF_WORKSPACE"] = "acme"
	globex.ResetRequests()
	w.RequireEmptyPlan()
	assert.Zero(t, globex.Requests())
	w.Run("plan", "-var=state_per_customer=false").Fails("is named after a customer")
}

func TestManyCustomers_aCustomerIsOneLine(t *testing.T) {
	t.Parallel()
	w := twoCustomers(t).ExampleWithModules("customers")
	globex, both := w.Box.Customer("globex"), w.ReadFile("customers.tf")
	w.Env["TF_VAR_exclusive"] = "true"
	w.WriteFile("terraform.tfvars", "time_zone = \"Asia/Tokyo\"\ndate_order = \"mdy\"\nignore_columns = [\"notes\"]\nmax_removals = 2\n")
	const team = "key,email,type,provider_type,role,until,notes,customers\nann,ann@example.com,AdministratorUser,CitrixSts,full,3/4/2099,x,"
	w.WriteFile("team.csv", team+"*\n")
	assert.NotContains(t, w.Run("apply").Succeeds().Warnings, "notes")
	assert.Len(t, globex.Administrators(), 2)
	state := w.State()
	assert.Equal(t, "2099-03-04T15:00:00Z", state[`module.team["acme"].data.subscriptions_citrix_team.this`]["next_change"])
	assert.EqualValues(t, 2, state[`module.team["acme"].subscriptions_citrix_administrators_exclusive.all[0]`]["max_removals"])

	// The wrong setting removes nobody from a state that all customers share.
	assert.Empty(t, w.Run("plan", "-var=state_per_customer=true").Fails("Select a customer's workspace").Actions)

	w.WriteFile("customers.tf", regexp.MustCompile(`.*globex.*\n`).ReplaceAllString(both, ""))
	w.WriteFile("team.csv", team+"acme globex\n")
	w.Run("plan").Fails(`the customer "globex" is not in`)
	w.WriteFile("team.csv", team+"*\n")
	w.Run("apply").Succeeds()
	assert.Equal(t, []string{sandbox.OwnerEmail}, emailsIn(globex))
	assert.Len(t, w.Box.Administrators(), 2)
}
