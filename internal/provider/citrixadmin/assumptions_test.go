package citrixadmin_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestGoogle_aUserWithNoIDIsActive(t *testing.T) {
	t.Parallel()
	for name, flagged := range map[string]bool{"pending is false": true, "only the access tells": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{GoogleUsersLackIDs: true, DirectoryUsersStartActive: true, DirectoryUsersFlagged: flagged}})
			config := admintest.Config(admintest.Identity("User", "Google"), domainsAccess())

			applyStep(t, w, config)
			assert.Equal(t, "active", w.State()[admintest.Address]["status"])

			w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil })
			applyStep(t, w, config).Plans(admintest.Address, "update")
			assert.Equal(t, sandbox.Grants{"domains": nil}, requireUser(t, w.Box).Grants)
			assert.Equal(t, 1, invitationsSent(w.Box))

			w.Destroy()
			assertUserGone(t, w.Box)
		})
	}
}

func TestScopeAll_isNoChangeHoweverCitrixShowsIt(t *testing.T) {
	t.Parallel()
	group := func(name, scopes string) string {
		return as(name, admintest.Group(admintest.Custom(`{ name = "R-cloud", scopes = [`+scopes+`] }`)))
	}
	// The last two groups keep their configuration, and are changed in the console.
	drifting := group("lost-all", `"all", "Europe"`) + group("gained-all", `"Europe"`)

	for name, display := range map[string]sandbox.ScopeAllDisplay{"checked": sandbox.AllChecked, "flagged": sandbox.AllFlagged, "unchecked": sandbox.AllUnchecked} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{ScopeAll: display}})

			applyStep(t, w, group("widened", `"Europe"`)+group("respelled", `"All"`)+drifting)
			w.Box.EditAdministrator("lost-all", func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe"} })
			w.Box.EditAdministrator("gained-all", func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"XenDesktop-FullAdmin"} })

			applied := applyStep(t, w, group("widened", `"All"`)+group("respelled", `"all", "Europe"`)+drifting)
			assert.Equal(t, actionOnEach("update", "widened", "lost-all", "gained-all"), applied.Actions)
			assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, requireAdmin(t, w.Box, "gained-all").Grants)
			assert.Len(t, w.Box.Administrators(), 5)
			w.Destroy()
		})
	}
}

func TestCatalogue_theCallerMaySeeLess(t *testing.T) {
	t.Parallel()
	const wem = `{ name = "wem-read-only" }`
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{CallerLacksService: "WEM"}})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "colleague@example.com"})
	assert.Empty(t, w.Config(admintest.User(admintest.Custom(wem))+`data "subscriptions_citrix_access_policies" "all" {}`).Run("apply").Succeeds().Warnings)
	assert.Contains(t, w.State()["data.subscriptions_citrix_access_policies.all"].Column("policies", "name"), "wem-read-only")

	// From here on, the policy appears only in the access of the managed user.
	w.Box.Accept(admintest.Email)
	w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.FullAccessListsNothing = true })
	w.Box.RemoveAdministrator("colleague@example.com")
	assert.Empty(t, w.Config(admintest.User(admintest.Custom(wem+`, { name = "domains" }`))).Apply().Warnings)
	assert.Equal(t, sandbox.Grants{"wem-read-only": nil, "domains": nil}, requireUser(t, w.Box).Grants)
}

func TestAccess_isReadAgainUntilItShowsTheWrite(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{AccessLag: 2}})

	applyStep(t, w, admintest.Group(domainsAccess()))
	applyStep(t, w, admintest.Group(licensingAccess())).Plans(admintest.Address, "update")
	assert.Len(t, w.State()[admintest.Address]["policies"], 1)
	assert.Equal(t, 1, w.Box.Requests(sandbox.WriteAccess))
	w.Destroy()
}
