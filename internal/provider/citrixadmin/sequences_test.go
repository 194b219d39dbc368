package citrixadmin_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/sandbox"
)

// world is a few administrators, what is declared of them, and a tenant that has a mind of its own.
type world struct {
	*acctest.Workspace
	// declared holds the grants by name. Nil grants are Full access.
	declared map[string]sandbox.Grants
}

func identities() map[string]string {
	identities := map[string]string{}
	for name, kind := range map[string][2]string{"citrix": {"User", "CitrixSts"}, "azure": {"User", "AzureAd"}, "google": {"User", "Google"}, "group": {"Group", "Ad"}} {
		identities[name+"@example.com"] = strings.NewReplacer(email, name+"@example.com", account, name+"@example.com").Replace(who(kind[0], kind[1]))
	}
	return identities
}

func names() []string { return slices.Sorted(maps.Keys(identities())) }

func drawGrants(t *rapid.T) sandbox.Grants {
	var grants sandbox.Grants
	for _, policy := range rapid.SliceOfN(rapid.SampledFrom([]string{"domains", "licensing", "R-cloud", "R-securite"}), 0, 3).Draw(t, "policies") {
		if grants == nil {
			grants = sandbox.Grants{}
		}
		if grants[policy] = nil; strings.HasPrefix(policy, "R-") {
			grants[policy] = rapid.SampledFrom([][]string{{"scope-europe"}, {"scope-sao-paulo"}, {"scope-europe", "scope-sao-paulo"}}).Draw(t, "scopes")
		}
	}
	return grants
}

func (w world) changeConfiguration(t *rapid.T) {
	spell := rapid.SampledFrom([]func(string) string{
		strings.Clone, strings.ToUpper,
		strings.NewReplacer("R-cloud", "Cloud Administrator", "R-securite", "équipe sécurité", "scope-europe", "Europe").Replace,
	})
	var config string
	for i, name := range names() {
		switch rapid.SampledFrom([]string{"declare", "declare", "keep", "keep", "remove"}).Draw(t, name) {
		case "declare":
			w.declared[name] = drawGrants(t)
		case "remove":
			delete(w.declared, name)
		}
		grants, declared := w.declared[name]
		access, policies := full, ""
		for _, policy := range slices.Sorted(maps.Keys(grants)) {
			policies += fmt.Sprintf("{ name = %q, scopes = compact(split(\",\", %q)) },",
				spell.Draw(t, "spelling")(policy), spell.Draw(t, "spelling")(strings.Join(grants[policy], ",")))
			access = custom(policies)
		}
		if declared {
			config += strings.Replace(administrator(identities()[name], access), `"test"`, fmt.Sprintf(`"test%d"`, i), 1)
		}
	}
	w.Config(config)
}

func (w world) changeOutside(t *rapid.T) {
	for _, name := range names() {
		switch rapid.SampledFrom([]string{"accept", "accept", "grant", "grant", "expire", "remove", "rename", "nothing"}).Draw(t, name) {
		case "accept":
			w.Box.Accept(name)
		case "expire":
			w.Box.Expire(name)
		case "remove":
			w.Box.RemoveAdministrator(name)
		case "rename":
			w.Box.EditAdministrator(name, func(a *sandbox.Administrator) { a.DisplayName += "x" })
		case "grant":
			grants := drawGrants(t)
			w.Box.EditAdministrator(name, func(a *sandbox.Administrator) {
				if !a.Pending {
					a.AccessType, a.Grants = accessOf(grants)
				}
			})
		}
	}
}

func accessOf(grants sandbox.Grants) (string, sandbox.Grants) {
	if grants == nil {
		return "Full", sandbox.Grants{}
	}
	return "Custom", grants
}

// injectFaults also lets someone accept in the middle of the apply.
func (w world) injectFaults(t *rapid.T) {
	operations := rapid.SampledFrom([]sandbox.Operation{
		sandbox.CreateAdministrator, sandbox.DeleteAdministrator, sandbox.DeleteInvitation, sandbox.WriteAccess, sandbox.ReadAccess, sandbox.ListAdministrators,
	})
	replies := map[string]http.HandlerFunc{
		"429": sandbox.Throttle, "500": sandbox.ServerError, "drop": sandbox.Drop, "401": w.Box.ExpiredToken, "login": sandbox.LoginPage, "none": nil,
	}
	for range rapid.IntRange(0, 4).Draw(t, "faults") {
		accepts := rapid.SampledFrom(names()).Draw(t, "accepts")
		w.Box.Inject(sandbox.Fault{
			On: operations.Draw(t, "operation"), Times: rapid.IntRange(1, 2).Draw(t, "times"), AfterActing: rapid.Bool().Draw(t, "after acting"),
			Reply: replies[rapid.SampledFrom(slices.Sorted(maps.Keys(replies))).Draw(t, "reply")],
			First: func() { w.Box.Accept(accepts) },
		})
	}
}

func (w world) requireDeclaredAccess(t *rapid.T) {
	require.Len(t, w.Box.Administrators(), len(w.declared)+1, "the owner, the declared, and nobody else")
	require.Len(t, w.State(), len(w.declared))
	for name, declared := range w.declared {
		live, _ := w.Box.Administrator(name)
		accessType, grants := accessOf(declared)
		require.Equal(t, []any{accessType, grants, false}, []any{live.AccessType, live.Grants, live.Expired}, name)
	}
}

func TestSequences_aSuccessfulApplyLeavesTheDeclaredAccess(t *testing.T) {
	property.Check(t, 6, func(r *rapid.T) {
		flip := func(name string) bool { return rapid.Bool().Draw(r, name) }
		w := world{acctest.New(t, sandbox.Behaviour{PageSize: 3, Assumptions: sandbox.Assumptions{
			AccessMerges: flip("merges"), AcceptanceChangesUcOid: flip("new ucOid"), GoogleUsersByUcOid: flip("by ucOid"),
			DirectoryUsersStartActive: flip("no invitation"), UnfamiliarRows: flip("unfamiliar rows"),
		}}), map[string]sandbox.Grants{}}

		for range 5 {
			w.changeOutside(r)
			w.changeConfiguration(r)
			w.injectFaults(r)
			result := w.Run("apply")
			require.NotContains(r, result.Errors, "inconsistent")
			if w.Box.Heal(); result.Failed {
				// A create that could not be settled leaves a row to be dealt with by hand, as its error says.
				for _, name := range names() {
					if strings.Contains(result.Errors, "may have taken effect") && strings.Contains(result.Errors, "add "+name) {
						w.Box.RemoveAdministrator(name)
					}
				}
				result = w.Run("apply")
			}
			require.Empty(r, result.Errors, "an apply with no faults")
			w.requireDeclaredAccess(r)
			require.Empty(r, w.Run("plan").Actions)
		}
	})
}
