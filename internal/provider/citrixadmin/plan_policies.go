package citrixadmin

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/policy"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/protocol"
)

// checkPolicies reports on the planned names. It returns the prior policies if those mean the same.
func (p planner) checkPolicies(ctx context.Context, plan, state model) types.Set {
	planned, who := plan.Policies, cmp.Or(plan.identity().String(), "someone not known until apply")
	entries, whole := entriesOf(planned)
	priorEntries, _ := entriesOf(state.Policies)
	if p.client == nil || len(entries) == 0 {
		if len(priorEntries) > 0 && len(planned.Elements()) > 0 {
			return protocol.UnknownSet(ctx, planned)
		}
		return planned
	}
	catalogue, err := p.catalogue(ctx, entries, state)
	if err != nil {
		p.diags.Append(diagnose.Assumed("Cannot read the policies that can be granted", err))
		return planned
	}

	wanted, problems := policy.Resolve(catalogue, entries)
	for _, problem := range problems {
		if problem.Ambiguous {
			p.diags.AddAttributeError(path.Root("policies"), "Ambiguous policy or scope", problem.Detail)
		} else {
			p.diags.AddAttributeWarning(path.Root("policies"), fmt.Sprintf("Unknown policy or scope %s for %s", problem.Name, who), problem.Detail+
				"\n\nOne that is being created can take minutes to be listed, so the apply waits up to three minutes for it before it fails.")
		}
	}
	if whole && len(problems) == 0 {
		p.warnOfNoScope(who, wanted, catalogue)
	}

	held, lost := policy.Resolve(catalogue, priorEntries)
	switch {
	case len(priorEntries) == 0:
	case whole && len(problems)+len(lost) == 0 && held.SameAccess(wanted, catalogue):
		return state.Policies
	case !whole && (len(lost) > 0 || wanted.CanGrowInto(held, catalogue)):
		return protocol.UnknownSet(ctx, planned)
	}
	return planned
}

func (p planner) warnOfNoScope(who string, wanted policy.Grants, catalogue []citrix.Policy) {
	for _, unscoped := range wanted.WithoutScope(catalogue) {
		p.diags.AddAttributeWarning(path.Root("policies"), fmt.Sprintf("A policy is granted in no scope: %q for %s", unscoped.Policy, who), fmt.Sprintf(
			"%q holds only within its scopes, so with none it may allow nothing. Add scopes, such as [%q].", unscoped.Policy, unscoped.FirstScope))
	}
}

// catalogue returns what can be granted. If that lacks a name, it adds what the administrator's own access lists.
func (p planner) catalogue(ctx context.Context, entries []policy.Entry, state model) ([]citrix.Policy, error) {
	catalogue, err := p.client.Catalogue(ctx, policy.CanResolve(entries))
	if policy.CanResolve(entries)(catalogue) || !state.active() || rest.IsSignInOrCancel(err) {
		return catalogue, err
	}
	held, heldErr := p.client.Access(ctx, citrix.Administrator{Identity: state.identity()})
	if heldErr != nil || len(held.Policies) == 0 {
		return catalogue, err
	}
	return citrix.Merge(held.Policies, catalogue), nil
}
