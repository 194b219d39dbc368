package listentoken_test

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfversion"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/listen/token"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func TestListenToken_isTheTokenThatListenTakes(t *testing.T) {
	t.Parallel()
	const key = "0123456789abcdef0123456789abcdef"
	config := func(key, source string) string {
		return fmt.Sprintf(`
			terraform {
				required_providers {
					subscriptions = { source = "hashicorp/subscriptions" }
				}
			}
			output "token" { value = provider::subscriptions::listen_token(%q, %q) }`, key, source)
	}
	resource.UnitTest(t, resource.TestCase{
		TerraformVersionChecks:   []tfversion.TerraformVersionCheck{tfversion.SkipBelow(tfversion.Version1_8_0)},
		ProtoV6ProviderFactories: acctest.ProviderFactories(apitest.Sandbox(t, sandbox.Behaviour{})),
		Steps: []resource.TestStep{
			{Config: config(key[1:], "/citrix/acme"), ExpectError: regexp.MustCompile(`at\s+least\s+32\s+characters`)},
			{Config: config(key, "acme"), ExpectError: regexp.MustCompile(`/citrix/CUSTOMER`)},
			{
				Config:            config(key+"\r\n", "/Citrix/ACME"), // as file() reads a key
				ConfigStateChecks: []statecheck.StateCheck{statecheck.ExpectKnownOutputValue("token", knownvalue.StringExact(token.Make(key, "/citrix/acme")))},
			},
		},
	})
}
