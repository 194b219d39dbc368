package policy

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

type policyID struct{ service, name string }

func idOf(p citrix.Policy) policyID { return policyID{p.ServiceName, p.Name} }

// Grants is the access that some entries give, however they are spelled: the set of scope names for each policy.
type Grants map[policyID]map[string]bool

// SameAccess reports whether both give the same access. If both have the scope "All" of a policy, its other scopes do
// not matter.
func (g Grants) SameAccess(other Grants, catalogue []citrix.Policy) bool {
	return len(g) == len(other) && !slices.ContainsFunc(catalogue, func(policy citrix.Policy) bool {
		ours, weHold := g[idOf(policy)]
		theirs, theyHold := other[idOf(policy)]
		bothAll := slices.ContainsFunc(policy.Scopes(), func(scope citrix.Scope) bool { return scope.IsAll() && ours[scope.Name] && theirs[scope.Name] })
		return weHold != theyHold || !bothAll && !maps.Equal(ours, theirs)
	})
}

// CanGrowInto reports whether adding policies and scopes to g could give the same access as other.
func (g Grants) CanGrowInto(other Grants, catalogue []citrix.Policy) bool {
	grown := Grants{}
	for _, part := range []Grants{g, other} {
		for id, scopes := range part {
			if grown[id] == nil {
				grown[id] = map[string]bool{}
			}
			maps.Copy(grown[id], scopes)
		}
	}
	return grown.SameAccess(other, catalogue)
}

// CanResolve returns a function that reports whether a catalogue has every policy and scope of the entries.
func CanResolve(entries []Entry) func([]citrix.Policy) bool {
	return func(catalogue []citrix.Policy) bool {
		_, problems := Resolve(catalogue, entries)
		return len(problems) == 0
	}
}

// Resolve returns what the entries grant, and an error for each name that the catalogue lacks or has twice.
func Resolve(catalogue []citrix.Policy, entries []Entry) (Grants, []*NameError) {
	granted := Grants{}
	var problems []*NameError
	for _, e := range entries {
		policy, problem := findPolicy(catalogue, e)
		if problem != nil {
			problems = append(problems, problem)
			continue
		}
		if granted[idOf(policy)] == nil {
			granted[idOf(policy)] = map[string]bool{}
		}
		for _, typed := range e.Scopes {
			if scope, problem := findScope(policy, typed); problem != nil {
				problems = append(problems, problem)
			} else {
				granted[idOf(policy)][scope.Name] = true
			}
		}
	}
	return granted, problems
}

// Request returns the policies to send to Citrix. A policy that is held now and is not wanted is sent unchecked rather
// than left out, so that it is revoked even if Citrix merges the request with the current access.
func (g Grants) Request(catalogue []citrix.Policy, held citrix.Access) []citrix.Policy {
	// Locked grants are kept, but only those of Custom access. Full access shows every policy as granted.
	keep := func(c citrix.Checkable) bool { return held.Type == citrix.Custom && c.Value && c.Locked() }

	var policies []citrix.Policy
	for _, policy := range Merge(held.Policies, catalogue) {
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

// Unscoped is a granted policy that has scopes, none of which is granted.
type Unscoped struct{ Policy, FirstScope string }

// WithoutScope returns the display names of the policies that are granted in none of their scopes.
func (g Grants) WithoutScope(catalogue []citrix.Policy) (unscoped []Unscoped) {
	for _, policy := range catalogue {
		if scopes, granted := g[idOf(policy)]; granted && len(scopes) == 0 && len(policy.Scopes()) > 0 {
			unscoped = append(unscoped, Unscoped{policyLabel(policy).String(), scopeLabel(policy.Scopes()[0]).String()})
		}
	}
	return unscoped
}

// MissingNames returns an error for each name that the catalogue lacks. All spellings of a name have the same key. The
// scopes of a missing policy are included with a nil error, so that the wait for them starts with the wait for the
// policy.
func MissingNames(catalogue []citrix.Policy, entries []Entry) map[string]*NameError {
	missing := map[string]*NameError{}
	note := func(kind, typed string, problem *NameError) {
		if key := kind + " " + strings.TrimSuffix(fold(typed), strings.ToLower(monitorSuffix)); missing[key] == nil {
			missing[key] = problem
		}
	}
	for _, e := range entries {
		policy, problem := findPolicy(catalogue, e)
		if problem != nil {
			note("policy", e.Name, problem)
		}
		for _, typed := range e.Scopes {
			if problem != nil {
				note("scope", typed, nil)
			} else if _, problem := findScope(policy, typed); problem != nil {
				note("scope", typed, problem)
			}
		}
	}
	return missing
}
