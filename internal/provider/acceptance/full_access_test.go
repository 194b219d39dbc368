package acceptance_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const lastFullAccess = "the last active user or group with Full access"

func TestFullAccess_twoResourcesCannotTakeTheLast(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
	exclusive := fmt.Sprintf(`resource "subscriptions_citrix_administrators_exclusive" "all" { allowed = [%q, %q] }`, admintest.Email, sandbox.ServicePrincipalID)
	w.Config(admintest.User(admintest.Full) + acctest.ImportBlock(admintest.Address, admintest.Email) + exclusive).Run("apply").Succeeds()

	w.Config(admintest.User(admintest.Custom(`{ name = "domains" }`)) + exclusive).Plan().Warns(lastFullAccess)
	w.Run("apply", acctest.PlanFile).Fails(lastFullAccess, "Give Full access to a group")

	var holders int
	for _, row := range w.Box.Administrators() {
		if row.AccessType == "Full" && row.Type == "AdministratorUser" {
			holders++
		}
	}
	assert.Equal(t, 1, holders)
}

func TestFullAccess_removingTheLastIsSaidAndRefused(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	w.Config(admintest.Group(admintest.Full)).Run("apply").Succeeds()
	w.Box.RemoveAdministrator(sandbox.OwnerEmail)

	w.Config("").Plan().Warns(lastFullAccess)
	w.Run("apply", acctest.PlanFile).Fails(lastFullAccess)
	assert.Len(t, w.Box.Administrators(), 2, "the group and the service principal")
}
