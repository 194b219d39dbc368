package citrixadmin

import (
	"context"
	"maps"
	"slices"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/policy"
)

// policies returns what to send for the planned access, once Citrix lists every name in it.
func (w writer) policies(ctx context.Context, plan model, held citrix.Access) ([]citrix.Policy, error) {
	declared, _ := entriesOf(plan.Policies)
	if len(declared) == 0 {
		return nil, nil
	}
	// The administrator's own access may list policies that the caller's does not.
	hasAll := func(catalogue []citrix.Policy) bool {
		return policy.CanResolve(declared)(citrix.MergePolicies(held.Policies, catalogue))
	}

	catalogue, err := w.client.Catalogue(ctx, hasAll)
	if hasAll(nil) && !rest.IsSignInOrCancel(err) {
		err = nil
	}
	var overdue []string
	for err == nil {
		listed := citrix.MergePolicies(held.Policies, catalogue)
		wanted, problems := policy.Resolve(listed, declared)
		if len(problems) == 0 {
			return wanted.Request(catalogue, held), nil
		}
		if i := slices.IndexFunc(problems, func(p *policy.NameError) bool { return p.Ambiguous }); i >= 0 {
			return nil, problems[i]
		}
		missing := policy.MissingNames(listed, declared)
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
