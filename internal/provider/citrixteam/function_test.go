package citrixteam_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfversion"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/provider/citrixteam"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func encode(content string) string { return base64.StdEncoding.EncodeToString([]byte(content)) }

func run(tb testing.TB, argument string) (resp function.RunResponse) {
	tb.Helper()
	arguments := function.NewArgumentsData([]attr.Value{types.StringValue(argument)})
	citrixteam.NewFunction().Run(tb.Context(), function.RunRequest{Arguments: arguments}, &resp)
	return resp
}

func TestDecodeTeam_givesTerraformEveryColumnOrTheFaultyRow(t *testing.T) {
	t.Parallel()
	config := func(content string) string {
		return fmt.Sprintf(`
			terraform {
				required_providers {
					subscriptions = { source = "hashicorp/subscriptions" }
				}
			}
			output "team" { value = provider::subscriptions::decode_team(%q) }`, encode(content))
	}
	const top = "Our team\r\nKey;Type;Provider Type;Account;Cost Centre\r\n"
	resource.UnitTest(t, resource.TestCase{
		TerraformVersionChecks:   []tfversion.TerraformVersionCheck{tfversion.SkipBelow(tfversion.Version1_8_0)},
		ProtoV6ProviderFactories: acctest.ProviderFactories(apitest.Sandbox(t, sandbox.Behaviour{})),
		Steps: []resource.TestStep{
			{
				Config:      config(top + "desk;AdministratorGroup;Google;1,23457E+20;\r\n"),
				ExpectError: acctest.ErrorWith(`row 3: the account "1,23457E+20" is an ID that a spreadsheet has turned into a number`),
			},
			{
				Config: config(top + "Caf\xe9;administratorgroup;google ;'0123;\r\n;;;;\r\n"),
				ConfigStateChecks: []statecheck.StateCheck{statecheck.ExpectKnownOutputValue("team", knownvalue.MapExact(map[string]knownvalue.Check{
					"Café": knownvalue.MapExact(map[string]knownvalue.Check{
						"key": knownvalue.StringExact("Café"), "type": knownvalue.StringExact("AdministratorGroup"),
						"provider_type": knownvalue.StringExact("Google"), "account": knownvalue.StringExact("0123"),
						"email": knownvalue.Null(), "directory": knownvalue.Null(), "role": knownvalue.Null(), "cost_centre": knownvalue.Null(),
					}),
				}))},
			},
		},
	})
}

func TestDecodeTeam_namesFilebase64WhenGivenTextOrAPath(t *testing.T) {
	t.Parallel()
	for _, argument := range []string{"key,type,provider_type\na,AdministratorUser,CitrixSts\n", "./team.csv"} {
		assert.ErrorContains(t, run(t, argument).Error, `Pass filebase64("team.csv")`)
	}
}

func BenchmarkDecodeTeam(b *testing.B) {
	for _, rows := range []int{1000, 10000} {
		b.Run(fmt.Sprintf("rows=%d", rows), func(b *testing.B) {
			var file strings.Builder
			file.WriteString("key,type,provider_type,email,directory,account,role,note\r\n")
			for i := range rows {
				fmt.Fprintf(&file, "user-%d,AdministratorUser,Google,user-%[1]d@example.com,C0123abcd,'1%019[1]d7,auditor,\"Sales, north\"\r\n", i)
			}
			argument := encode(file.String())
			b.ReportAllocs()
			for b.Loop() {
				resp := run(b, argument)
				require.Nil(b, resp.Error)
				require.Len(b, resp.Result.Value().(types.Map).Elements(), rows)
			}
		})
	}
}
