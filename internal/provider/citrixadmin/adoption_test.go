package citrixadmin_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func europeanAdministrator(w *acctest.Workspace) sandbox.Administrator {
	return w.Box.AddAdministrator(sandbox.Administrator{
		Email: email, FirstName: "Night", DisplayName: `CORP\night`, AccessType: "Custom",
		Grants: sandbox.Grants{"domains": nil, "R-help-desk": {"scope-europe"}},
	})
}

func european() string {
	return user("first_name = \"Day\"\n" + custom(`{ name = "help desk administrator", scopes = ["Europe"] }, { name = "domains" }`))
}

func TestImport_byEachID(t *testing.T) {
	t.Parallel()
	for name, id := range map[string]func(sandbox.Administrator) string{
		"e-mail":  func(sandbox.Administrator) string { return "OPS+cloud@example.com" },
		"user ID": func(a sandbox.Administrator) string { return a.UserID },
		"ucOid":   func(a sandbox.Administrator) string { return a.UcOid },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			existing := europeanAdministrator(w)
			assert.Empty(t, w.Config(european()+acctest.ImportBlock(address, id(existing))).Apply().Actions)
			assert.Equal(t, existing.UcOid, w.State()[address]["id"])
			assert.Zero(t, w.Box.Writes())
		})
	}
}

func TestImport_generatesAConfigurationWithAnEmptyPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	var imports string
	for i, existing := range []sandbox.Administrator{
		europeanAdministrator(w),
		w.Box.AddAdministrator(sandbox.Administrator{Email: "invited@example.com", Pending: true, ExternalProviderID: "citrix"}),
		w.Box.AddAdministrator(sandbox.Administrator{Email: "g@example.com", ProviderType: "Google", ExternalProviderID: "c", ExternalUserID: "u"}),
		w.Box.AddAdministrator(sandbox.Administrator{
			Type: "AdministratorGroup", ProviderType: "Ad", Email: "list@example.com", ExternalProviderID: "corp", ExternalUserID: "S-1-5",
			AccessType: "Custom", Grants: sandbox.Grants{"wem-read-only": nil, "R-read-only": nil}, AllScopes: []string{"R-read-only"},
		}),
	} {
		imports += acctest.ImportBlock(fmt.Sprint(address, i), existing.UcOid)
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
	w.Box.AddAdministrator(sandbox.Administrator{Email: email, Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"licensing": nil}})
	w.Config(user(domains()) + acctest.ImportBlock(address, email)).Apply().Warns("recorded unchecked")
	assert.Zero(t, w.Box.Writes())

	w.Box.Accept(email)
	w.Apply().Plans(address, "update")
	assert.Equal(t, sandbox.Grants{"domains": nil}, person(t, w).Grants)
}

func TestImport_fillingInAnIDWritesNothing(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddAdministrator(sandbox.Administrator{Email: email, ProviderType: "AzureAd"})
	w.Config(administrator(who("User", "AzureAd"), full)+acctest.ImportBlock(address, email)).Apply().Plans(address, "update")
	assert.Zero(t, w.Box.Writes())
}

func TestImport_saysWhyItCannot(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: email})
	w.Box.AddAdministrator(sandbox.Administrator{Email: email, ProviderType: "Google"})
	for id, reason := range map[string]string{"nobody@example.com": "No administrator has", "okta@example.com": "cannot manage", email: "by its ucOid"} {
		w.Config(user(full) + acctest.ImportBlock(address, id)).Run("plan").Fails(reason)
	}
}

// moved returns a workspace whose state has one citrix_cloud_admin_user, and a block that moves it.
func moved(t *testing.T, w *acctest.Workspace, attributes string) *acctest.Workspace {
	t.Helper()
	w.GivenCitrixAdminUser(t, attributes)
	w.WriteFile("moved.tf", "moved {\n from = citrix_cloud_admin_user.test\n to = "+address+"\n}\n")
	return w
}

const movedUser = `"type": "AdministratorUser", "provider_type": "CitrixSts", "email": "` + email + `", "external_user_id": null, "first_name": "Day", `

func TestMove_fromCitrixsProviderWritesNothing(t *testing.T) {
	t.Parallel()
	const policies = `"access_type": "Custom", "policies": [
		{"name": "domains", "service_name": "Platform", "scopes": null},
		{"name": "Help Desk Administrator", "service_name": "XenDesktop", "scopes": ["Europe"]}]`
	for name, setUp := range map[string]func(*acctest.Workspace) (attributes, config string){
		"active user": func(w *acctest.Workspace) (string, string) {
			return fmt.Sprintf(`%s "admin_id": %q, %s`, movedUser, europeanAdministrator(w).UserID, policies), european()
		},
		"pending user": func(w *acctest.Workspace) (string, string) {
			w.Box.AddAdministrator(sandbox.Administrator{Email: email, Pending: true, AccessType: "Custom"})
			return movedUser + `"admin_id": "", ` + policies, european()
		},
		"group": func(w *acctest.Workspace) (string, string) {
			existing := w.Box.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "AzureAd", ExternalProviderID: "directory-1", ExternalUserID: account})
			return fmt.Sprintf(`"type": "AdministratorGroup", "provider_type": "AzureAd", "email": "", "external_provider_id": "directory-1",
				"external_user_id": %q, "admin_id": %q, "access_type": "Full", "policies": null`, account, existing.UcOid), group(full)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			attributes, config := setUp(w)
			assert.Empty(t, moved(t, w, attributes).Config(config).Apply().Actions)
			assert.Equal(t, row(t, w.Box).UcOid, w.State()[address]["id"])
			assert.Zero(t, w.Box.Writes())
		})
	}
}

func TestMove_toTheWrongCustomerFails(t *testing.T) {
	t.Parallel()
	w := moved(t, acctest.New(t, sandbox.Behaviour{}), movedUser+`"admin_id": "7", "access_type": "Full"`)
	w.Config(user(full)).Run("apply").Fails("not in this customer")
	assert.Len(t, w.State(), 1)
	assert.Zero(t, w.Box.Writes())
}
