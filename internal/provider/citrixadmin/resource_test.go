package citrixadmin_test

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	address = "subscriptions_citrix_administrator.test"
	email   = "ops+cloud@example.com"
	account = "account-1"
	full    = `access_type = "Full"`
)

// who returns the identity arguments for a kind of administrator.
func who(kind, providerType string) string {
	arguments := fmt.Sprintf("type = \"Administrator%s\"\nprovider_type = %q\n", kind, providerType)
	if kind == "User" {
		arguments += fmt.Sprintf("email = %q\n", email)
	}
	if providerType != "CitrixSts" {
		arguments += fmt.Sprintf("external_provider_id = \"Directory-1\"\nexternal_user_id = %q\n", account)
	}
	return arguments
}

func custom(policies string) string { return "access_type = \"Custom\"\npolicies = [" + policies + "]" }

func administrator(identity, access string) string {
	return "resource \"subscriptions_citrix_administrator\" \"test\" {\n" + identity + "\n" + access + "\n}\n"
}

func user(access string) string  { return administrator(who("User", "CitrixSts"), access) }
func group(access string) string { return administrator(who("Group", "AzureAd"), access) }

// row returns the one administrator besides the owner.
func row(t *testing.T, box *sandbox.Sandbox) sandbox.Administrator {
	t.Helper()
	rows := box.Administrators()
	require.Len(t, rows, 2)
	return rows[1]
}

func TestAdministrator_lifecycleOfEveryKind(t *testing.T) {
	t.Parallel()
	for _, kind := range [][2]string{{"User", "CitrixSts"}, {"User", "AzureAd"}, {"User", "Google"}, {"Group", "AzureAd"}, {"Group", "Google"}, {"Group", "Ad"}} {
		t.Run(kind[0]+kind[1], func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{})
			identity, name, status := who(kind[0], kind[1]), account, "active"
			if kind[0] == "User" {
				name, status = email, "pending"
			}
			limited := administrator(identity, custom(`{ name = "Cloud Administrator", scopes = ["Europe"] }, { name = "licensing" }`))
			isLimited := acctest.Then(func() {
				assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}, "licensing": nil}, row(t, box).Grants)
			})
			update := acctest.Planned(address, plancheck.ResourceActionUpdate)

			acctest.Steps(t, box, func() { assert.Len(t, box.Administrators(), 1) },
				resource.TestStep{
					Config:            administrator(identity, full),
					ConfigStateChecks: []statecheck.StateCheck{statecheck.ExpectKnownValue(address, tfjsonpath.New("status"), knownvalue.StringExact(status))},
					Check:             acctest.Then(func() { assert.Equal(t, "Full", row(t, box).AccessType) }),
				},
				resource.TestStep{PreConfig: func() { box.Accept(email) }, Config: limited, ConfigPlanChecks: update, Check: isLimited},
				resource.TestStep{ResourceName: address, ImportState: true, ImportStateKind: resource.ImportBlockWithID},
				resource.TestStep{
					PreConfig: func() { box.EditAdministrator(name, func(a *sandbox.Administrator) { a.AccessType = "Full" }) },
					Config:    limited, ConfigPlanChecks: update, Check: isLimited,
				},
				resource.TestStep{
					PreConfig: func() { box.RemoveAdministrator(name) },
					Config:    limited, ConfigPlanChecks: acctest.Planned(address, plancheck.ResourceActionCreate), Check: isLimited,
				},
			)
		})
	}
}

func TestAdministrator_invalidCombinationsAreNamed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	for config, errors := range map[string][]string{
		administrator("type = \"AdministratorUser\"\nprovider_type = \"Ad\"", `access_type = "Custom"`): {
			"Missing email", "Missing external_provider_id", "Missing external_user_id", "Invalid provider_type", "Missing policies",
		},
		group("email = \"a@example.com\"\npolicies = [{ name = \"domains\" }]\n" + full):     {"Unexpected email", "Unexpected policies"},
		user("external_user_id = \"x\"\n" + custom("")):                                      {"Unexpected external_user_id", "at least one policy"},
		administrator("type = \"User\"\nprovider_type = \"azuread\"\nemail = \"a b\"", full): {`Did you mean "AdministratorUser"?`, `Did you mean "AzureAd"?`, "Invalid email"},
		user("display_name = \"a/b\"\n" + full):                                              {"Invalid display_name"},
	} {
		w.Config(config).Run("plan").Fails(errors...)
	}
	assert.Zero(t, w.Box.Writes())
}
