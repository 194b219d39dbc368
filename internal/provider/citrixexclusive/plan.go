package citrixexclusive

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// fullAccessKey has the IDs of the active people and groups that had Full access at the last refresh.
const fullAccessKey tenant.Key[[]string] = "full_access"

// ModifyPlan plans others as empty. If the state has anyone in others, that difference makes Terraform call Update,
// which removes them.
func (r *exclusiveResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	claims, diags := r.Claims(ctx, req, resp), &resp.Diagnostics
	if !r.Citrix.Unknown {
		r.Administrators(ctx, resp.Private, diags)
	}
	var plan, state *model
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	if plan == nil || claims.IsReplacement || diags.HasError() {
		return
	}

	subject := conflict.Object{Kind: conflict.Exclusive}
	if state == nil {
		claims.Report(conflict.Claim{Intent: conflict.Adds, Object: subject})
		r.warnOfOthers(ctx, *plan, nil, resp.Private, diags)
		return
	}
	claims.Report(conflict.Claim{Intent: conflict.Keeps, Object: subject})

	r.warnOfRemovals(ctx, *plan, claims, resp.Private, diags)
	planned := *plan
	planned.Allowed = plan.allowedWithPriorSpelling(ctx, *state, inviteesKey.Get(ctx, resp.Private, diags))
	if !planned.Allowed.Equal(state.Allowed) && !plan.Allowed.IsUnknown() {
		r.warnOfOthers(ctx, *plan, state, resp.Private, diags)
	}
	planned.ID, planned.Others = state.ID, othersOf(nil)
	diags.Append(resp.Plan.Set(ctx, planned)...)
}

// allowedWithPriorSpelling returns the prior value of allowed if the planned one allows the same people in the same way.
func (m model) allowedWithPriorSpelling(ctx context.Context, prior model, invitees inviteesByEntry) types.Set {
	withCurrentIDs := func(entries []string) []string {
		for i, entry := range entries {
			if invitees[entry].IDChanged {
				entries[i] = strings.ToLower(invitees[entry].UcOid)
			}
		}
		slices.Sort(entries)
		return slices.Compact(entries)
	}
	planned, allKnown := m.entries()
	before, _ := prior.entries()
	planned, before = withCurrentIDs(planned), withCurrentIDs(before)

	known, _ := spelling.KnownInSet(m.Allowed)
	priorSpellings, _ := spelling.KnownInSet(prior.Allowed)
	switch {
	case allKnown && slices.Equal(planned, before):
		return prior.Allowed
	case !allKnown && isSubset(planned, before) && !isSubset(known, priorSpellings):
		return protocol.UnknownSet(ctx, m.Allowed)
	default:
		return m.Allowed
	}
}

func isSubset(some, all []string) bool {
	return !slices.ContainsFunc(some, func(one string) bool { return !slices.Contains(all, one) })
}

// warnOfRemovals names everyone whom the apply may remove, or refuses the plan.
func (r *exclusiveResource) warnOfRemovals(ctx context.Context, plan model, claims tenant.Claims, private tenant.Private, diags *diag.Diagnostics) {
	entries, allKnown := plan.entries()
	allowed := newAllowList(entries, inviteesKey.Get(ctx, private, diags))
	unlisted := slices.DeleteFunc(unlistedKey.Get(ctx, private, diags), func(admin unlistedAdmin) bool {
		return allowed.has(admin) || slices.ContainsFunc(r.RunValues.Get(tenant.NewUcOidKey(admin.UcOid)), allowed.hasName)
	})
	for _, admin := range unlisted {
		// Someone whom a resource manages is never removed. Leaving them out of allowed is still an error, but that can
		// be judged only when all of allowed is known.
		if allKnown || !admin.Managed {
			claims.Report(conflict.Claim{Intent: conflict.Excludes, Object: conflict.Object{
				Kind: conflict.Administrator, Name: admin.Name, IDs: []string{admin.UcOid, admin.UserID},
			}})
		}
	}
	removed := unmanaged(unlisted)
	if len(removed) == 0 || diags.HasError() {
		return
	}

	list := formatAdmins(removed)
	if view, ok := r.viewForPlan(ctx, entries, private, diags); ok {
		list += formatUnmatchedEntries(view.unmatchedEntries(entries, view.invitees), removed)
	}
	switch limit := plan.MaxRemovals; {
	case allKnown && r.removesLastFullAccess(removed, fullAccessKey.Get(ctx, private, diags)):
		diags.AddAttributeError(path.Root("allowed"), "This plan would remove the last administrator with Full access",
			"Nobody could then administer the customer in the console. Allow an active person or group that has Full access. The plan would remove:\n\n"+
				list+conflict.IfDestroyIsStopped)
	case !limit.IsUnknown() && int64(len(removed)) > limit.ValueInt64():
		diags.AddAttributeError(path.Root("max_removals"), "This plan would remove too many administrators", fmt.Sprintf(
			"It would remove %d, and max_removals is %d. Add those who belong to allowed, or raise max_removals.\n\n%s",
			len(removed), limit.ValueInt64(), list)+conflict.IfDestroyIsStopped)
	default:
		diags.AddWarning("This plan removes administrators", whyUnlisted(allKnown)+", the apply removes them:\n\n"+list)
	}
}

func whyUnlisted(allKnown bool) string {
	if allKnown {
		return "As they are not in allowed"
	}
	return "Some of allowed is not known until apply. Unless it turns out to hold them"
}

// removesLastFullAccess reports whether nobody with Full access would remain. It also counts the removals of the
// administrator resources that have been planned so far.
func (r *exclusiveResource) removesLastFullAccess(removed []unlistedAdmin, withFullAccess []string) bool {
	isRemovedHere := func(id string) bool { return includes(removed, id) }
	stays := func(id string) bool { return !isRemovedHere(id) && !r.isRemovedByResource(id) }
	return slices.ContainsFunc(withFullAccess, isRemovedHere) && !slices.ContainsFunc(withFullAccess, stays)
}

func (r *exclusiveResource) isRemovedByResource(id string) bool {
	_, removed := r.Conflicts.ClaimOn(conflict.Administrator, id, conflict.Removes)
	return removed
}

// warnOfOthers names the administrators that this apply records in the others attribute, for the next apply to remove.
// For a new resource that is everyone who is not allowed. For an update it is everyone who has just been taken out of
// the allowed argument.
func (r *exclusiveResource) warnOfOthers(ctx context.Context, plan model, prior *model, private tenant.Private, diags *diag.Diagnostics) {
	entries, allKnown := plan.entries()
	var priorEntries []string
	if prior != nil {
		priorEntries, _ = prior.entries()
	}
	view, ok := r.viewForPlan(ctx, slices.Concat(entries, priorEntries), private, diags)
	if !ok {
		return
	}

	allowedBefore := newAllowList(priorEntries, view.invitees)
	unlisted, _ := view.unlisted(newAllowList(entries, view.invitees))
	others := slices.DeleteFunc(unmanaged(unlisted), func(admin unlistedAdmin) bool {
		return prior != nil && !allowedBefore.has(admin) || r.isRemovedByResource(admin.UcOid)
	})
	if len(others) > 0 {
		diags.AddWarning("The apply after this one will remove administrators",
			whyUnlisted(allKnown)+", this apply records them in others, and the next one removes them:\n\n"+
				formatAdmins(others)+formatUnmatchedEntries(view.unmatchedEntries(entries, view.invitees), others))
	}
}

// viewForPlan makes no call while the provider's settings are unknown.
func (r *exclusiveResource) viewForPlan(ctx context.Context, entries []string, private tenant.Private, diags *diag.Diagnostics) (customerView, bool) {
	if r.Citrix.Unknown {
		return customerView{}, false
	}
	return r.view(ctx, entries, private, diags)
}
