package acceptance

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const kimAddress = "subscriptions_citrix_administrator.kim"

// kimAt declares Kim with Full access. The customer is an expression.
func kimAt(customer string) string {
	return fmt.Sprintf(`
resource "subscriptions_citrix_administrator" "kim" {
  customer_id   = %s
  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = "kim@example.com"
  access_type   = "Full"
}
`, customer)
}

// allAt declares each Citrix resource.
func allAt(customer string) string {
	return kimAt(customer) + fmt.Sprintf(`
resource "subscriptions_citrix_webhook" "events" {
  customer_id = %[1]s
  url         = "https://hooks.example.com/citrix"
}
resource "subscriptions_citrix_administrators_exclusive" "all" {
  customer_id = %[1]s
  allowed     = [%[2]q, "kim@example.com"]
}
`, customer, sandbox.OwnerEmail)
}

// northAndSouth returns a workspace whose default customer is north.
func northAndSouth(t *testing.T) (w *acctest.Workspace, north, south *sandbox.Sandbox) {
	t.Helper()
	w = acctest.NewOn(t, apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}}))
	return w, w.Box.Customer("north"), w.Box.Customer("south")
}

func TestCustomerID_anotherCustomerReplacesEachResource(t *testing.T) {
	t.Parallel()
	w, north, south := northAndSouth(t)
	w.Config(allAt("null")).Apply()
	for address, attributes := range w.State() {
		assert.Equal(t, []any{"north", "sandbox"}, []any{attributes["customer_id"], attributes["managed_in"]}, address)
	}
	assert.Zero(t, south.Requests())

	w.Config(allAt(`" NORTH"`)).RequireEmptyPlan()

	plan := w.Config(allAt(`"south"`)).Plan()
	assert.Len(t, plan.Actions, 3)
	for address, action := range plan.Actions {
		assert.Equal(t, "replace", action, address)
	}
	w.Apply(acctest.PlanFile)
	assert.Equal(t, []string{sandbox.OwnerEmail}, emailsIn(north))
	assert.Empty(t, north.Webhooks())
	assert.ElementsMatch(t, []string{sandbox.OwnerEmail, "kim@example.com"}, emailsIn(south))
	assert.Len(t, south.Webhooks(), 1)

	// A removal goes to the customer in the state, though that is not the default.
	north.ResetRequests()
	w.Config("").Apply()
	assert.Equal(t, []string{sandbox.OwnerEmail}, emailsIn(south))
	assert.Empty(t, south.Webhooks())
	assert.Zero(t, north.Requests())
}

func TestCustomerID_onePersonAtTwoCustomersIsTwoSubjects(t *testing.T) {
	t.Parallel()
	w, north, south := northAndSouth(t)
	w.WithoutCLI()
	atBoth := strings.Replace(kimAt("each.key"), "{\n", "{\n  for_each = toset([\"north\", \"south\"])\n", 1)
	assert.Empty(t, w.Config(atBoth).Apply().Warnings)

	for _, box := range []*sandbox.Sandbox{north, south} {
		require.True(t, box.Accept("kim@example.com"))
		box.EditAdministrator("kim@example.com", func(a *sandbox.Administrator) { a.AccessType = "Custom" })
	}
	w.Plan().Warns("has changed outside Terraform (customer north)", "has changed outside Terraform (customer south)")

	// Within one customer a rename is still refused, and the way out has that customer's import ID.
	w.Config(kimAt(`"south"`)).Run("plan").Fails("who stays declared (customer south)", `id = "south,OID:`)
}

func TestCustomerID_aChangedDefaultIsAnError(t *testing.T) {
	t.Parallel()
	w, north, south := northAndSouth(t)
	w.WithoutCLI().Config(allAt("null")).Apply()
	writes := north.Writes()

	w.Env["CITRIX_CUSTOMER_ID"] = "south"
	w.Run("apply").Fails("belongs to another tenant", `belongs to "north"`, `set up for "south"`)
	w.Run("apply", "-refresh=false").Fails("belongs to another tenant")
	assert.Equal(t, writes, north.Writes())
	assert.Zero(t, south.Requests())

	// The error's way out, which needs no default either.
	w.Config(allAt(`"north"`)).RequireEmptyPlan()
	delete(w.Env, "CITRIX_CUSTOMER_ID")
	w.RequireEmptyPlan()
	w.Config(allAt(`" "`)).Run("plan").Fails("Invalid customer_id", "empty")
}

func TestCustomerID_theBlocksCredentialServesNoOtherCustomer(t *testing.T) {
	t.Parallel()
	w, north, south := northAndSouth(t)
	block := fmt.Sprintf(`citrix = { customer_id = "north", client_id = %q, client_secret = %q }`, w.Env["CITRIX_CLIENT_ID"], w.Env["CITRIX_CLIENT_SECRET"])
	credentials := w.Env["CITRIX_CREDENTIALS"]
	for _, name := range []string{"CITRIX_CUSTOMER_ID", "CITRIX_CLIENT_ID", "CITRIX_CLIENT_SECRET", "CITRIX_CREDENTIALS"} {
		delete(w.Env, name)
	}

	w.WithoutCLI().Config(providerBlock(block)+kimAt(`"south"`)).Run("apply").Fails("not usable (customer south)", "client_secret")
	assert.Zero(t, north.Requests()+south.Requests())

	w.Config(providerBlock(`citrix_credentials = "{"`) + kimAt(`"south"`)).Run("plan").Fails("citrix_credentials is not valid JSON")
	w.Config(providerBlock(fmt.Sprintf("citrix_credentials = %q", credentials)) + kimAt(`"south"`)).Apply()
	assert.Contains(t, emailsIn(south), "kim@example.com")
	assert.Zero(t, north.Requests())
}

func TestCustomerID_aCustomerThatCannotSignInGivesItsCauseOnce(t *testing.T) {
	t.Parallel()
	for name, reply := range map[string]http.HandlerFunc{"refused": sandbox.Forbidden, "down": sandbox.Answer(http.StatusBadGateway, "")} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, _, south := northAndSouth(t)
			w.WithoutCLI().Config(providerBlock("max_retries = 0") + allAt(`"south"`) + admintest.User(admintest.Full)).Apply()
			south.ResetRequests()
			south.Inject(sandbox.Fault{On: sandbox.CitrixSignIn, Times: sandbox.Always, Reply: reply})

			failed := w.Run("plan").Fails("(customer south)", "-target")
			assert.Equal(t, 1, strings.Count(failed.Errors, "Could not sign in"))
			assert.Equal(t, 2, strings.Count(failed.Errors, "Another error for this customer gives the cause"))
			assert.NotContains(t, failed.Errors, "north")
			assert.Equal(t, 1, south.Requests())
		})
	}
}

func TestCustomerID_anImportNamesItsCustomer(t *testing.T) {
	t.Parallel()
	w, north, south := northAndSouth(t)
	w.WithoutCLI()
	north.AddAdministrator(sandbox.Administrator{Email: "kim@example.com"})
	kim := south.AddAdministrator(sandbox.Administrator{Email: "kim@example.com"})
	w.Config(kimAt(`"south"`)).Plan().Warns("(customer south)", fmt.Sprintf("id = %q", "south,"+kim.UcOid))

	// With no customer in its ID, the import finds north's Kim, whom a replacement would remove.
	w.Config(kimAt(`"south"`)+acctest.ImportBlock(kimAddress, "kim@example.com")).Run("apply").Fails("imported from another customer", `"south,"`)

	w.Config(kimAt(`"south"`) + acctest.ImportBlock(kimAddress, "SOUTH, kim@example.com")).Apply()
	assert.Equal(t, kim.UcOid, w.State()[kimAddress]["id"])
	assert.Zero(t, north.Writes()+south.Writes())
}

func TestCustomerID_dataSourcesReadTheirOwnCustomer(t *testing.T) {
	t.Parallel()
	w, north, _ := northAndSouth(t)
	w.WithoutCLI().Config(allAt(`"south"`)).Apply()
	team := w.WriteFile("team.csv", "key,type,provider_type,email,role,customers\nkim,AdministratorUser,CitrixSts,kim@example.com,full,south\nlee,AdministratorUser,CitrixSts,lee@example.com,full,north\n")

	config := allAt(`"south"`)
	for kind, arguments := range map[string]string{
		"administrators": "", "access_policies": "", "webhooks": "", "system_log": `end_time = "2100-01-01"` + "\n" + `start_time = "2020-01-01"`,
		"team": fmt.Sprintf("files = [%q]\nroles = []", team),
	} {
		config += fmt.Sprintf("data \"subscriptions_citrix_%s\" \"it\" {\ncustomer_id = \"south\"\n%s\n}\n", kind, arguments)
	}
	w.Config(config).Run("apply").Succeeds()

	read := func(kind string) acctest.Attributes { return w.State()["data.subscriptions_citrix_"+kind+".it"] }
	assert.Contains(t, read("administrators").Column("administrators", "email"), "kim@example.com")
	assert.Len(t, read("webhooks")["webhooks"], 1)
	assert.NotEmpty(t, read("access_policies")["policies"])
	assert.Contains(t, read("system_log").Column("records", "customer_id"), "south")
	assert.Contains(t, read("team")["members"], "kim")
	assert.NotContains(t, read("team")["members"], "lee")
	assert.Zero(t, north.Requests())
}
