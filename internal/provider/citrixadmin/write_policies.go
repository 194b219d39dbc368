package citrixadmin

import (
	"context"
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// policies returns what to send for the planned access, once Citrix lists every name in it.
func (w writer) policies(ctx context.Context, plan model, held citrix.Access) ([]citrix.Policy, error) {
	declared, _ := entriesOf(plan.Policies)
	if len(declared) == 0 {
		return nil, nil
	}
	// The caller may see less than the administrator holds.
	hasAll := func(catalogue []citrix.Policy) bool {
		return placesAll(declared)(citrix.Merge(held.Policies, catalogue))
	}

	catalogue, err := w.client.Catalogue(ctx, hasAll)
	if hasAll(nil) && !rest.IsSignInOrCancel(err) {
		err = nil
	}
	var overdue []string
	for err == nil {
		listed := citrix.Merge(held.Policies, catalogue)
		wanted, problems := resolve(listed, declared)
		if len(problems) == 0 {
			return wanted.request(catalogue, held), nil
		}
		if i := slices.IndexFunc(problems, func(p *nameError) bool { return p.ambiguous }); i >= 0 {
			return nil, problems[i]
		}
		missing := missingNames(listed, declared)
		for _, name := range overdue {
			if problem := missing[name]; problem != nil {
				return nil, problem
			}
		}
		if overdue, err = w.client.WaitForNames(ctx, slices.Sorted(maps.Keys(missing))); err != nil {
			return nil, problems[0]
		}
		catalogue, err = w.client.RereadCatalogue(ctx, hasAll)
	}
	return nil, err
}

// missingNames returns what is wrong with each name that the catalogue lacks, under a key that all its spellings share.
// The scopes of a missing policy are there with no problem yet, so that their wait runs alongside the policy's.
func missingNames(catalogue []citrix.Policy, entries []entry) map[string]*nameError {
	missing := map[string]*nameError{}
	note := func(kind, typed string, problem *nameError) {
		if key := kind + " " + strings.TrimSuffix(fold(typed), strings.ToLower(monitorSuffix)); missing[key] == nil {
			missing[key] = problem
		}
	}
	for _, e := range entries {
		policy, problem := findPolicy(catalogue, e)
		if problem != nil {
			note("policy", e.name, problem)
		}
		for _, typed := range e.scopes {
			if problem != nil {
				note("scope", typed, nil)
			} else if _, problem := findScope(policy, typed); problem != nil {
				note("scope", typed, problem)
			}
		}
	}
	return missing
}
