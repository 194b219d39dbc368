// Package policy matches the names that a user gives to Citrix Cloud's policies and scopes, and
// compares declared access with granted access. It makes no call, and uses no Terraform type.
//
// A catalogue is a list of all the policies that can be granted, each with all its scopes.
package policy

import (
	"slices"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Entry is one declared policy, as the user spelled it.
type Entry struct {
	Name string
	// Service and Scopes are nil where the user left them out.
	Service *string
	Scopes  []string
}

// Merge returns the held policies unchanged, and adds each offered policy or scope that they lack, as not granted.
func Merge(held, offered []citrix.Policy) []citrix.Policy {
	all := slices.Clone(held)
	for _, policy := range offered {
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
