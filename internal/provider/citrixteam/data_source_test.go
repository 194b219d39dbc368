package citrixteam_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestTeam_givesMembersWithNoCredentials(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "team.csv")
	require.NoError(t, os.WriteFile(path, []byte(`key,type,provider_type,email,directory,account,name,role,customers,until
kim,AdministratorUser,CitrixSts,kim@example.com,,,"Park, Kim",Full,*,3/4/2099
desk,AdministratorGroup,AzureAd,,d-1,a-1,,help desk,acme,
lee,AdministratorUser,CitrixSts,lee@example.com,,,,full,globex,
`), 0o600))
	config := func(arguments string) string {
		return fmt.Sprintf(`
			provider "subscriptions" { citrix = { customer_id = "acme" } }
			data "subscriptions_citrix_team" "this" {
				files = [%q]
				roles = ["Help Desk"]
				%s
			}`, path, arguments)
	}
	text, null := knownvalue.StringExact, knownvalue.Null()
	const address = "data.subscriptions_citrix_team.this"
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactoriesWithEnv(box, nil),
		Steps: []resource.TestStep{
			acctest.PlanFails(strings.Replace(config(""), `customer_id = "acme"`, "", 1), "customer_id"),
			acctest.PlanFails(config(`time_zone = "Berlin"`), `"Berlin" is not the IANA name of a time zone`),
			acctest.PlanFails(config(""), "Cannot read the team of customer acme", `row 2: until is "3/4/2099", which could be 3 April 2099 or 4 March 2099`),
			{
				Config: config("date_order = \"mdy\"\ntime_zone = \"Asia/Tokyo\""),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(address, tfjsonpath.New("next_change"), text("2099-03-04T15:00:00Z")),
					statecheck.ExpectKnownValue(address, tfjsonpath.New("members"), knownvalue.MapExact(map[string]knownvalue.Check{
						"kim": knownvalue.ObjectExact(map[string]knownvalue.Check{
							"type": text("AdministratorUser"), "provider_type": text("CitrixSts"), "email": text("kim@example.com"),
							"external_provider_id": null, "external_user_id": null, "display_name": text("Park, Kim"),
							"access_type": text("Full"), "roles": knownvalue.ListSizeExact(0), "until": text("2099-03-04T15:00:00Z"),
						}),
						"desk": knownvalue.ObjectExact(map[string]knownvalue.Check{
							"type": text("AdministratorGroup"), "provider_type": text("AzureAd"), "email": null,
							"external_provider_id": text("d-1"), "external_user_id": text("a-1"), "display_name": null,
							"access_type": text("Custom"), "roles": knownvalue.ListExact([]knownvalue.Check{text("Help Desk")}), "until": null,
						}),
					})),
				},
			},
		},
	})
}
