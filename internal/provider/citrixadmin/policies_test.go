package citrixadmin_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestPolicies_resolveByAnyOfTheirNames(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	result := w.Config(group(custom(`
		{ name = "SecureClients" },
		{ name = "read only administrator", service_name = "WEM" },
		{ name = "Read Only Administrator", service_name = "XenDesktop", scopes = ["all"] },
		{ name = "éQUIPE sécurité", scopes = ["SÃO PAULO"] },
		{ name = "Help Desk Administrator", scopes = ["scope-europe"] },
		{ name = "Cloud Administrator - Access to 'Monitor' tab only", scopes = ["Europe", "All"] },`))).Apply()

	assert.Empty(t, result.Warnings)
	assert.Equal(t, sandbox.Grants{
		"secureClients": nil, "wem-read-only": nil, "R-read-only": {"XenDesktop-FullAdmin"}, "R-securite": {"scope-sao-paulo"},
		"R-help-desk": {"scope-europe"}, "R-cloud": {"XenDesktop-FullAdmin", "scope-europe"},
	}, row(t, w.Box).Grants)
}

func TestPolicies_mistakesShowAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(group(custom(`{ name = "Read Only Administrator" }`))).Run("plan").Fails(`"R-read-only", service_name = "XenDesktop"`, `"wem-read-only", service_name = "WEM"`)
	w.Config(group(custom(`{ name = "Cloud Administrator" }`))).Plan().Warns("granted in no scope")
	w.Config(group(custom(`
		{ name = "Helpdesk Administrator" },
		{ name = "Cloud Administrator", scopes = ["Europa"] },
		{ name = "domains", service_name = "WEM" },
		{ name = "licensing", scopes = ["All"] },`))).Plan().
		Warns(`Did you mean "Help Desk Administrator"?`, `Did you mean "Europe"?`, `"domains", service_name = "Platform"`, `no scopes for the policy "licensing"`)

	w.Run("apply", acctest.PlanFile).Fails("Nothing was changed")
	assert.Equal(t, 3*time.Minute, w.Box.Clock.Skipped())
	assert.Zero(t, w.Box.Writes())
}

func TestPolicies_applyWaitsForANewRole(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(group(custom(`{ name = "Auditor" }`))).Plan().Warns("Unknown policy")
	w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Skip: 10, First: func() {
		w.Box.AddPolicy(sandbox.Policy{Name: "R-auditor", Service: "XenDesktop", DisplayName: "Auditor"})
	}})
	w.Apply(acctest.PlanFile)
	assert.Equal(t, sandbox.Grants{"R-auditor": nil}, row(t, w.Box).Grants)
}

func TestPolicies_unknownUntilApplyWriteOnlyIfTheyDiffer(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(user(domains())).Apply()
	w.Config(`resource "terraform_data" "name" { input = "DOMAINS" }` + "\n" + user(custom(`{ name = terraform_data.name.output }`))).Apply()
	assert.Equal(t, 1, w.Box.Writes())
}

func TestPolicies_aGrantFromTheConsoleIsRevoked(t *testing.T) {
	t.Parallel()
	for name, merges := range map[string]bool{"a write replaces": false, "a write merges": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{AccessMerges: merges}})
			w.Config(group(custom(`{ name = "cloud administrator", scopes = ["europe"] }`))).Apply()

			for _, grant := range []func(*sandbox.Administrator){
				func(a *sandbox.Administrator) { a.Grants["secureClients"] = nil },
				func(a *sandbox.Administrator) { a.Grants["R-cloud"] = []string{"scope-europe", "scope-sao-paulo"} },
				func(a *sandbox.Administrator) { a.AllScopes = []string{"R-cloud"} },
				func(a *sandbox.Administrator) { a.Grants = sandbox.Grants{"wem-read-only": nil} },
			} {
				w.Box.EditAdministrator(account, grant)
				w.Apply().Plans(address, "update")
				assert.Equal(t, sandbox.Grants{"R-cloud": {"scope-europe"}}, row(t, w.Box).Grants)
				assert.Empty(t, row(t, w.Box).AllScopes)
			}
		})
	}
}

func TestPolicies_aLockedGrantIsAWarning(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(group(domains())).Apply()
	w.Box.EditAdministrator(account, func(a *sandbox.Administrator) { a.Grants["notifications"], a.Locked = nil, []string{"notifications"} })

	w.Settled().Warns(`also holds the policy "notifications"`)
	w.Config(group(licensing())).Apply()
	require.Equal(t, sandbox.Grants{"licensing": nil, "notifications": nil}, row(t, w.Box).Grants)

	w.Config(group(custom(`{ name = "licensing" }, { name = "notifications" }`))).Apply()
	assert.Empty(t, w.Settled().Warnings)
	assert.Equal(t, 1, w.Box.Requests(sandbox.WriteAccess))
}

func TestPolicies_aWriteThatDidNotTakeFails(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(group(domains())).Apply()
	w.Box.Inject(sandbox.Fault{On: sandbox.WriteAccess, Reply: sandbox.Answer(http.StatusOK, "")})
	w.Config(group(licensing())).Run("apply").Fails(`Not granted: the policy "licensing"`, `Not revoked: the policy "domains"`)
}
