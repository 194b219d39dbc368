package acceptance

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func emailsIn(box *sandbox.Sandbox) (emails []string) {
	for _, administrator := range box.Administrators() {
		emails = append(emails, administrator.Email)
	}
	return emails
}

// twoCustomers runs the provider's binary, as an alias needs a process of its own, and a relative path the CLI's folder.
func twoCustomers(t *testing.T) *acctest.Workspace {
	t.Helper()
	return acctest.NewWithBinaryOn(t, apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}}))
}

func TestCustomers_aChangeToOneWritesNothingToAnother(t *testing.T) {
	t.Parallel()
	w := twoCustomers(t).ExampleWithModules("customers")
	acme, globex := w.Box.Customer("acme"), w.Box.Customer("globex")
	w.Env["TF_VAR_exclusive"] = "true"

	w.Apply()
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "operations@example.com", "audit@example.com", "support@example.com"}, emailsIn(acme))
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "operations@example.com", "support@example.com"}, emailsIn(globex))

	// The unlisted administrator of one customer is a listed one of the other.
	globex.AddAdministrator(sandbox.Administrator{Email: "audit@example.com"})
	var exit *exec.ExitError
	require.ErrorAs(t, w.Command("plan", "-input=false", "-lock=false", "-detailed-exitcode").Run(), &exit)
	assert.Equal(t, 2, exit.ExitCode(), "the scheduled check reports drift")

	acmeWrites := acme.Writes()
	w.WriteFile("team.csv", strings.Replace(w.ReadFile("team.csv"), ",*,", ",acme,", 1))
	w.Apply()
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "support@example.com"}, emailsIn(globex))
	assert.Equal(t, acmeWrites, acme.Writes())
	assert.Len(t, acme.Administrators(), 4)

	// What the scheduled check's last step reads.
	spared := func() (count int) {
		require.Empty(t, w.Plan().Actions)
		shown, err := w.Command("show", "-json", acctest.PlanFile).Output()
		require.NoError(t, err)
		var plan struct {
			Resources []struct {
				Change struct {
					After struct{ Spared map[string]string }
				}
			} `json:"resource_changes"`
		}
		require.NoError(t, json.Unmarshal(shown, &plan))
		for _, resource := range plan.Resources {
			count += len(resource.Change.After.Spared)
		}
		return count
	}
	assert.Zero(t, spared())
	acme.AddAdministrator(sandbox.Administrator{Type: "ServicePrincipal", UserID: "robot"})
	assert.Equal(t, 1, spared())

	w.WriteFile("team.csv", w.ReadFile("team.csv")+"lee,,AdministratorUser,CitrixSts,lee@example.com,globex,helpdesk,,\n")
	w.Run("plan").Fails("globex", "team.csv, row 6", `"helpdesk"`)
	w.Run("plan", `-target=module.team["acme"]`).Succeeds().Warns("team.csv, row 6")
}

func TestCustomers_theExampleOfAnEarlierReleaseStillWorks(t *testing.T) {
	t.Parallel()
	w := twoCustomers(t).ExampleWithModules("customers")
	w.Config(acctest.ReadFile(t, "testdata/customers-0.3.0.tf"))
	w.WriteFile("../team/main.tf", acctest.ReadFile(t, "testdata/team-0.3.0.tf"))
	require.NoError(t, w.Command("get").Run())
	w.WriteFile("teams/acme.csv", teamFile("ann,full,"))
	w.WriteFile("teams/globex.csv", teamFile("bob,auditor,"))
	w.Env["TF_VAR_credentials"] = w.Env["CITRIX_CREDENTIALS"]
	delete(w.Env, "CITRIX_CREDENTIALS")

	w.Apply()
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "ann@example.com"}, emailsIn(w.Box.Customer("acme")))
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "bob@example.com"}, emailsIn(w.Box.Customer("globex")))

	// Its aliases work with today's team module too.
	writes := w.Box.Writes() + w.Box.Customer("globex").Writes()
	w.WriteFile("../team/main.tf", example(t, "team", "main.tf"))
	w.Apply()
	assert.Equal(t, writes, w.Box.Writes()+w.Box.Customer("globex").Writes())
}
