package policy

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Comparison is the difference between declared policies and granted ones.
type Comparison struct {
	// Entries describe what is granted, in the user's spelling where it is declared.
	Entries []Entry
	// Missing is declared but not granted, and Extra is granted but not declared. Locked is granted and
	// not declared, but Citrix does not let it be revoked, so it is in neither Entries nor Extra.
	Missing, Extra, Locked []string
}

// HasDrift reports whether an apply has anything to grant or revoke.
func (c Comparison) HasDrift() bool { return len(c.Missing)+len(c.Extra) > 0 }

// Compare compares the declared entries with the policies of an administrator's access.
func Compare(declared []Entry, live []citrix.Policy) Comparison {
	var c Comparison
	covered, position, inAllScopes := Grants{}, map[policyID]int{}, heldInAllScopes(declared, live)
	for _, e := range declared {
		policy, problem := findPolicy(live, e)
		if problem != nil || !policy.Checkable.Value {
			c.Missing = append(c.Missing, fmt.Sprintf("the policy %q", e.Name))
			continue
		}
		id := idOf(policy)
		if covered[id] == nil {
			covered[id], position[id] = map[string]bool{}, len(c.Entries)
		}
		e.Scopes = slices.DeleteFunc(slices.Clone(e.Scopes), func(typed string) bool {
			scope, problem := findScope(policy, typed)
			if !inAllScopes[id] && (problem != nil || !scope.Checkable.Value) {
				c.Missing = append(c.Missing, fmt.Sprintf("the scope %q of %q", typed, e.Name))
				return true
			}
			covered[id][scope.Name] = true
			return false
		})
		c.Entries = append(c.Entries, e)
	}

	for _, policy := range live {
		id := idOf(policy)
		if !policy.Checkable.Value || inAllScopes[id] {
			continue
		}
		if covered[id] == nil {
			if !c.addUndeclared(policy.Checkable, fmt.Sprintf("the policy %q", policyLabel(policy))) {
				continue
			}
			position[id] = len(c.Entries)
			c.Entries = append(c.Entries, entryOf(policy, live))
		}
		scopes := policy.Scopes()
		for _, scope := range scopes {
			if scope.Checkable.Value && !covered[id][scope.Name] && c.addUndeclared(scope.Checkable, fmt.Sprintf("the scope %q of %q", scopeLabel(scope), policyLabel(policy))) {
				e := &c.Entries[position[id]]
				e.Scopes = append(e.Scopes, preferredName(scope, scopes, scopeLabel))
			}
		}
	}
	return c
}

// heldInAllScopes returns the policies whose scope "All" is both declared and granted. That scope covers every other.
func heldInAllScopes(declared []Entry, live []citrix.Policy) map[policyID]bool {
	inAllScopes := map[policyID]bool{}
	for _, e := range declared {
		policy, _ := findPolicy(live, e)
		if policy.HoldsAll() && slices.ContainsFunc(e.Scopes, func(typed string) bool { return isAllScope(policy, typed) }) {
			inAllScopes[idOf(policy)] = true
		}
	}
	return inAllScopes
}

// addUndeclared records a grant that is not declared. It returns false for a locked one, which does not count as drift.
func (c *Comparison) addUndeclared(checkable citrix.Checkable, what string) bool {
	if checkable.Locked() {
		c.Locked = append(c.Locked, what)
		return false
	}
	c.Extra = append(c.Extra, what)
	return true
}

// Granted returns an entry for each granted policy, with its granted scopes. Unlike Compare, it includes the grants
// that Citrix does not allow to be revoked.
func Granted(live []citrix.Policy) (entries []Entry) {
	for _, policy := range live {
		if !policy.Checkable.Value {
			continue
		}
		e := entryOf(policy, live)
		e.Scopes = []string{}
		for _, scope := range policy.Scopes() {
			if scope.Checkable.Value {
				e.Scopes = append(e.Scopes, preferredName(scope, policy.Scopes(), scopeLabel))
			}
		}
		entries = append(entries, e)
	}
	return entries
}

// Declare returns the shortest entries that leave the access as it is, sorted by name.
func Declare(live []citrix.Policy) []Entry {
	entries := Compare(nil, live).Entries
	for i, e := range entries {
		policy, _ := findPolicy(live, e)
		if all := slices.IndexFunc(e.Scopes, func(typed string) bool { return isAllScope(policy, typed) }); all >= 0 {
			entries[i].Scopes = e.Scopes[all : all+1]
		}
		slices.Sort(entries[i].Scopes)
	}
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(fold(a.Name), fold(b.Name)), cmp.Compare(*a.Service, *b.Service))
	})
	return entries
}
