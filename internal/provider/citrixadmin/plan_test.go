package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestAdministrator_invalidCombinationsAreNamed(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(admintest.Config("type = \"AdministratorUser\"\nprovider_type = \"Ad\"", `access_type = "Custom"`)).Run("plan").
		Fails("Missing email", "Missing external_provider_id", "Missing external_user_id", "Invalid provider_type", "Missing policies")
	w.Config(admintest.Group("email = \"a@example.com\"\npolicies = [{ name = \"domains\" }]\n"+admintest.Full)).Run("plan").
		Fails("Unexpected email", "Unexpected policies")
	w.Config(admintest.User("external_user_id = \"x\"\n"+admintest.Custom(""))).Run("plan").
		Fails("Unexpected external_user_id", "at least one policy")
	w.Config(admintest.Config("type = \"User\"\nprovider_type = \"azuread\"\nemail = \"a b\"", admintest.Full)).Run("plan").
		Fails(`Did you mean "AdministratorUser"?`, `Did you mean "AzureAd"?`, "Invalid email")
	w.Config(admintest.User("display_name = \"a/b\"\n" + admintest.Full)).Run("plan").Fails("Invalid display_name")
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

func TestPlan_anUnknownScopeOrNameWritesOnlyIfItDiffers(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	addEuropeAdmin(box)
	lateScope := admintest.User(admintest.Custom(`{ name = "help desk administrator", scopes = [terraform_data.late.output] }, { name = "domains" }`))
	lateName := admintest.User(admintest.Custom(`{ name = "R-help-desk", scopes = ["Europe"] }, { name = terraform_data.late.output }`))
	// Beside the imported user stands an invitee, for whom any write would be a second invitation.
	invitee := func(policy string) string {
		return as("invitee", admintest.User(admintest.Custom(`{ name = `+policy+` }`)))
	}

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: lateScope + invitee(`"domains"`) + acctest.UnknownUntilApply("europe") + acctest.ImportBlock(admintest.Address, admintest.Email)},
			{
				Config:        lateName + invitee("upper(terraform_data.late.output)") + acctest.UnknownUntilApply("domains"),
				PostApplyFunc: func() { assert.Equal(t, 1, box.Writes(), "only the first invitation") },
			},
			{
				Config:           lateScope + invitee(`"domains"`) + acctest.UnknownUntilApply("All"),
				ConfigPlanChecks: acctest.ExpectAction(admintest.Address, plancheck.ResourceActionUpdate),
				PostApplyFunc: func() {
					assert.Equal(t, sandbox.Grants{"domains": nil, "R-help-desk": {"XenDesktop-FullAdmin"}}, requireUser(t, box).Grants)
				},
			},
		},
	})
}

func TestIgnoreChanges_writesNothingThatValidationRefuses(t *testing.T) {
	t.Parallel()
	const refusal = "Cannot write what ignore_changes keeps"
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(domainsAccess()))
	ignoring := func(ignored string) *acctest.Workspace {
		return w.Config(admintest.User(domainsAccess() + "\nlifecycle { ignore_changes = [" + ignored + "] }"))
	}
	setAccessType := func(accessType string) {
		w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.AccessType = accessType })
	}

	setAccessType("Full")
	ignoring("policies").Run("apply").Fails(refusal, "Missing policies")
	ignoring("access_type").Run("apply").Fails(refusal, "Unexpected policies")
	ignoring("access_type, policies").RequireEmptyPlan()
	setAccessType("Reinvite")
	ignoring("access_type").Run("apply").Fails(refusal, "Invalid access_type")
	setAccessType("Custom")
	ignoring("access_type, policies").RequireEmptyPlan()
	assert.Zero(t, w.Box.Writes())
	w.Destroy()
}

func TestPlan_anotherIdentityIsAReplacement(t *testing.T) {
	t.Parallel()
	w := directWithActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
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
