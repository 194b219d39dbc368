package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDrift_aNewEmailOrNameRemovesNobody(t *testing.T) {
	t.Parallel()
	config := admintest.Config(admintest.Identity("User", "AzureAd"), "last_name = \"Shift\"\n"+admintest.Full)
	w := directWithActiveUser(t, sandbox.Behaviour{}, config)
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.Email, a.LastName = admintest.NewEmail, "Team" })
	assert.Empty(t, applyStep(t, w, config).Actions)
	assert.Equal(t, admintest.Email, w.State()[admintest.Address]["email"])

	w.Config(strings.Replace(config, "Shift", "Crew", 1)).RequireEmptyPlan()
	applyStep(t, w, strings.Replace(config, admintest.Email, admintest.NewEmail, 1)).Plans(admintest.Address, "update")
	assert.Zero(t, w.Box.Writes())
	w.Destroy()
}

func TestDrift_mergedAccountsAreOneAdministrator(t *testing.T) {
	t.Parallel()
	w := directWithActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) {
		a.UcOid, a.UserID, a.ProviderType, a.LegacyProviders = "OID:/azuread/merged", "merged", "AzureAd", []string{"CitrixSts"}
		a.ExternalProviderID, a.ExternalUserID = strings.ToLower(admintest.ExternalProviderID), admintest.ExternalUserID
	})
	w.RequireEmptyPlan()

	applyStep(t, w, admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full)).Plans(admintest.Address, "update")
	applyStep(t, w, admintest.User(admintest.Full)).Plans(admintest.Address, "update")
	assert.Zero(t, w.Box.Writes())
	w.Destroy()
}

func TestDrift_aGrantFromTheConsoleIsRevoked(t *testing.T) {
	t.Parallel()
	// Each change is made to a group of its own.
	changes := map[string]func(*sandbox.Administrator){
		"added-policy":   func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil },
		"added-scope":    func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe", "scope-sao-paulo"} },
		"all-scopes":     func(a *sandbox.Administrator) { a.AllScopes = []string{"R-cloud"} },
		"another-policy": func(a *sandbox.Administrator) { a.Grants = sandbox.Grants{"wem-read-only": nil} },
	}
	var config string
	updates := map[string]string{}
	for group := range changes {
		config += as(group, admintest.Group(admintest.Custom(`{ name = "cloud administrator", scopes = ["europe"] }`)))
		updates[addressOf(group)] = "update"
	}

	for name, merges := range map[string]bool{"a write replaces": false, "a write merges": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{AccessMerges: merges}})

			applyStep(t, w, config)
			for group, change := range changes {
				w.Box.EditAdministrator(group, change)
			}
			assert.Equal(t, updates, applyStep(t, w, config).Actions)
			assert.Len(t, w.Box.Administrators(), 1+len(changes))
			for group := range changes {
				assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, requireAdmin(t, w.Box, group).Grants, group)
				assert.Empty(t, requireAdmin(t, w.Box, group).AllScopes, group)
			}
			w.Destroy()
		})
	}
}

func TestDrift_anInvitationSentFromTheConsoleIsReplaced(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	applyStep(t, w, admintest.User(domainsAccess()))
	w.Box.RemoveAdministrator(admintest.Email)
	w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true, AccessType: "Custom", Grants: sandbox.Grants{"secureClients": nil}})

	applyStep(t, w, admintest.User(domainsAccess())).Plans(admintest.Address, "update")
	assert.Equal(t, onlyAdmin(t, w.Box).UcOid, w.State()[admintest.Address]["id"])
	assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, w.Box).Grants)
	w.Destroy()
}
