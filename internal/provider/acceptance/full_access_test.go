package acceptance_test

import (
	"fmt"
	"testing"
	"time"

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

// Terraform starts a process of the binary for each alias.
func TestFullAccess_twoAliasesCannotTakeTheLast(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	var providers, groups string
	for _, alias := range []string{"one", "two"} {
		providers += fmt.Sprintf("provider \"subscriptions\" { alias = %q }\n", alias)
		groups += fmt.Sprintf(`
			resource "subscriptions_citrix_administrator" %[1]q {
			  provider             = subscriptions.%[1]s
			  type                 = "AdministratorGroup"
			  provider_type        = "Google"
			  external_provider_id = "C01"
			  external_user_id     = %[1]q
			  display_name         = %[1]q
			  access_type          = "Full"
			  timeouts             = { delete = "5s" } # cuts short the wait for a hand-over
			}
		`, alias)
	}
	w.Config(providers + groups).Run("apply").Succeeds()
	w.Box.RemoveAdministrator(sandbox.OwnerEmail)

	// With no lock, each would confirm the other's group while its own delete is on the way.
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, Times: sandbox.Always, First: func() { time.Sleep(time.Second) }})
	w.Run("destroy").Fails()
	assert.Equal(t, 1, w.Box.Requests(sandbox.DeleteAdministrator))
	assert.Len(t, w.Box.Administrators(), 2, "one group and the service principal")
}
