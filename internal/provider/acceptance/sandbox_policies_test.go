package acceptance

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// underSandbox runs a script under sandbox --policies, as a user does. In the script, terraform is the tests' CLI.
func underSandbox(t *testing.T, w *acctest.Workspace, policies, script string) (output string, err error) {
	t.Helper()
	cli := w.Command()
	command := exec.CommandContext(t.Context(), acctest.Binary(t), "sandbox", "--policies", w.WriteFile("given.json", policies),
		"--", "sh", "-ec", `terraform() { "$0" "$@"; }`+"\n"+script, cli.Path)
	command.Dir, command.Env = cli.Dir, cli.Env
	content, err := command.CombinedOutput()
	return string(content), err
}

func TestOwnPolicies_theRecipeInTheErrorMakesAFileThatTestsAModule(t *testing.T) {
	t.Parallel()
	own := acctest.ReadFile(t, "testdata/policies.json")
	customer := acctest.NewWithBinary(t, sandbox.Behaviour{})
	refusal, err := underSandbox(t, customer, "{}", "")
	require.Error(t, err)
	recipe := regexp.MustCompile(`(?s)\n(  data .*)\n\n(  terraform .*)`).FindStringSubmatch(refusal)
	require.NotNil(t, recipe, refusal)

	output, err := underSandbox(t, customer.Config(recipe[1]+"\n"), own, strings.Replace(recipe[2], "apply", "apply -auto-approve", 1))
	require.NoError(t, err, output)
	saved := customer.ReadFile("policies.json")
	assert.JSONEq(t, own, saved)

	module := acctest.NewWithBinary(t, sandbox.Behaviour{}).Example("module")
	require.NoError(t, os.CopyFS(filepath.Join(module.Dir, "tests"), os.DirFS(acctest.Path("examples", "module", "tests"))))
	output, err = underSandbox(t, module, saved, `terraform get; terraform test -no-color -var 'role=Équipe de nuit' -var 'scopes=["Malmö", "東京"]'`)
	require.NoError(t, err, output)
	assert.Contains(t, output, "5 passed, 0 failed")
}

func TestOwnPolicies_oneNameInTwoServicesIsTwoPolicies(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(`
		locals {
		  wem     = { name = "auditor", service_name = "WEM", scopes = null }
		  desktop = { name = "auditor", service_name = "XenDesktop", scopes = ["Malmö"] }
		}
		resource "subscriptions_citrix_administrator" "group" {
		  for_each             = { wem = [local.wem], desktop = [local.desktop], both = [local.wem, local.desktop] }
		  type                 = "AdministratorGroup"
		  provider_type        = "Google"
		  external_provider_id = "C0123"
		  external_user_id     = each.key
		  display_name         = each.key
		  access_type          = "Custom"
		  policies             = each.value
		}
		data "subscriptions_citrix_administrators" "held" {
		  access_type   = "Custom"
		  with_policies = true
		  depends_on    = [subscriptions_citrix_administrator.group]
		}
		output "held" {
		  value = { for a in data.subscriptions_citrix_administrators.held.administrators : a.display_name => length(a.policies) }
		}`)

	output, err := underSandbox(t, w, acctest.ReadFile(t, "testdata/policies.json"),
		"terraform apply -auto-approve -no-color; terraform plan -detailed-exitcode -no-color")
	require.NoError(t, err, output)
	assert.Regexp(t, `"both" = 2\s+"desktop" = 1\s+"wem" = 1`, output)
}
