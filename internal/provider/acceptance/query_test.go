package acceptance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	listedAdministrators = "subscriptions_citrix_administrator"
	listedWebhooks       = "subscriptions_citrix_webhook"
	listedRegistration   = "subscriptions_partner_center_webhook"

	oddName = `Zoë "Z" ${var.x} %{if} CORP\zoë`
)

// addUnmanagedObjects adds 8 objects that can be managed, besides the owner, and some that cannot.
func addUnmanagedObjects(box *sandbox.Sandbox) {
	box.Set(func(b *sandbox.Behaviour) { b.UnfamiliarRows = true })
	box.AddPolicy(sandbox.Policy{Name: "R-odd", Service: "XenDesktop", DisplayName: oddName, Scopes: []sandbox.Scope{{Name: "s-odd", DisplayName: oddName}}})
	for _, row := range []sandbox.Administrator{
		{Email: "o'brien+zoe@example.com", FirstName: oddName, DisplayName: oddName, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil, "R-odd": {"s-odd"}}},
		{Type: "AdministratorGroup", ProviderType: "AzureAd", DisplayName: oddName, ExternalProviderID: sandbox.TenantID, ExternalUserID: sandbox.ClientID, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}},
		{Email: "invited@example.com", Pending: true},
		{Email: "expired@example.com", Pending: true, Expired: true},
		{Email: "hidden@example.com", Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}},
		{Email: "nothing@example.com", AccessType: "Custom"},
	} {
		box.AddAdministrator(row)
	}
	box.PutWebhook(sandbox.Webhook{URL: "https://a.example.com/path-secret?key=${x}", Description: oddName, EventType: "*", ChangeType: "*", AuthHeader: "Bearer header-secret"})
	box.PutWebhook(sandbox.Webhook{URL: "https://b.example.com/path-secret", EventType: "Notifications", ChangeType: "Create"})
	box.PutWebhook(sandbox.Webhook{URL: "https://c.example.com/", Description: `{ "team": "ops", "at": 1 }`, EventType: "*", ChangeType: "*"})
	box.PutWebhook(sandbox.Webhook{ID: "no-url", URL: "mailto:ops", EventType: "*", ChangeType: "*"})
	box.SetRegistration(&sandbox.Registration{URL: "https://d.example.com/path-secret", Events: []string{"test-created", "invoice-ready"}})
}

func namesOf(found []acctest.QueryResult) (names []string) {
	for _, one := range found {
		names = append(names, one.Name)
	}
	return names
}

func TestQuery_findsWhatCanBeManagedAndNamesTheRest(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	addUnmanagedObjects(box)
	run := acctest.NewProtocol(t, box)

	administrators, result := run.Query(listedAdministrators, "{}", true, 100)
	result.Succeeds().Warns("hidden@example.com (invitation): their policies cannot be read", "nothing@example.com", "okta@example.com", "Backups")
	assert.Len(t, administrators, 5)

	webhooks, result := run.Query(listedWebhooks, "{}", true, 100)
	result.Succeeds().Warns("Webhook no-url")
	assert.Equal(t, []string{oddName, "https://b.example.com", `{ "team": "ops", "at": 1 }`}, namesOf(webhooks))

	registration, result := run.Query(listedRegistration, "{}", true, 100)
	result.Succeeds()
	assert.Equal(t, []string{"https://d.example.com"}, namesOf(registration))

	for _, one := range slices.Concat(administrators, webhooks, registration) {
		assert.Equal(t, tftypes.NewValue(tftypes.String, one.ID), one.Resource["id"], "the identity is the state's id")
		assert.NotContains(t, fmt.Sprint(one.Resource), "header-secret")
	}
	assert.Zero(t, box.Writes())
}

func TestQuery_filtersAndWarnsOfItsLimit(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	addUnmanagedObjects(box)
	run := acctest.NewProtocol(t, box)

	found, result := run.Query(listedAdministrators, `{"status": "expired"}`, false, 1)
	assert.Equal(t, []string{"expired@example.com (invitation)"}, namesOf(found))
	assert.Empty(t, result.Warnings, "a limit that leaves nothing out")

	for _, kind := range []string{listedAdministrators, listedWebhooks} {
		found, result = run.Query(kind, "{}", false, 2)
		result.Succeeds().Warns("The query is cut short")
		assert.Len(t, found, 2)
	}
	_, result = run.Query(listedAdministrators, `{"access_type": "Ful"}`, false, 100)
	result.Warns(`Did you mean "Full"?`)
	assert.Zero(t, box.Requests(sandbox.ReadAccess), "nobody asked for the resources")
}

func TestQuery_neverReportsAFailureAsAnEmptyTenant(t *testing.T) {
	t.Parallel()
	for on, kind := range map[sandbox.Operation]string{
		sandbox.ListAdministrators: listedAdministrators, sandbox.ReadAccess: listedAdministrators,
		sandbox.ListWebhooks: listedWebhooks, sandbox.ReadRegistration: listedRegistration,
	} {
		box := apitest.Sandbox(t, sandbox.Behaviour{})
		addUnmanagedObjects(box)
		box.Inject(sandbox.Fault{On: on, Times: sandbox.Always, Reply: sandbox.Forbidden})
		found, result := acctest.NewProtocol(t, box).Query(kind, "{}", true, 100)
		result.Fails("403")
		assert.Empty(t, found, on)
	}

	found, result := acctest.NewProtocol(t, apitest.Sandbox(t, sandbox.Behaviour{})).Query(listedRegistration, "{}", true, 100)
	result.Succeeds()
	assert.Empty(t, found, "a tenant with no registration")
}

func TestQuery_thenApplyAdoptsTheTenant(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	w := acctest.New(t, sandbox.Behaviour{}).Config(providerBlock(""))
	addUnmanagedObjects(w.Box)
	var query string
	for _, kind := range []string{listedAdministrators, listedWebhooks, listedRegistration} {
		query += fmt.Sprintf("list %q \"all\" {\n provider = subscriptions\n}\n", kind)
	}
	w.WriteFile("tenant.tfquery.hcl", query)

	result := w.Run("query", "-generate-config-out=tenant.tf").Succeeds().Warns("hidden@example.com", "okta@example.com", "no-url")
	assert.NotContains(t, result.Warnings, "-secret")
	assert.NotContains(t, w.ReadFile("tenant.tf"), "header-secret")

	assert.Empty(t, w.Apply().Actions, "an import changes nothing")
	assert.Len(t, w.State(), 9)
	assert.Zero(t, w.Box.Writes())
}
