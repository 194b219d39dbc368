package citrixadmin

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-subscriptions/internal/api/citrix"
)

type policyID struct{ service, name string }

func idOf(p citrix.Policy) policyID { return policyID{p.ServiceName, p.Name} }

// grants is what entries mean, whatever their spelling: the set of scope names for each policy.
type grants map[policyID]map[string]bool

func (g grants) equal(other grants) bool { return maps.EqualFunc(g, other, maps.Equal) }

// resolve returns what the entries grant, and the names that it could not place.
func resolve(catalogue []citrix.Policy, entries []entry) (grants, []*nameError) {
	granted := grants{}
	var problems []*nameError
	for _, e := range entries {
		policy, problem := findPolicy(catalogue, e)
		if problem != nil {
			problems = append(problems, problem)
			continue
		}
		if granted[idOf(policy)] == nil {
			granted[idOf(policy)] = map[string]bool{}
		}
		for _, typed := range e.scopes {
			if scope, problem := findScope(policy, typed); problem != nil {
				problems = append(problems, problem)
			} else {
				granted[idOf(policy)][scope.Name] = true
			}
		}
	}
	return granted, problems
}

// request returns the policies to send. What is held and not wanted is sent as
// false rather than left out, so that it goes even if Citrix merges the two.
func (g grants) request(catalogue []citrix.Policy, held citrix.Access) []citrix.Policy {
	// The flags of Full access describe no Custom grant, and must not be kept as locked ones.
	keep := func(c citrix.Checkable) bool { return held.Type == citrix.Custom && c.Value && c.Locked() }

	var policies []citrix.Policy
	for _, policy := range withHeld(catalogue, held.Policies) {
		scopes, wanted := g[idOf(policy)]
		if !wanted && !policy.Checkable.Value {
			continue
		}
		sent := policy
		sent.Checkable = citrix.Checked(wanted || keep(policy.Checkable))
		if policy.ScopeChoices != nil {
			sent.ScopeChoices = &citrix.ScopeChoices{Choices: []citrix.Scope{}}
		}
		for _, scope := range policy.Scopes() {
			if scopes[scope.Name] || scope.Checkable.Value {
				stays := policy.Checkable.Value && keep(scope.Checkable) || !wanted && sent.Checkable.Value
				scope.Checkable = citrix.Checked(scopes[scope.Name] || stays)
				sent.ScopeChoices.Choices = append(sent.ScopeChoices.Choices, scope)
			}
		}
		policies = append(policies, sent)
	}
	return policies
}

// withHeld returns the held policies, and the rest of the catalogue as not granted.
func withHeld(catalogue, held []citrix.Policy) []citrix.Policy {
	all := slices.Clone(held)
	for _, policy := range catalogue {
		i := slices.IndexFunc(all, func(p citrix.Policy) bool { return idOf(p) == idOf(policy) })
		if i < 0 {
			i, all = len(all), append(all, citrix.Policy{Name: policy.Name, ServiceName: policy.ServiceName, DisplayName: policy.DisplayName})
		}
		scopes := slices.Clone(all[i].Scopes())
		for _, scope := range policy.Scopes() {
			if !slices.ContainsFunc(scopes, func(s citrix.Scope) bool { return s.Name == scope.Name }) {
				scopes = append(scopes, citrix.Scope{Name: scope.Name, DisplayName: scope.DisplayName})
			}
		}
		if len(scopes) > 0 {
			all[i].ScopeChoices = &citrix.ScopeChoices{Choices: scopes}
		}
	}
	return all
}

// comparison is how the live policies stand to the declared ones.
type comparison struct {
	// entries are the live grants, in the user's spelling where they have one.
	entries []entry
	// missing is declared and not granted, and extra the reverse. Locked is
	// extra that cannot be revoked, and is in neither entries nor extra.
	missing, extra, locked []string
}

func (c comparison) drifted() bool { return len(c.missing)+len(c.extra) > 0 }

func compare(declared []entry, live []citrix.Policy) comparison {
	var c comparison
	covered, position := grants{}, map[policyID]int{}
	for _, e := range declared {
		policy, problem := findPolicy(live, e)
		if problem != nil || !policy.Checkable.Value {
			c.missing = append(c.missing, fmt.Sprintf("the policy %q", e.name))
			continue
		}
		id := idOf(policy)
		if covered[id] == nil {
			covered[id], position[id] = map[string]bool{}, len(c.entries)
		}
		e.scopes = slices.DeleteFunc(slices.Clone(e.scopes), func(typed string) bool {
			scope, problem := findScope(policy, typed)
			if problem != nil || !scope.Checkable.Value {
				c.missing = append(c.missing, fmt.Sprintf("the scope %q of %q", typed, e.name))
				return true
			}
			covered[id][scope.Name] = true
			return false
		})
		c.entries = append(c.entries, e)
	}

	for _, policy := range live {
		id := idOf(policy)
		if !policy.Checkable.Value {
			continue
		}
		if covered[id] == nil {
			if !c.undeclared(policy.Checkable, fmt.Sprintf("the policy %q", policyLabel(policy))) {
				continue
			}
			sameService := slices.DeleteFunc(slices.Clone(live), func(p citrix.Policy) bool { return p.ServiceName != policy.ServiceName })
			position[id] = len(c.entries)
			c.entries = append(c.entries, entry{name: spell(policy, sameService, policyLabel), service: &policy.ServiceName})
		}
		scopes := policy.Scopes()
		for _, scope := range scopes {
			if scope.Checkable.Value && !covered[id][scope.Name] && c.undeclared(scope.Checkable, fmt.Sprintf("the scope %q of %q", scopeLabel(scope), policyLabel(policy))) {
				e := &c.entries[position[id]]
				e.scopes = append(e.scopes, spell(scope, scopes, scopeLabel))
			}
		}
	}
	return c
}

// undeclared notes a grant that was not declared, and reports whether it is drift.
func (c *comparison) undeclared(checkable citrix.Checkable, what string) bool {
	if checkable.Locked() {
		c.locked = append(c.locked, what)
		return false
	}
	c.extra = append(c.extra, what)
	return true
}
