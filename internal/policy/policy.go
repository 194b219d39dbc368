// Package policy matches the names that a user gives to Citrix Cloud's policies and scopes, and
// compares declared access with granted access. It makes no call, and uses no Terraform type.
//
// A catalogue is a list of all the policies that can be granted, each with all its scopes.
package policy

// Entry is one declared policy, as the user spelled it.
type Entry struct {
	Name string
	// Service and Scopes are nil where the user left them out.
	Service *string
	Scopes  []string
}
