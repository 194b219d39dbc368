package policy

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/api/citrix"
)

func TestFindPolicy_prefersTheStricterMatch(t *testing.T) {
	catalogue := []citrix.Policy{
		{Name: "a", DisplayName: "Help Desk"}, {Name: "b", DisplayName: "Help Desk" + monitorSuffix},
		{Name: "c", DisplayName: "Ops"}, {Name: "d", DisplayName: "OPS"}, {Name: "e", DisplayName: "Équipe Straße"},
	}
	for typed, wanted := range map[string]string{
		"help desk": "a", "HELP DESK" + monitorSuffix: "b", "Ops": "c", "OPS": "d", " E ": "e", norm.NFD.String("équipe STRASSE"): "e",
	} {
		policy, problem := findPolicy(catalogue, Entry{Name: typed})
		require.Nil(t, problem, typed)
		assert.Equal(t, wanted, policy.Name, typed)
	}

	_, problem := findPolicy(catalogue, Entry{Name: "ops"})
	assert.True(t, problem.Ambiguous)
	_, problem = findPolicy(catalogue, Entry{Name: "Equipe Strasse"})
	assert.Contains(t, problem.Detail, `Did you mean "Équipe Straße"?`, "another letter is another name")
}

// However the names collide, the entries that are made from granted policies resolve to those same policies.
func TestCompare_namesLiveGrantsSoThatTheyResolveBack(t *testing.T) {
	displayNames := rapid.SampledFrom([]string{"", "Ops", "OPS", "Ops" + monitorSuffix, "Équipe", "p0", "s1"})
	property.Check(t, 500, func(t *rapid.T) {
		var live []citrix.Policy
		wanted := Grants{}
		for i := range rapid.IntRange(1, 5).Draw(t, "policies") {
			policy := citrix.Policy{
				Name: fmt.Sprint("p", i), ServiceName: rapid.SampledFrom([]string{"A", "B"}).Draw(t, "service"),
				DisplayName: displayNames.Draw(t, "display name"), Checkable: citrix.Checked(rapid.Bool().Draw(t, "granted")),
				ScopeChoices: &citrix.ScopeChoices{AllScopesSelected: rapid.Bool().Draw(t, "all scopes")},
			}
			scopes := map[string]bool{}
			for j := range rapid.IntRange(0, 3).Draw(t, "scopes") {
				scope := citrix.Scope{Name: fmt.Sprint("s", j), DisplayName: displayNames.Draw(t, "display name"), Checkable: citrix.Checked(rapid.Bool().Draw(t, "granted"))}
				if policy.ScopeChoices.Choices = append(policy.ScopeChoices.Choices, scope); scope.Checkable.Value || policy.ScopeChoices.AllScopesSelected {
					scopes[scope.Name] = true
				}
			}
			if live = append(live, policy); policy.Checkable.Value {
				wanted[idOf(policy)] = scopes
			}
		}

		entries := Compare(nil, live).Entries
		resolved, problems := Resolve(live, entries)
		require.Empty(t, problems)
		require.Equal(t, wanted, resolved)
		require.False(t, Compare(entries, live).HasDrift())
		require.False(t, Compare(entries, wanted.Request(live, citrix.Access{Type: citrix.Custom, Policies: live})).HasDrift())
	})
}

func TestRequest_keepsNothingOfFullAccess(t *testing.T) {
	locked := citrix.Checkable{Value: true, CanChangeValue: new(false)}
	held := citrix.Access{Type: citrix.Full, Policies: []citrix.Policy{{Name: "a", Checkable: locked}, {Name: "b", Checkable: locked}}}

	var granted []string
	for _, policy := range (Grants{{name: "a"}: {}}).Request(held.Policies, held) {
		if policy.Checkable.Value {
			granted = append(granted, policy.Name)
		}
	}
	assert.Equal(t, "a", strings.Join(granted, " "))
}
