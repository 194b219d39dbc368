package citrixadmin_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestPolicies_resolveByAnyOfTheirNames(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	result := w.Config(admintest.Group(admintest.Custom(`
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
	}, onlyAdmin(t, w.Box).Grants)
}

func TestPolicies_mistakesShowAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(admintest.Group(admintest.Custom(`{ name = "Read Only Administrator" }`))).Run("plan").Fails(`"R-read-only", service_name = "XenDesktop"`, `"wem-read-only", service_name = "WEM"`)
	w.Config(admintest.Group(admintest.Custom(`{ name = "Cloud Administrator" }`))).Plan().Warns("granted in no scope")
	w.Config(admintest.Group(admintest.Custom(`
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
	w.Config(admintest.Group(admintest.Custom(`{ name = "Auditor" }`))).Plan().Warns("Unknown policy")
	w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Skip: 10, First: func() {
		w.Box.AddPolicy(sandbox.Policy{Name: "R-auditor", Service: "XenDesktop", DisplayName: "Auditor"})
	}})
	w.Apply(acctest.PlanFile)
	assert.Equal(t, sandbox.Grants{"R-auditor": nil}, onlyAdmin(t, w.Box).Grants)
}

func TestPolicies_aLockedGrantIsAWarning(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(admintest.Group(domainsAccess())).Apply()
	w.Box.EditAdministrator(admintest.ExternalUserID, func(a *sandbox.Administrator) { a.Grants["notifications"], a.Locked = nil, []string{"notifications"} })

	w.RequireEmptyPlan().Warns(`also holds the policy "notifications"`)
	w.Config(admintest.Group(licensingAccess())).Apply()
	require.Equal(t, sandbox.Grants{"licensing": nil, "notifications": nil}, onlyAdmin(t, w.Box).Grants)

	w.Config(admintest.Group(admintest.Custom(`{ name = "licensing" }, { name = "notifications" }`))).Apply()
	assert.Empty(t, w.RequireEmptyPlan().Warnings)
	assert.Equal(t, 1, w.Box.Requests(sandbox.WriteAccess))
}

func TestPolicies_aWriteWithNoEffectFails(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(admintest.Group(domainsAccess())).Apply()
	w.Box.Inject(sandbox.Fault{On: sandbox.WriteAccess, Reply: sandbox.Answer(http.StatusOK, "")})
	w.Config(admintest.Group(licensingAccess())).Run("apply").Fails(`Not granted: the policy "licensing"`, `Not revoked: the policy "domains"`)
}
