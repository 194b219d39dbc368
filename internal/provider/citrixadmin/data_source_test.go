package citrixadmin_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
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
	w.RequireEmptyPlan()
}

func TestAdministratorsDataSource_saysWhenEachWasCreatedAndUpdated(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	created := time.Date(2024, 3, 1, 1, 30, 0, 657416400, time.FixedZone("", 2*60*60))
	w.Box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com", Created: created, Updated: created.AddDate(1, 0, 0)})
	w.Box.EditAdministrator(sandbox.OwnerEmail, func(a *sandbox.Administrator) { a.Created = time.Time{} })
	w.Box.AddAdministrator(sandbox.Administrator{Email: "bob@example.com", Pending: true})
	w.Box.Clock.Skip(time.Hour)
	w.Box.Accept("bob@example.com")
	bob := requireAdmin(t, w.Box, "bob@example.com")
	require.WithinRange(t, bob.Updated, bob.Created.Add(time.Hour), w.Box.Clock.Now())

	w.Config(`data "subscriptions_citrix_administrators" "all" {}`).Apply()
	all := w.State()["data.subscriptions_citrix_administrators.all"]
	assert.Equal(t, []any{"2024-02-29T23:30:00Z", bob.Created.UTC().Format(time.RFC3339), nil}, all.Column("administrators", "created_at"))
	assert.Equal(t, []any{"2025-02-28T23:30:00Z", bob.Updated.UTC().Format(time.RFC3339), nil}, all.Column("administrators", "updated_at"))
}

func TestAdministratorsDataSource_readsPoliciesOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	addEuropeAdmin(w.Box)
	w.Box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}})
	const dataSource, config = "data.subscriptions_citrix_administrators.", `
		data "subscriptions_citrix_administrators" "with" { with_policies = true }
		data "subscriptions_citrix_administrators" "without" {}`

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Times: sandbox.Always, Reply: sandbox.Forbidden})
	assert.Regexp(t, `(?s)`+regexp.QuoteMeta(admintest.Email)+`.*403`, w.Config(config).Run("plan").Fails().Errors)

	w.Box.Heal()
	w.Box.ResetRequests()
	w.Run("apply").Succeeds()
	granted := []any{
		map[string]any{"name": "domains", "service_name": "Platform", "scopes": []any{}},
		map[string]any{"name": "Help Desk Administrator - Access to 'Monitor' tab only", "service_name": "XenDesktop", "scopes": []any{"Europe"}},
	}
	assert.Equal(t, []any{nil, granted, nil}, w.State()[dataSource+"with"].Column("administrators", "policies"))
	assert.Equal(t, []any{nil, nil, nil}, w.State()[dataSource+"without"].Column("administrators", "policies"))
	assert.Equal(t, 1, w.Box.Requests(sandbox.ReadAccess), "only an active Custom administrator's access is read")
	w.RequireEmptyPlan()
}

func TestPoliciesDataSource_listsWhatCanBeGranted(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddPolicy(sandbox.Policy{Name: "R-auditor", Service: "CAS", DisplayName: "Auditor", Scopes: []sandbox.Scope{{Name: "s-1", DisplayName: "Asia"}}})
	const dataSource, config = "data.subscriptions_citrix_access_policies.test", `data "subscriptions_citrix_access_policies" "test" {}`

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("policies"), knownvalue.ListSizeExact(16)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("policies").AtSliceIndex(0), knownvalue.ObjectExact(map[string]knownvalue.Check{
						"name":         knownvalue.StringExact("R-auditor"),
						"display_name": knownvalue.StringExact("Auditor"),
						"service_name": knownvalue.StringExact("CAS"),
						"scopes": knownvalue.ListExact([]knownvalue.Check{
							knownvalue.ObjectExact(map[string]knownvalue.Check{
								"name":         knownvalue.StringExact("s-1"),
								"display_name": knownvalue.StringExact("Asia"),
							}),
						}),
					})),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("policies").AtSliceIndex(1), knownvalue.ObjectExact(map[string]knownvalue.Check{
						"name":         knownvalue.StringExact("cloudLibrary"),
						"display_name": knownvalue.Null(),
						"service_name": knownvalue.StringExact("Platform"),
						"scopes":       knownvalue.ListSizeExact(0),
					})),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
		},
	})
}
