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

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestImport_generatesAConfigurationWithAnEmptyPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	var imports string
	for i, existing := range []sandbox.Administrator{
		addEuropeAdmin(w.Box),
		w.Box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true, ExternalProviderID: "citrix"}),
		w.Box.AddAdministrator(sandbox.Administrator{Email: "g@example.com", ProviderType: "Google", ExternalProviderID: "c", ExternalUserID: "u"}),
		w.Box.AddAdministrator(sandbox.Administrator{
			Type: "AdministratorGroup", ProviderType: "Ad", Email: "list@example.com", ExternalProviderID: "corp", ExternalUserID: "S-1-5",
			AccessType: "Custom", Grants: sandbox.Grants{"wem-read-only": nil, "R-read-only": nil}, AllScopes: []string{"R-read-only"},
		}),
	} {
		imports += acctest.ImportBlock(fmt.Sprint(admintest.Address, i), existing.UcOid)
	}

	assert.Empty(t, w.Config(imports).Plan("-generate-config-out=generated.tf").Actions)
	assert.Empty(t, w.Apply().Actions)
	assert.Contains(t, w.ReadFile("generated.tf"), `["All", "Europe", "São Paulo"]`)
	assert.Len(t, w.State(), 4)
	assert.Zero(t, w.Box.Writes())
}

func TestImport_aPendingUsersPoliciesAreCheckedAfterAcceptance(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"licensing": nil}})
	w.Config(admintest.User(domainsAccess()) + acctest.ImportBlock(admintest.Address, admintest.Email)).Apply().Warns("recorded unchecked")
	assert.Zero(t, w.Box.Writes())

	w.Box.Accept(admintest.Email)
	w.Apply().Plans(admintest.Address, "update")
	assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, w.Box).Grants)
}

func TestImport_saysWhyItCannot(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, ProviderType: "Google"})
	importing := func(id string) string {
		return admintest.User(admintest.Full) + acctest.ImportBlock(admintest.Address, id)
	}

	w.Config(importing("nobody@example.com")).Run("plan").Fails("No administrator has")
	w.Config(importing("okta@example.com")).Run("plan").Fails("cannot manage")
	w.Config(importing(admintest.Email)).Run("plan").Fails("by its ucOid")
}

func TestImport_byEachIDWritesNothing(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	byEmail := addEuropeAdmin(box)
	byUserID := addEuropeAdminAt(box, "user-id@example.com")
	byUcOid := addEuropeAdminAt(box, "ucoid@example.com")
	group := box.AddAdministrator(sandbox.Administrator{
		Type: "AdministratorGroup", ProviderType: "AzureAd", ExternalProviderID: admintest.ExternalProviderID, ExternalUserID: "object-id",
	})
	// Citrix lists no external IDs for this user, so an update fills them in from the configuration.
	box.AddAdministrator(sandbox.Administrator{Email: "no-ids@example.com", ProviderType: "AzureAd"})
	noIDs := addressOf("no-ids")

	step := resource.TestStep{
		Config:           as("no-ids", admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full)) + acctest.ImportBlock(noIDs, "no-ids@example.com"),
		ConfigPlanChecks: acctest.ExpectAction(noIDs, plancheck.ResourceActionUpdate),
		ConfigStateChecks: []statecheck.StateCheck{
			statecheck.ExpectKnownValue(noIDs, tfjsonpath.New("external_user_id"), knownvalue.StringExact("no-ids")),
			acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
		},
	}
	for _, admin := range []struct{ name, config, id, ucOid string }{
		{"test", europeAdminConfig(), "OPS+cloud@example.com", byEmail.UcOid},
		{"user-id", as("user-id", europeAdminConfig()), byUserID.UserID, byUserID.UcOid},
		{"ucoid", as("ucoid", europeAdminConfig()), byUcOid.UcOid, byUcOid.UcOid},
		{"object-id", as("object-id", admintest.Group(admintest.Full)), group.ExternalUserID, group.UcOid},
	} {
		address := addressOf(admin.name)
		step.Config += admin.config + acctest.ImportBlock(address, admin.id)
		step.ConfigPlanChecks.PreApply = append(step.ConfigPlanChecks.PreApply, plancheck.ExpectResourceAction(address, plancheck.ResourceActionNoop))
		step.ConfigStateChecks = append(step.ConfigStateChecks, statecheck.ExpectKnownValue(address, tfjsonpath.New("id"), knownvalue.StringExact(admin.ucOid)))
	}

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps:                    []resource.TestStep{step},
	})
}
