package citrixadmin_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// usersWith declares one user for each list of policies.
func usersWith(policies ...string) string {
	var config strings.Builder
	for i, list := range policies {
		fmt.Fprintf(&config, `resource "subscriptions_citrix_administrator" "user%d" {
			type          = "AdministratorUser"
			provider_type = "CitrixSts"
			email         = "user%[1]d@example.com"
			%s
		}
		`, i, admintest.Custom(list))
	}
	return config.String()
}

// twelve repeats the policies for 12 users. Terraform applies 10 at once, so some start only after others have ended.
func twelve(policies ...string) []string { return slices.Repeat(policies, 12/len(policies)) }

// addPolicyAfter adds a policy to the catalogue at the first read after the provider has waited this long.
func addPolicyAfter(box *sandbox.Sandbox, wait time.Duration, policy sandbox.Policy) {
	box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Times: sandbox.Always, First: func() {
		if box.Clock.Skipped() >= wait {
			box.AddPolicy(policy)
		}
	}})
}

func TestPolicyWait_isSharedByAllWhoNameIt(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]struct {
		policies    []string
		parallelism string
		message     string
	}{
		"a role":        {twelve(`{ name = "Auditor" }`), "10", `no policy "Auditor"`},
		"several roles": {twelve(`{ name = "Auditor" }, { name = "Operator" }`), "10", `no policy "Auditor"`},
		"a role in several spellings": {twelve(
			`{ name = "Auditor" }`, `{ name = "AUDITOR", service_name = "XenDesktop" }`, `{ name = "auditor - Access to 'Monitor' tab only" }`,
		), "1", "no policy"},
		"a scope of several roles": {twelve(
			`{ name = "Cloud Administrator", scopes = ["Asia"] }`, `{ name = "R-help-desk", scopes = ["Europe", "asia"] }`,
		), "1", "no scope"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			result := w.Config(usersWith(test.policies...)).Run("apply", "-parallelism="+test.parallelism).Fails()
			assert.Equal(t, 12, strings.Count(result.Errors, "Nothing was changed. Citrix lists "+test.message))
			assert.Equal(t, 3*time.Minute, w.Box.Clock.Skipped())
			assert.Zero(t, w.Box.Writes())
		})
	}
}

func TestPolicyWait_endsForAllWhenTheNameAppears(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	addPolicyAfter(w.Box, 3*time.Minute, sandbox.Policy{Name: "R-auditor", Service: "XenDesktop", DisplayName: "Auditor"})
	w.Config(usersWith(twelve(`{ name = "Auditor" }`)...)).Apply()
	assert.Equal(t, 12, w.Box.Requests(sandbox.CreateAdministrator))
	assert.Equal(t, 3*time.Minute, w.Box.Clock.Skipped())
}

func TestPolicyWait_eachNameHasItsOwn(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(usersWith(twelve(`{ name = "Auditor" }`, `{ name = "Operator" }`)...)).Run("apply", "-parallelism=1").Fails("Auditor", "Operator")
	assert.Equal(t, 6*time.Minute, w.Box.Clock.Skipped())
}

func TestPolicyWait_aLaterAdministratorStillReadsTheCatalogueOnce(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	config := usersWith(`{ name = "Auditor" }`)
	w.Config(config).Run("apply").Fails()
	readsOfOne := w.Box.Requests(sandbox.ReadAccess)

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, Skip: readsOfOne, First: func() {
		w.Box.AddPolicy(sandbox.Policy{Name: "R-auditor", Service: "XenDesktop", DisplayName: "Auditor"})
	}})
	result := w.Config(config+admintest.Group(admintest.Custom(`{ name = "Auditor" }`))).Run("apply", "-parallelism=1").Fails()
	assert.Equal(t, 1, strings.Count(result.Errors, "Nothing was changed"))
	assert.Equal(t, sandbox.Grants{"R-auditor": nil}, onlyAdmin(t, w.Box).Grants)
	assert.Equal(t, 6*time.Minute, w.Box.Clock.Skipped(), "three minutes in each run")
}

func TestPolicyWait_aRoleAndItsScopeShareOneDeadline(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	addPolicyAfter(w.Box, 2*time.Minute, sandbox.Policy{Name: "Auditor", Service: "XenDesktop", Scopes: []sandbox.Scope{{Name: "Europe"}}})
	w.Config(usersWith(`{ name = "Auditor", scopes = ["Asia"] }`)).Run("apply").Fails(`no scope "Asia"`)
	assert.Equal(t, 3*time.Minute, w.Box.Clock.Skipped())
}
