package citrixexclusive

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// ModifyPlan plans others as empty. If the state has anyone in others, that difference makes Terraform call Update,
// which removes them.
func (r *exclusiveResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	customers, diags := r.PlanCustomer(ctx, req, resp), &resp.Diagnostics
	o, claims := operation{customers.Next, resp.Private, diags}, customers.ClaimsAt(customers.Next)
	o.Administrators.BeginPlan(ctx, req, resp)
	var plan, state *model
	diags.Append(resp.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	if plan == nil || claims.IsReplacement || diags.HasError() {
		return
	}

	object := conflict.Object{Kind: conflict.Exclusive}
	if state == nil || customers.ChangesCustomer() {
		saveRecord(ctx, admin.StoredExclusive{}, resp.Private, diags) // what is stored is about the prior customer
		claims.Report(conflict.Claim{Intent: conflict.Adds, Object: object})
		o.warnOfOthers(ctx, *plan, admin.Exclusive{})
		return
	}
	claims.Report(conflict.Claim{Intent: conflict.Keeps, Object: object})

	stored := loadRecord(ctx, resp.Private, diags)
	o.checkRemovals(ctx, *plan, stored, claims)
	planned := *plan
	planned.Allowed = plan.allowedWithPriorSpelling(ctx, *state, stored.Invitees)
	planned.Only = plan.onlyWithPriorSpelling(ctx, *state)
	if changesAllowed := !planned.Allowed.Equal(state.Allowed) && !plan.Allowed.IsUnknown(); changesAllowed || !planned.Only.Equal(state.Only) {
		prior, _ := state.arguments()
		o.warnOfOthers(ctx, *plan, prior)
	}
	planned.ID, planned.Others, planned.Spared = state.ID, labelsByID(nil), state.Spared
	if diags.Append(resp.Plan.Set(ctx, planned)...); !resp.Plan.Raw.Equal(req.State.Raw) {
		planned.Spared = types.MapUnknown(types.StringType)
		diags.Append(resp.Plan.Set(ctx, planned)...)
	}
}

// allowedWithPriorSpelling returns the prior value of allowed if the planned one allows the same people in the same way.
func (m model) allowedWithPriorSpelling(ctx context.Context, prior model, invitees admin.Invitees) types.List {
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

	known, _ := m.spellings()
	priorSpellings, _ := prior.spellings()
	switch {
	case allKnown && slices.Equal(planned, before):
		return prior.Allowed
	case !allKnown && isSubset(planned, before) && !isSubset(known, priorSpellings):
		return protocol.UnknownLargeSet(ctx, m.Allowed)
	default:
		return m.Allowed
	}
}

// onlyWithPriorSpelling returns the prior value of only if the planned one picks the same people.
func (m model) onlyWithPriorSpelling(ctx context.Context, prior model) types.Set {
	planned, allKnown := spelling.KnownInSet(m.Only)
	before, _ := spelling.KnownInSet(prior.Only)
	switch {
	case allKnown && slices.Equal(admin.NewOnly(planned), admin.NewOnly(before)):
		return prior.Only
	case !allKnown && len(planned) > 0 && len(before) > 0:
		return protocol.UnknownSet(ctx, m.Only)
	default:
		return m.Only
	}
}

// isSubset takes time in step with the lengths, as allowed can have thousands of entries.
func isSubset(some, all []string) bool {
	all = slices.Sorted(slices.Values(all))
	return !slices.ContainsFunc(some, func(one string) bool {
		_, found := slices.BinarySearch(all, one)
		return !found
	})
}

// checkRemovals names everyone whom the apply may remove, or refuses the plan.
func (o operation) checkRemovals(ctx context.Context, plan model, stored admin.StoredExclusive, claims run.Claims) {
	arguments, allKnown := plan.arguments()
	entries := arguments.Entries
	planned := admin.Plan(o.Record.Planned)
	strangers := planned.StillStrangers(stored, arguments)
	for _, stranger := range strangers {
		// Someone whom a resource manages is never removed. Leaving them out of allowed is still an error, but that can
		// be judged only when all of allowed is known.
		if allKnown || !stranger.IsManaged {
			claims.Report(conflict.Claim{Intent: conflict.Excludes, Object: conflict.Object{
				Kind: conflict.Administrator, Name: stranger.Label(), IDs: []string{stranger.ID(), stranger.UserID},
			}})
		}
	}
	removed := admin.Unmanaged(strangers)
	if len(removed) == 0 || o.diags.HasError() {
		return
	}

	list := o.describeStrangers(ctx, removed)
	if exclusive, ok := o.readForPlan(ctx, entries); ok {
		list += formatUnmatchedEntries(exclusive.UnmatchedEntries(entries), removed)
	}
	var grantsFullAccess bool
	o.Record.WithNotes(func(notes *run.Notes) { grantsFullAccess = notes.GrantsFullAccess })
	switch limit := plan.MaxRemovals; {
	case allKnown && !grantsFullAccess && planned.RemovesLastFullAccess(stored, removed):
		o.diags.AddAttributeError(path.Root("allowed"), "This plan would remove the last administrator with Full access",
			"Nobody could then administer the customer in the console. Allow an active person or group that has Full access. The plan would remove:\n\n"+
				list+conflict.IfDestroyIsStopped)
	case !limit.IsUnknown() && int64(len(removed)) > limit.ValueInt64():
		o.diags.AddAttributeError(path.Root("max_removals"), "This plan would remove too many administrators", fmt.Sprintf(
			"It would remove %d, and max_removals is %d. Add those who belong to allowed, or raise max_removals.\n\n%s",
			len(removed), limit.ValueInt64(), list)+conflict.IfDestroyIsStopped)
	default:
		o.diags.AddWarning("This plan removes administrators", whyNotAllowed(allKnown)+", the apply removes them:\n\n"+list)
		o.warnOfLastFullAccess(ctx, removed)
	}
}

// warnOfLastFullAccess covers what the error cannot: the resources that take Full access without removing anyone, and
// those that are planned after this one.
func (o operation) warnOfLastFullAccess(ctx context.Context, removed []admin.Stranger) {
	var ids []string
	for _, stranger := range removed {
		ids = append(ids, stranger.ID())
	}
	if o.TakesLastFullAccess(ctx, ids...) {
		o.diags.Append(diagnose.LastFullAccessWarning("someone who is not in allowed"))
	}
}

func whyNotAllowed(allKnown bool) string {
	if allKnown {
		return "As they are not in allowed"
	}
	return "Some of allowed or only is not known until apply. Unless that turns out to spare them"
}

// warnOfOthers names the administrators that this apply records in the others attribute, for the next apply to remove.
// For a new resource, which has no prior entries, that is everyone who is not allowed. For an update it is everyone who
// has just been taken out of allowed, or whom only has just come to pick.
func (o operation) warnOfOthers(ctx context.Context, plan model, prior admin.Exclusive) {
	arguments, allKnown := plan.arguments()
	entries := arguments.Entries
	exclusive, ok := o.readForPlan(ctx, slices.Concat(entries, prior.Entries))
	if !ok {
		return
	}
	if others := exclusive.NewStrangers(arguments, prior); len(others) > 0 {
		o.diags.AddWarning("The apply after this one will remove administrators",
			whyNotAllowed(allKnown)+", this apply records them in others, and the next one removes them:\n\n"+
				formatStrangers(others)+formatUnmatchedEntries(exclusive.UnmatchedEntries(entries), others))
	}
}

// readForPlan makes no call while the provider's settings are unknown.
func (o operation) readForPlan(ctx context.Context, entries []string) (admin.ExclusiveListing, bool) {
	if o.Administrators.Unknown {
		return admin.ExclusiveListing{}, false
	}
	return o.readExclusive(ctx, entries)
}
