package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestAdministrator_invalidCombinationsAreNamed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	for config, errors := range map[string][]string{
		admintest.Config("type = \"AdministratorUser\"\nprovider_type = \"Ad\"", `access_type = "Custom"`): {
			"Missing email", "Missing external_provider_id", "Missing external_user_id", "Invalid provider_type", "Missing policies",
		},
		admintest.Group("email = \"a@example.com\"\npolicies = [{ name = \"domains\" }]\n" + admintest.Full): {"Unexpected email", "Unexpected policies"},
		admintest.User("external_user_id = \"x\"\n" + admintest.Custom("")):                                  {"Unexpected external_user_id", "at least one policy"},
		admintest.Config("type = \"User\"\nprovider_type = \"azuread\"\nemail = \"a b\"", admintest.Full):    {`Did you mean "AdministratorUser"?`, `Did you mean "AzureAd"?`, "Invalid email"},
		admintest.User("display_name = \"a/b\"\n" + admintest.Full):                                          {"Invalid display_name"},
	} {
		w.Config(config).Run("plan").Fails(errors...)
	}
	assert.Zero(t, w.Box.Writes())
}

func TestPlan_anUnknownEmailWarnsOfTheReplacement(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	late := strings.Replace(admintest.User(admintest.Full), admintest.Email, "${terraform_data.late.output}", 1) + acctest.UnknownUntilApply(admintest.Email)
	w.Config(late).Plan().Warns("An unknown value replaces", "will remove "+admintest.Email, "-target")
	w.Run("apply", "-target=terraform_data.late").Succeeds()
	w.RequireEmptyPlan()
}

func TestPlan_anUnknownScopeOrNameIsConsistentAfterAnImport(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	addEuropeAdmin(w.Box)
	lateScope := admintest.User(admintest.Custom(`{ name = "help desk administrator", scopes = [terraform_data.late.output] }, { name = "domains" }`))
	lateName := admintest.User(admintest.Custom(`{ name = "R-help-desk", scopes = ["Europe"] }, { name = terraform_data.late.output }`))
	w.Config(lateScope + acctest.UnknownUntilApply("europe") + acctest.ImportBlock(admintest.Address, admintest.Email)).Apply()
	w.Config(lateName + acctest.UnknownUntilApply("domains")).Apply()
	assert.Zero(t, w.Box.Writes())

	w.Config(lateScope + acctest.UnknownUntilApply("All")).Apply()
	assert.Equal(t, sandbox.Grants{"domains": nil, "R-help-desk": {"XenDesktop-FullAdmin"}}, requireUser(t, w.Box).Grants)
}

func TestIgnoreChanges_writesNothingThatValidationRefuses(t *testing.T) {
	t.Parallel()
	ignoring := func(ignored string) string {
		return admintest.User(domainsAccess() + "\nlifecycle { ignore_changes = [" + ignored + "] }")
	}
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(domainsAccess()))
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.AccessType = "Full" })
	w.Config(ignoring("policies")).Run("apply").Fails("ignore_changes", "Missing policies")
	w.Config(ignoring("access_type")).Run("apply").Fails("ignore_changes", "Unexpected policies")
	w.Config(ignoring("access_type, policies")).RequireEmptyPlan()

	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.AccessType = "Reinvite" })
	w.Config(ignoring("access_type")).Run("apply").Fails("ignore_changes", "Invalid access_type")
	assert.Zero(t, w.Box.Writes())
}

func TestPlan_anotherIdentityIsAReplacement(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	w.Config(admintest.Config(admintest.Identity("User", "Google"), admintest.Full)).Plan().Plans(admintest.Address, "replace")
	assert.Empty(t, w.Config(strings.Replace(admintest.User(admintest.Full), admintest.Email, "other@example.com", 1)).Apply().Plans(admintest.Address, "replace").Warnings)
	assert.Equal(t, "other@example.com", onlyAdmin(t, w.Box).Email)
}

func TestPlan_refusesToLockTheCallerOut(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	owner := func(access string) string {
		return strings.Replace(admintest.User(access), admintest.Email, sandbox.OwnerEmail, 1)
	}
	w.Config(owner(admintest.Full) + acctest.ImportBlock(admintest.Address, sandbox.OwnerEmail)).Apply()

	const refusal = "This would lock the provider out"
	w.Run("destroy").Fails(refusal, sandbox.OwnerEmail)
	w.Run("apply", "-replace="+admintest.Address).Fails(refusal)
	for _, config := range []string{"", owner(domainsAccess()), admintest.User(admintest.Full)} {
		w.Config(config).Run("plan").Fails(refusal)
	}
	assert.Zero(t, w.Box.Writes())
	assert.Contains(t, w.State(), admintest.Address)
}

func TestPlan_aChangeFromNullToEmptyWritesNothing(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: admintest.User(admintest.Full)},
			{
				Config:           admintest.User(admintest.Full + "\npolicies = []\nexternal_user_id = \"\"\nfirst_name = \"\"\ntimeouts = { read = \"\" }"),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("id"), acctest.StringFrom(func() string { return onlyAdmin(t, box).UcOid })),
					acctest.SandboxCheck(func() { assert.Equal(t, 1, box.Writes()) }),
				},
			},
		},
	})
}
