package acceptance

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// printedWarnings runs the CLI without -json, since only its human-readable output folds warnings that share a
// summary. It requires that none is folded, and returns the summaries of the provider's warnings and the output.
func printedWarnings(t *testing.T, w *acctest.Workspace, args ...string) (summaries []string, output string) {
	t.Helper()
	raw, err := w.Command(slices.Insert(args, 1, "-no-color")...).CombinedOutput()
	output = string(raw)
	require.NoError(t, err, output)
	require.NotContains(t, output, "similar warning")
	for _, match := range regexp.MustCompile(`(?m)^Warning: (.*)`).FindAllStringSubmatch(output, -1) {
		if match[1] != "Provider development overrides are in effect" {
			assert.NotContains(t, match[1], "path-secret")
			summaries = append(summaries, match[1])
		}
	}
	return summaries, output
}

// requireWarnings requires that the CLI prints these summaries, each once, and no others.
func requireWarnings(t *testing.T, w *acctest.Workspace, args []string, want ...string) (output string) {
	t.Helper()
	summaries, output := printedWarnings(t, w, args...)
	require.ElementsMatch(t, want, summaries)
	return output
}

func planWith(flags ...string) []string  { return append([]string{"plan"}, flags...) }
func applyWith(flags ...string) []string { return append([]string{"apply", "-auto-approve"}, flags...) }

const (
	ofCustomer = " (customer " + sandbox.CustomerID + ")"
	ofTenant   = " (tenant " + sandbox.TenantID + ")"
)

func resourceBlock(kind, name, arguments string) string {
	return fmt.Sprintf("resource \"subscriptions_%s\" %q {\n%s\n}\n", kind, name, arguments)
}

func customUser(name, email, policies string) string {
	return resourceBlock("citrix_administrator", name, fmt.Sprintf(
		"type = \"AdministratorUser\"\nprovider_type = \"CitrixSts\"\nemail = %q\naccess_type = \"Custom\"\npolicies = [%s]", email, policies))
}

func webhookTo(name, origin, more string) string {
	return resourceBlock("citrix_webhook", name, fmt.Sprintf("url = \"%s/path-secret/%s\"\n%s", origin, name, more))
}

func TestWarnings_ofEachPolicyArePrintedOnce(t *testing.T) {
	t.Parallel()
	const (
		misspelt = `{ name = "domians" }, { name = "licencing" }, { name = "R-cloud", scopes = ["Eurpoe"] }, { name = "R-read-only", scopes = ["Eurpoe"] }`
		unscoped = `{ name = "Cloud Administrator" }, { name = "Delivery Group Administrator" }`
	)
	w := acctest.New(t, sandbox.Behaviour{}).Config(customUser("ann", "ann@example.com", misspelt) +
		customUser("bob", "bob@example.com", `{ name = "domians" }`) + customUser("cy", "cy@example.com", unscoped))

	requireWarnings(t, w, planWith(),
		`Unknown policy or scope "domians"`+ofCustomer,
		`Unknown policy or scope "licencing"`+ofCustomer,
		`Unknown policy or scope "Eurpoe" of "Cloud Administrator"`+ofCustomer,
		`Unknown policy or scope "Eurpoe" of "Read Only Administrator"`+ofCustomer,
		`A policy is granted in no scope: "Cloud Administrator"`+ofCustomer,
		`A policy is granted in no scope: "Delivery Group Administrator"`+ofCustomer)
}

func TestWarnings_ofEachInvitationArePrinted(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	var config string
	for _, name := range []string{"ann", "bob"} {
		email := name + "@example.com"
		w.Box.AddAdministrator(sandbox.Administrator{Email: email, Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}})
		config += customUser(name, email, `{ name = "domians" }`) + acctest.ImportBlock("subscriptions_citrix_administrator."+name, email)
	}
	forBoth := func(summaries ...string) (all []string) {
		for _, summary := range summaries {
			all = append(all, summary+" ann@example.com"+ofCustomer, summary+" bob@example.com"+ofCustomer)
		}
		return all
	}
	const unknown = `Unknown policy or scope "domians"` + ofCustomer
	requireWarnings(t, w.Config(config), planWith("-out="+acctest.PlanFile), append(forBoth("The invitation's policies cannot be read:", "The policies are recorded unchecked for"), unknown)...)
	w.Run("apply", acctest.PlanFile).Succeeds()

	w.Box.Expire("ann@example.com")
	w.Box.Expire("bob@example.com")
	requireWarnings(t, w, planWith(), append(forBoth("A new invitation will be sent to"), unknown)...)
}

func TestWarnings_ofValidationNameEachWebhookOnce(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(
		webhookTo("a", "http://a.example.com", `description = "Audit"`) + webhookTo("b", "http://a.example.com", `event_type = "Domains"`) +
			webhookTo("c", "https://c.example.com", `event_type = "Domian"`) + webhookTo("d", "https://d.example.com", `event_type = "Domian"`) +
			resourceBlock("partner_center_webhook", "e", "url = \"http://a.example.com/path-secret\"\nevents = [\"test-created\"]"))

	want := []string{
		`The webhook URL is not encrypted: the webhook "Audit" for */* to http://a.example.com`,
		`The webhook URL is not encrypted: a webhook for Domains/* to http://a.example.com`,
		`Undocumented event type "Domian": a webhook for Domian/* to https://c.example.com`,
		`Undocumented event type "Domian": a webhook for Domian/* to https://d.example.com`,
		`The webhook URL is not encrypted: http://a.example.com`,
	}
	requireWarnings(t, w, []string{"validate"}, want...)
	// Terraform drops a repeated warning. A CLI that keeps it folds it into the first.
	acctest.NeedTerraform(t, "1.14")
	requireWarnings(t, w, planWith(), want...)
}

func TestWarnings_ofWebhooksThatDifferOnlyByPathAreNumbered(t *testing.T) {
	t.Parallel()
	const host, blind = "https://example.com", "Drift in Citrix webhooks cannot be seen: "
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{WebhookListStatus: http.StatusNotFound}})
	w.Config(webhookTo("a", host, "") + webhookTo("b", host, "") + webhookTo("c", host, ""))

	const unmade = blind + "a webhook for */* to " + host + ofCustomer
	output := requireWarnings(t, w, planWith(), unmade, unmade+" #2", unmade+" #3")
	for _, name := range []string{"a", "b", "c"} {
		assert.Contains(t, output, "with subscriptions_citrix_webhook."+name+",")
	}

	w.Run("apply").Succeeds()
	var want []string
	for _, hook := range w.Box.Webhooks() {
		want = append(want, blind+"webhook "+hook.ID+" for */* to "+host+ofCustomer)
	}
	require.Len(t, want, 3)
	requireWarnings(t, w, planWith(), want...)
}

func TestWarnings_ofAnAdministratorsReplacementArePrinted(t *testing.T) {
	t.Parallel()
	const address, misspelt = "subscriptions_citrix_administrator.test", `{ name = "domians" }`
	const unknown = `Unknown policy or scope "domians"`
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(customUser("test", "ann@example.com", `{ name = "domains" }`)).Run("apply").Succeeds()
	w.Box.Accept("ann@example.com")
	w.Box.AddAdministrator(sandbox.Administrator{Email: "bob@example.com"})

	output := requireWarnings(t, w.Config(customUser("test", "bob@example.com", misspelt)), planWith(),
		unknown+ofCustomer, "The apply will stop at an existing administrator, bob@example.com"+ofCustomer)
	assert.Contains(t, output, "must be replaced")

	requireWarnings(t, w.Config(acctest.UnknownUntilApply("ann@example.com")+customUser("test", "${terraform_data.late.output}", misspelt)), planWith(),
		unknown+ofCustomer, "An unknown value replaces an administrator, ann@example.com"+ofCustomer)

	w.Config(customUser("test", "ann@example.com", misspelt))
	requireWarnings(t, w, planWith("-replace="+address), unknown+ofCustomer)

	printedWarnings(t, w, "taint", address)
	summaries, _ := printedWarnings(t, w, "plan")
	assert.Contains(t, summaries, unknown+ofCustomer)
}

func TestWarnings_ofAWebhooksReplacementArePrinted(t *testing.T) {
	t.Parallel()
	const address = "subscriptions_citrix_webhook.test"
	w := acctest.New(t, sandbox.Behaviour{})
	theirs := w.Box.PutWebhook(sandbox.Webhook{URL: "https://new.example.com/path-secret/test", EventType: "*", ChangeType: "*"})
	w.Config(webhookTo("test", "https://old.example.com", "")).Run("apply").Succeeds()

	twice := "Events will arrive twice, beside those of webhook " + theirs.ID + " to https://new.example.com" + ofCustomer
	w.Config(webhookTo("test", "https://new.example.com", ""))
	requireWarnings(t, w, planWith(), twice)
	requireWarnings(t, w, planWith("-replace="+address), twice)
	printedWarnings(t, w, "taint", address)
	requireWarnings(t, w, planWith(), twice)
}

func TestWarnings_ofTheRegistrationsReplacementArePrinted(t *testing.T) {
	t.Parallel()
	const address = "subscriptions_partner_center_webhook.test"
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(resourceBlock("partner_center_webhook", "test", "url = \"https://ours.example.com/path-secret\"\nevents = [\"invoice-ready\"]")).Run("apply").Succeeds()
	requireWarnings(t, w, applyWith("-replace="+address), "The webhook registration remains, silenced: https://ours.example.com"+ofTenant)

	w.Box.SetRegistration(&sandbox.Registration{URL: "https://theirs.example.com/path-secret", Events: []string{"invoice-ready"}})
	printedWarnings(t, w, "taint", address)
	requireWarnings(t, w, planWith(), "The apply will stop at an existing webhook registration: https://theirs.example.com"+ofTenant)
}

func TestWarnings_ofTheExclusiveResourcesReplacementNameTheOthers(t *testing.T) {
	t.Parallel()
	const address = "subscriptions_citrix_administrators_exclusive.test"
	allowing := func(more string) string {
		return resourceBlock("citrix_administrators_exclusive", "test", fmt.Sprintf("allowed = [%q, %s]", sandbox.OwnerEmail, more))
	}
	w := acctest.New(t, sandbox.Behaviour{})
	dropped := w.Box.AddAdministrator(sandbox.Administrator{Email: "dropped@example.com"})
	w.Config(allowing(`"dropped@example.com"`)).Run("apply").Succeeds()
	joined := w.Box.AddAdministrator(sandbox.Administrator{Email: "joined@example.com"})
	w.Config(allowing(""))

	// Terraform does not tell the provider of -replace, so the plan warns as that of an update does.
	const later = "The apply after this one will remove administrators" + ofCustomer
	replaced := requireWarnings(t, w, planWith("-replace="+address), "This plan removes administrators"+ofCustomer, later)
	printedWarnings(t, w, "taint", address)
	for _, output := range []string{replaced, requireWarnings(t, w, planWith(), later)} {
		assert.Contains(t, output, dropped.Email+", "+dropped.UcOid)
		assert.Contains(t, output, joined.Email+", "+joined.UcOid)
	}
}

func TestWarnings_ofEachQueryArePrinted(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	w := acctest.New(t, sandbox.Behaviour{}).Config("")
	for _, name := range []string{"ann", "bob"} {
		w.Box.AddAdministrator(sandbox.Administrator{Email: name + "@example.com"})
		w.Box.PutWebhook(sandbox.Webhook{URL: "https://example.com/" + name})
	}
	w.Box.AddAdministrator(sandbox.Administrator{Email: "cy@example.com", Pending: true, AccessType: "Custom"})
	w.Box.PutWebhook(sandbox.Webhook{URL: "nowhere"})
	const list = "list \"subscriptions_citrix_%s\" \"all\" {\nprovider = subscriptions\nlimit = 1\n}\n"
	w.WriteFile("main.tfquery.hcl", fmt.Sprintf(list+list, "administrator", "webhook"))

	const short, leftOut = "The query is cut short, at 1 of ", "The query leaves out what it cannot bring under management: "
	requireWarnings(t, w, []string{"query"},
		short+"3 administrators"+ofCustomer, short+"2 webhooks"+ofCustomer, leftOut+"administrators"+ofCustomer, leftOut+"webhooks"+ofCustomer)
}

func TestWarnings_ofEachCustomerArePrinted(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{})
	other, err := sandbox.Start(t.Context(), sandbox.Options{CustomerID: "other", TenantID: "07e40000-0000-4000-8000-000000000001"})
	require.NoError(t, err)
	t.Cleanup(other.Close)

	// One module for both customers, so that every warning has the same subject and the same source line.
	const requirement = "terraform {\nrequired_providers {\nsubscriptions = { source = \"terraform.local/local/subscriptions\" }\n}\n}\n"
	guard := resourceBlock("citrix_administrators_exclusive", "test", fmt.Sprintf("allowed = [%q]", sandbox.OwnerEmail))
	w.WriteFile("customer/main.tf", requirement+guard)
	var config string
	var planned, validated []string
	for i, box := range []*sandbox.Sandbox{w.Box, other} {
		config += fmt.Sprintf(`
			provider "subscriptions" {
				alias          = "c%[1]d"
				citrix         = { customer_id = %[3]q, client_secret = %[4]q, api_url = %[2]q, webhooks_url = %[2]q }
				partner_center = { tenant_id = %[5]q, client_secret = %[6]q, api_url = %[2]q, authority_url = %[2]q }
			}
			module "c%[1]d" {
				source    = "./customer"
				providers = { subscriptions = subscriptions.c%[1]d }
			}
			`, i, box.URL, box.CustomerID, box.Secrets.Citrix, box.TenantID, box.Secrets.PartnerCenter)
		box.AddAdministrator(sandbox.Administrator{Email: "of-" + box.CustomerID + "@example.com"})
		box.SetRegistration(&sandbox.Registration{URL: "https://theirs.example.com/path-secret", Events: []string{"invoice-ready"}})
		customer := " (customer " + box.CustomerID + ")"
		planned = append(planned, "This plan removes administrators"+customer, `Unknown policy or scope "domians"`+customer,
			"The apply will stop at an existing webhook registration: https://theirs.example.com (tenant "+box.TenantID+")")
		validated = append(validated, "The webhook URL is not encrypted: a webhook for */* to http://example.com"+customer)
	}
	printedWarnings(t, w.Config(config), "get")
	w.Run("apply").Succeeds()

	w.WriteFile("customer/more.tf", customUser("ann", "ann@example.com", `{ name = "domians" }`)+
		resourceBlock("partner_center_webhook", "test", "url = \"https://ours.example.com\"\nevents = [\"invoice-ready\"]"))
	output := requireWarnings(t, w, planWith(), planned...)
	assert.Contains(t, output, "of-"+w.Box.CustomerID+"@example.com, ")
	assert.Contains(t, output, "of-other@example.com, ")

	w.WriteFile("customer/more.tf", webhookTo("test", "http://example.com", ""))
	requireWarnings(t, w, []string{"validate"}, validated...)
	acctest.NeedTerraform(t, "1.14")
	summaries, _ := printedWarnings(t, w, "plan")
	assert.ElementsMatch(t, append(validated, planned[0], planned[3]), summaries)
}

func TestWarnings_ofEachSearchOfTheLogArePrinted(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	apitest.FillLog(w.Box, 1001, time.Now().Add(-time.Hour), time.Now())
	w.Config(`
		data "subscriptions_citrix_system_log" "all" {}
		data "subscriptions_citrix_system_log" "ann" { actor = "ann@example.com" }
		data "subscriptions_citrix_system_log" "bob" { target = "bob@example.com" }`)

	output := requireWarnings(t, w, planWith(),
		"The system log has more than 1000 matches"+ofCustomer,
		`Nobody is known as the actor "ann@example.com"`+ofCustomer,
		`Nobody is known as the target "bob@example.com"`+ofCustomer)
	assert.Contains(t, output, "max_records")
}
