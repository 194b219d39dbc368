package citrixadmin_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestAdministratorsDataSource_filtersOneSharedList(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "merged@example.com", ProviderType: "AzureAd", LegacyProviders: []string{"CitrixSts"}, AccessType: "Custom"})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "late@example.com", Pending: true, Expired: true})
	w.Config(`
		data "subscriptions_citrix_administrators" "all" {}
		data "subscriptions_citrix_administrators" "robots" { type = "ServicePrincipal" }
		data "subscriptions_citrix_administrators" "expired" { status = "expired" }
		data "subscriptions_citrix_administrators" "typo" { access_type = "Ful" }
		data "subscriptions_citrix_administrators" "merged" {
			type          = "AdministratorUser"
			provider_type = "citrixsts"
			access_type   = "Custom"
		}`).Run("apply").Succeeds().Warns(`Did you mean "Full"?`)

	column := func(name, attribute string) []any {
		return w.State()["data.subscriptions_citrix_administrators."+name].Column("administrators", attribute)
	}
	assert.Equal(t, []any{"late@example.com", "merged@example.com", nil, nil, "okta@example.com", sandbox.OwnerEmail}, column("all", "email"))
	assert.Equal(t, []any{"Backups"}, column("robots", "display_name"))
	assert.Equal(t, []any{"late@example.com"}, column("expired", "email"))
	assert.Equal(t, []any{"merged@example.com"}, column("merged", "email"))
	assert.Empty(t, column("typo", "id"))
	assert.Equal(t, 1, w.Box.Requests(sandbox.ListAdministrators))
	w.Settled()
}

func TestAdministratorsDataSource_readsPoliciesOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	europeanAdministrator(w)
	w.Box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}})
	const config = `
		data "subscriptions_citrix_administrators" "with" { with_policies = true }
		data "subscriptions_citrix_administrators" "without" {}`
	w.Config(config).Run("apply").Succeeds()

	policies := func(name string) []any {
		return w.State()["data.subscriptions_citrix_administrators."+name].Column("administrators", "policies")
	}
	assert.Equal(t, []any{nil, []any{
		map[string]any{"name": "domains", "service_name": "Platform", "scopes": []any{}},
		map[string]any{"name": "Help Desk Administrator - Access to 'Monitor' tab only", "service_name": "XenDesktop", "scopes": []any{"Europe"}},
	}, nil}, policies("with"), "only the active Custom one")
	assert.Equal(t, []any{nil, nil, nil}, policies("without"))
	assert.Equal(t, 1, w.Box.Requests(sandbox.ReadAccess))

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Times: sandbox.Always, Reply: sandbox.Forbidden})
	w.Run("plan").Fails(admintest.Email, "403")
}

func TestPoliciesDataSource_listsWhatCanBeGranted(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddPolicy(sandbox.Policy{Name: "R-auditor", Service: "CAS", DisplayName: "Auditor", Scopes: []sandbox.Scope{{Name: "s-1", DisplayName: "Asia"}}})
	w.Config(`data "subscriptions_citrix_access_policies" "all" {}`).Apply()

	policies, _ := w.State()["data.subscriptions_citrix_access_policies.all"]["policies"].([]any)
	assert.Len(t, policies, 16)
	assert.Equal(t, []any{
		map[string]any{"name": "R-auditor", "display_name": "Auditor", "service_name": "CAS", "scopes": []any{map[string]any{"name": "s-1", "display_name": "Asia"}}},
		map[string]any{"name": "cloudLibrary", "display_name": nil, "service_name": "Platform", "scopes": []any{}},
	}, policies[:2])
}
