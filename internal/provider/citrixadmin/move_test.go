package citrixadmin_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withMovedBlock gives the workspace a state with one citrix_cloud_admin_user, and a moved block for it.
func withMovedBlock(t *testing.T, w *acctest.Workspace, attributes string) *acctest.Workspace {
	t.Helper()
	w.GivenCitrixAdminUser(t, attributes)
	w.WriteFile("moved.tf", "moved {\n from = citrix_cloud_admin_user.test\n to = "+admintest.Address+"\n}\n")
	return w
}

const movedUser = `"type": "AdministratorUser", "provider_type": "CitrixSts", "email": "` + admintest.Email + `", "external_user_id": null, "first_name": "Day", `

func TestMove_fromCitrixsProviderWritesNothing(t *testing.T) {
	t.Parallel()
	const policies = `"access_type": "Custom", "policies": [
		{"name": "domains", "service_name": "Platform", "scopes": null},
		{"name": "Help Desk Administrator", "service_name": "XenDesktop", "scopes": ["Europe"]}]`
	for name, setUp := range map[string]func(*acctest.Workspace) (attributes, config string){
		"active user": func(w *acctest.Workspace) (string, string) {
			return fmt.Sprintf(`%s "admin_id": %q, %s`, movedUser, addEuropeAdmin(w.Box).UserID, policies), europeAdminConfig()
		},
		"pending user": func(w *acctest.Workspace) (string, string) {
			w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true, AccessType: "Custom"})
			return movedUser + `"admin_id": "", ` + policies, europeAdminConfig()
		},
		"group": func(w *acctest.Workspace) (string, string) {
			existing := w.Box.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "AzureAd", ExternalProviderID: "d1000000-0000-4000-8000-000000000001", ExternalUserID: admintest.ExternalUserID})
			return fmt.Sprintf(`"type": "AdministratorGroup", "provider_type": "AzureAd", "email": "", "external_provider_id": "d1000000-0000-4000-8000-000000000001",
				"external_user_id": %q, "admin_id": %q, "access_type": "Full", "policies": null`, admintest.ExternalUserID, existing.UcOid), admintest.Group(admintest.Full)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			attributes, config := setUp(w)
			assert.Empty(t, withMovedBlock(t, w, attributes).Config(config).Apply().Actions)
			assert.Equal(t, onlyAdmin(t, w.Box).UcOid, w.State()[admintest.Address]["id"])
			assert.Zero(t, w.Box.Writes())
		})
	}
}

func TestMove_toTheWrongCustomerFails(t *testing.T) {
	t.Parallel()
	w := withMovedBlock(t, acctest.New(t, sandbox.Behaviour{}), movedUser+`"admin_id": "7", "access_type": "Full"`)
	w.Config(admintest.User(admintest.Full)).Run("apply").Fails("not in this customer")
	assert.Len(t, w.State(), 1)
	assert.Zero(t, w.Box.Writes())
}
