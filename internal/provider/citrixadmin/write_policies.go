package citrixadmin

import (
	"context"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// A role or scope made in the same apply takes this long to be listed.
	policyWait = 3 * time.Minute
	policyPoll = 10 * time.Second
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
	if hasAll(nil) && !rest.Blocked(err) {
		err = nil
	}
	for waited := time.Duration(0); err == nil; waited += policyPoll {
		wanted, problems := resolve(citrix.Merge(held.Policies, catalogue), declared)
		if len(problems) == 0 {
			return wanted.request(catalogue, held), nil
		}
		if i := slices.IndexFunc(problems, func(p *nameError) bool { return p.ambiguous }); i >= 0 || waited >= policyWait {
			return nil, problems[max(i, 0)]
		}
		if rest.Sleep(ctx, w.clock, policyPoll) != nil {
			return nil, problems[0]
		}
		catalogue, err = w.client.RereadCatalogue(ctx, hasAll)
	}
	return nil, err
}
