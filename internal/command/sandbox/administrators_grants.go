package sandbox

import (
	"fmt"
	"slices"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
)

// heldPolicy is one of a saved administrator's policies. It names the policy and its scopes by display name, or by name
// where a display name is missing or ambiguous.
type heldPolicy struct {
	Name        string   `json:"name"`
	ServiceName string   `json:"service_name"`
	Scopes      []string `json:"scopes"`
}

// grantPolicies gives the row the policies that it holds. policies is nil without --policies.
func grantPolicies(row *sandbox.Administrator, held []heldPolicy, policies []sandbox.Policy) error {
	missing := "which the file of --policies lacks (if a new export lacks it too, add it to that file)"
	if policies == nil {
		policies, missing = sandbox.DefaultPolicies(), "so --policies is needed too"
	}
	for _, entry := range held {
		policy, found := findPolicy(policies, entry)
		if !found {
			return fmt.Errorf("holds the policy %q of the service %q, %s", entry.Name, entry.ServiceName, missing)
		}
		key := sandbox.GrantKey(policies, policy.Service, policy.Name)
		if _, repeated := row.Grants[key]; repeated {
			return fmt.Errorf("holds the policy %q twice", entry.Name)
		}

		var scopes []string
		for _, name := range entry.Scopes {
			scope, found := findScope(policy, name)
			if !found {
				return fmt.Errorf("holds the scope %q of the policy %q, %s", name, entry.Name, missing)
			}
			scopes = append(scopes, scope.Name)
		}
		row.Grants[key], row.PolicyOrder = scopes, append(row.PolicyOrder, key)
		if hasAllScopesSelected(policy, scopes) {
			row.AllScopes = append(row.AllScopes, key)
		}
	}
	return nil
}

func findPolicy(policies []sandbox.Policy, held heldPolicy) (sandbox.Policy, bool) {
	i := slices.IndexFunc(policies, func(p sandbox.Policy) bool { return p.Service == held.ServiceName && p.Name == held.Name })
	if i < 0 {
		i = slices.IndexFunc(policies, func(p sandbox.Policy) bool { return p.Service == held.ServiceName && p.DisplayName == held.Name })
	}
	if i < 0 || held.Name == "" {
		return sandbox.Policy{}, false
	}
	return policies[i], true
}

func findScope(policy sandbox.Policy, name string) (sandbox.Scope, bool) {
	i := slices.IndexFunc(policy.Scopes, func(s sandbox.Scope) bool { return s.Name == name })
	if i < 0 {
		i = slices.IndexFunc(policy.Scopes, func(s sandbox.Scope) bool { return s.DisplayName == name })
	}
	if i < 0 || name == "" {
		return sandbox.Scope{}, false
	}
	return policy.Scopes[i], true
}

// hasAllScopesSelected recognizes how the data source shows Citrix's allScopesSelected: as every scope, with "All" among
// them. Without the flag, a configuration that grants only "All" would plan to revoke the others.
func hasAllScopesSelected(policy sandbox.Policy, held []string) bool {
	isAll := func(s sandbox.Scope) bool { return citrix.Scope{Name: s.Name, DisplayName: s.DisplayName}.IsAll() }
	isNotHeld := func(s sandbox.Scope) bool { return !slices.Contains(held, s.Name) }
	return slices.ContainsFunc(policy.Scopes, isAll) && !slices.ContainsFunc(policy.Scopes, isNotHeld)
}
