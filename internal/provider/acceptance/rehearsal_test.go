package acceptance

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/sandbox"
)

// workspaceToRehearse returns a folder whose provider blocks hold the source's URLs and credentials, so that they lead
// there from any environment.
func workspaceToRehearse(t *testing.T, source *sandbox.Sandbox, receiverURL string) *acctest.Workspace {
	t.Helper()
	w := acctest.NewWithBinaryOn(t, source).Config(acctest.ReadFile(t, "testdata/rehearsal.tf"))
	w.Env["TF_VAR_receiver"] = receiverURL
	w.WriteFile("real.tf", fmt.Sprintf(`
		provider "subscriptions" {
		  citrix         = { api_url = %[1]q, webhooks_url = %[1]q, client_id = %[2]q, client_secret = %[3]q }
		  partner_center = { api_url = %[1]q, authority_url = %[1]q, client_id = %[2]q, client_secret = %[4]q, tenant_id = %[5]q }
		}
		provider "subscriptions" {
		  alias  = "globex"
		  citrix = { customer_id = "globex" }
		}`, source.URL, sandbox.ClientID, source.Secrets.Citrix, source.Secrets.PartnerCenter, source.TenantID))
	return w
}

// rehearse runs the CLI under sandbox --copy.
func rehearse(t *testing.T, w *acctest.Workspace, flags string, args ...string) (string, error) {
	t.Helper()
	cli := w.Command(args...)
	command := exec.CommandContext(t.Context(), acctest.Binary(t), append(strings.Fields("sandbox --copy "+flags+" --"), cli.Args...)...)
	command.Dir, command.Env = cli.Dir, cli.Env
	output, err := command.CombinedOutput()
	return string(output), err
}

func plannedActions(t *testing.T, output string) string {
	t.Helper()
	actions := regexp.MustCompile(`(?s)will perform the following actions:.*?to destroy\.`).FindString(output)
	require.NotEmpty(t, actions, output)
	return actions
}

func TestRehearsal_givesTheRealPlanAndChangesNothingReal(t *testing.T) {
	t.Parallel()
	var callbacks atomic.Int32
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { callbacks.Add(1) }))
	t.Cleanup(receiver.Close)
	acme := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}, TenantID: "11111111-2222-4333-8444-555555555555"})
	globex := acme.Customer("globex")

	original := workspaceToRehearse(t, acme, receiver.URL)
	original.Run("apply").Succeeds()
	require.True(t, acme.Accept("leaves@example.com") && acme.Accept("drifts@example.com") && globex.Accept("dana@example.com"))
	acme.EditAdministrator("drifts@example.com", func(a *sandbox.Administrator) { a.Grants["licensing"] = nil })
	realPlan, err := original.Command("plan", "-no-color", "-var=is_changed=true").CombinedOutput()
	require.NoError(t, err, "%s", realPlan)
	pulled, err := original.Command("state", "pull").Output()
	require.NoError(t, err)
	acme.AwaitCallbacks()
	callbacks.Store(0)
	acme.ResetRequests()
	globex.ResetRequests()

	w := workspaceToRehearse(t, acme, receiver.URL)
	w.WriteFile("pulled.json", string(pulled))
	output, err := rehearse(t, w, "--all-customers --state pulled.json", "apply", "-auto-approve", "-no-color", "-var=is_changed=true")
	require.NoError(t, err, output)
	assert.Equal(t, strings.ReplaceAll(plannedActions(t, string(realPlan)), `= "sandbox"`, `= "rehearsal"`), plannedActions(t, output), "only managed_in differs")
	assert.Contains(t, output, "Apply complete! Resources: 2 added, 4 changed, 2 destroyed.")
	assert.Contains(t, output, "citrix.api_url is ignored in a rehearsal")
	assert.Zero(t, acme.Requests(sandbox.EntraSignIn, sandbox.ReadRegistration, sandbox.SendTestEvent))
	assert.Zero(t, callbacks.Load())

	output, err = rehearse(t, w, "--state pulled.json", "plan", "-no-color")
	require.Error(t, err)
	assert.Contains(t, strings.Join(strings.Fields(output), " "), `is "globex", and this rehearsal has not copied that customer`)

	// The source is on loopback too, and still refuses each of the copy's resources.
	elsewhere := workspaceToRehearse(t, acme, receiver.URL)
	elsewhere.WriteFile("copy.tfstate", w.ReadFile(acctest.StateFile))
	refused := elsewhere.Run("destroy", "-state=copy.tfstate").Fails()
	assert.GreaterOrEqual(t, strings.Count(refused.Errors, "This state is a rehearsal's copy"), 6, refused.Errors)

	output, err = rehearse(t, original, "--all-customers", "destroy", "-auto-approve", "-no-color")
	require.Error(t, err)
	assert.Contains(t, output, "This state is not a rehearsal's copy")
	assert.Zero(t, acme.Writes()+globex.Writes())
}

func TestRehearsal_marksResourcesWithNoPrivateStateAndDeposedOnes(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(`resource "subscriptions_citrix_webhook" "audit" { url = "https://example.com/hook" }`)
	w.Run("apply").Succeeds()
	w.DropPrivateState()
	w.WriteFile("pulled.json", strings.Replace(w.ReadFile(acctest.StateFile), `"schema_version"`, `"deposed": "0badc0de", "schema_version"`, 1))
	w.WriteFile(acctest.StateFile, "")
	w.Box.ResetRequests()

	output, err := rehearse(t, w, "--state pulled.json", "plan", "-no-color")
	require.NoError(t, err, output)
	assert.Contains(t, output, "(deposed object 0badc0de) will be destroyed")
	w.Run("apply").Fails("This state is a rehearsal's copy")
	w.Run("apply", "-refresh=false").Fails("This state is a rehearsal's copy")
	assert.Zero(t, w.Box.Requests(sandbox.DeleteWebhook))
}

const (
	oldWebhook = `resource "subscriptions_citrix_webhook" "old" { url = "https://example.com/old" }` + "\n"
	newWebhook = `resource "subscriptions_citrix_webhook" "new" { url = "https://example.com/new" }` + "\n"
	onlyNew    = "-target=subscriptions_citrix_webhook.new"
)

func TestRehearsal_noRunInItsFolderIsReal(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string]string{"with a copied state": "--state pulled.json", "with no state": ""} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(oldWebhook + newWebhook)
			w.WriteFile("pulled.json", `{"version": 4, "serial": 1, "lineage": "real", "resources": []}`)
			output, err := rehearse(t, w, flags, "apply", "-auto-approve", "-target=subscriptions_citrix_webhook.old")
			require.NoError(t, err, output)
			output, err = rehearse(t, w, flags, "plan", "-out=saved", onlyNew)
			require.NoError(t, err, output)

			w.Run("apply", "saved").Fails("This state is a rehearsal's copy")
			w.Run("apply", onlyNew).Fails("This state is a rehearsal's copy")
			require.NoError(t, os.Remove(filepath.Join(w.Command().Dir, run.MarkFile))) // release 0.4.0 left none
			w.Run("apply", onlyNew).Fails("This state is a rehearsal's copy")
			assert.Zero(t, w.Box.Writes())
		})
	}
}

func TestRehearsal_leavesARealFolderUsable(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(oldWebhook)
	refuses := func(args ...string) {
		t.Helper()
		output, err := rehearse(t, w, "", args...)
		require.Error(t, err, output)
		assert.Contains(t, output, "This state is not a rehearsal's copy")
	}
	// Before there is a state, a rehearsal that stores none does not claim the folder.
	output, err := rehearse(t, w, "", "plan", "-out=rehearsed")
	require.NoError(t, err, output)
	w.Run("apply").Succeeds()

	w.Config(oldWebhook + newWebhook).Plan()
	refuses("apply", acctest.PlanFile)
	refuses("apply", "-auto-approve", onlyNew)
	refuses("import", "subscriptions_citrix_webhook.new", w.Box.Webhooks()[0].ID)
	w.Run("destroy").Succeeds()

	refuses("apply", "-auto-approve")
	output, err = rehearse(t, w, "", "plan")
	require.NoError(t, err, output)
	w.Run("apply").Succeeds()
	assert.Len(t, w.Box.Webhooks(), 2)
}
