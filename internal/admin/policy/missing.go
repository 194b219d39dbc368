package policy

import (
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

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
