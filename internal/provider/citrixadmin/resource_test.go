package citrixadmin_test

import (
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

func TestAdministrator_lifecycleOfEveryKind(t *testing.T) {
	t.Parallel()
	for _, kind := range [][2]string{{"User", "CitrixSts"}, {"User", "AzureAd"}, {"User", "Google"}, {"Group", "AzureAd"}, {"Group", "Google"}, {"Group", "Ad"}} {
		t.Run(kind[0]+kind[1], func(t *testing.T) {
			t.Parallel()
			box := apitest.Sandbox(t, sandbox.Behaviour{})
			identity, name, status := admintest.Identity(kind[0], kind[1]), admintest.ExternalUserID, "active"
			if kind[0] == "User" {
				name, status = admintest.Email, "pending"
			}
			limited := admintest.Config(identity, admintest.Custom(`{ name = "Cloud Administrator", scopes = ["Europe"] }, { name = "licensing" }`))
			isLimited := acctest.Then(func() {
				assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}, "licensing": nil}, row(t, box).Grants)
			})
			update := acctest.Planned(admintest.Address, plancheck.ResourceActionUpdate)

			acctest.Steps(t, box, func() { assert.Len(t, box.Administrators(), 1) },
				resource.TestStep{
					Config:            admintest.Config(identity, admintest.Full),
					ConfigStateChecks: []statecheck.StateCheck{statecheck.ExpectKnownValue(admintest.Address, tfjsonpath.New("status"), knownvalue.StringExact(status))},
					Check:             acctest.Then(func() { assert.Equal(t, "Full", row(t, box).AccessType) }),
				},
				resource.TestStep{PreConfig: func() { box.Accept(admintest.Email) }, Config: limited, ConfigPlanChecks: update, Check: isLimited},
				resource.TestStep{ResourceName: admintest.Address, ImportState: true, ImportStateKind: resource.ImportBlockWithID},
				resource.TestStep{
					PreConfig: func() { box.EditAdministrator(name, func(a *sandbox.Administrator) { a.AccessType = "Full" }) },
					Config:    limited, ConfigPlanChecks: update, Check: isLimited,
				},
				resource.TestStep{
					PreConfig: func() { box.RemoveAdministrator(name) },
					Config:    limited, ConfigPlanChecks: acctest.Planned(admintest.Address, plancheck.ResourceActionCreate), Check: isLimited,
				},
			)
		})
	}
}
