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
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	created := time.Date(2024, 3, 1, 1, 30, 0, 657416400, time.FixedZone("", 2*60*60))
	box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com", Created: created, Updated: created.AddDate(1, 0, 0)})
	box.EditAdministrator(sandbox.OwnerEmail, func(a *sandbox.Administrator) { a.Created = time.Time{} })
	box.AddAdministrator(sandbox.Administrator{Email: "bob@example.com", Pending: true})
	box.Clock.Skip(time.Hour)
	box.Accept("bob@example.com")
	bob := requireAdmin(t, box, "bob@example.com")
	require.WithinRange(t, bob.Updated, bob.Created.Add(time.Hour), box.Clock.Now())

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: `data "subscriptions_citrix_administrators" "all" {}`,
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.AttributesCheck("data.subscriptions_citrix_administrators.all", func(all acctest.Attributes) {
						assert.Equal(t, []any{"2024-02-29T23:30:00Z", bob.Created.UTC().Format(time.RFC3339), nil}, all.Column("administrators", "created_at"))
						assert.Equal(t, []any{"2025-02-28T23:30:00Z", bob.Updated.UTC().Format(time.RFC3339), nil}, all.Column("administrators", "updated_at"))
					}),
				},
			},
		},
	})
}

func TestAdministratorsDataSource_readsPoliciesOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	addEuropeAdmin(box)
	box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}})
	const dataSource, config = "data.subscriptions_citrix_administrators.", `
		data "subscriptions_citrix_administrators" "with" { with_policies = true }
		data "subscriptions_citrix_administrators" "without" {}`
	noPolicies := knownvalue.ObjectPartial(map[string]knownvalue.Check{"policies": knownvalue.Null()})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				PreConfig: func() {
					box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Times: sandbox.Always, Reply: sandbox.Forbidden})
				},
				Config:      config,
				PlanOnly:    true,
				ExpectError: regexp.MustCompile(`(?s)` + regexp.QuoteMeta(admintest.Email) + `.*403`),
			},
			{
				PreConfig: func() {
					box.Heal()
					box.ResetRequests()
				},
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource+"with", tfjsonpath.New("administrators"), knownvalue.ListExact([]knownvalue.Check{
						noPolicies,
						knownvalue.ObjectPartial(map[string]knownvalue.Check{
							"policies": knownvalue.ListExact([]knownvalue.Check{
								knownvalue.ObjectExact(map[string]knownvalue.Check{
									"name":         knownvalue.StringExact("domains"),
									"service_name": knownvalue.StringExact("Platform"),
									"scopes":       knownvalue.ListSizeExact(0),
								}),
								knownvalue.ObjectExact(map[string]knownvalue.Check{
									"name":         knownvalue.StringExact("Help Desk Administrator - Access to 'Monitor' tab only"),
									"service_name": knownvalue.StringExact("XenDesktop"),
									"scopes":       knownvalue.ListExact([]knownvalue.Check{knownvalue.StringExact("Europe")}),
								}),
							}),
						}),
						noPolicies,
					})),
					statecheck.ExpectKnownValue(dataSource+"without", tfjsonpath.New("administrators"), knownvalue.ListExact([]knownvalue.Check{noPolicies, noPolicies, noPolicies})),
					acctest.SandboxCheck(func() {
						assert.Equal(t, 1, box.Requests(sandbox.ReadAccess), "only an active Custom administrator's access is read")
					}),
				},
			},
		},
	})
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
