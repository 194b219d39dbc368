package citrixadmin

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/policy"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

func subjectOf(who citrix.Identity) conflict.Object {
	return conflict.Object{Kind: conflict.Administrator, Name: who.String(), IDs: []string{who.UcOid, who.UserID}, Declared: who.UniqueKeys()}
}

// refreshedRowKey is where Read records that some resource manages this row, for planAddition to read.
func refreshedRowKey(ucOid string) tenant.RunKey {
	return tenant.RunKey{Name: "refreshed administrator", Object: ucOid}
}

// importedRowKey is where ImportState records the unique keys of this row, for reportKeep to read.
func importedRowKey(ucOid string) tenant.RunKey {
	return tenant.RunKey{Name: "imported administrator", Object: ucOid}
}

// reportKeep tells the conflict table that the resource goes on managing someone. The claim has the email argument too,
// since the exclusive resource accepts that in allowed. See lastSeen for acceptedAs.
func (p planner) reportKeep(who citrix.Identity, acceptedAs, writes string) {
	subject := subjectOf(who)
	subject.IDs = slices.Concat(subject.IDs, []string{acceptedAs}, p.runValues.Get(importedRowKey(who.UcOid)))
	subject.Declared = []string{who.Email}
	p.claims.Report(conflict.Claim{Intent: conflict.Keeps, Object: subject, Writes: writes})
}

// describeWrite returns a text that is equal for two updates that set the same access. It is empty if the update sets
// none.
func (p planner) describeWrite(ctx context.Context, plan, state model) string {
	if !plan.changesAccess(state) {
		return ""
	}
	var wanted policy.Grants
	if entries, _ := entriesOf(plan.Policies); len(entries) > 0 && p.client != nil {
		catalogue, _ := p.client.Catalogue(ctx, policy.CanResolve(entries)) // checkPolicies reports a failure
		wanted, _ = policy.Resolve(catalogue, entries)
	}
	return fmt.Sprint(plan.AccessType, wanted)
}

// planRemoval refuses to remove the administrator whose credentials are in use. It reports every row that the removal
// will delete, so that a conflict with another resource is found.
func (p planner) planRemoval(ctx context.Context, state model) {
	p.refuseLockout(ctx, state)
	subject, last := subjectOf(state.identity()), lastSeenKey.Get(ctx, p.private, p.diags)
	subject.IDs = slices.Concat(subject.IDs, last.Invitations, []string{last.AcceptedAs})
	if who := state.person(last); who.Invited {
		// With -refresh=false, the state may not show that the person has accepted and has new IDs. Delete would still
		// find them by address, so compare by address with the rows that this plan imports.
		subject.IDs = append(subject.IDs, who.UniqueKeys()...)
	}
	if last.AcceptedAs != "" {
		p.diags.AddWarning(subject.Name+" has accepted, and loses that access too", fmt.Sprintf(
			"The resource manages an invitation, and %s is active at its address. The apply removes both.", last.AcceptedAs))
	}
	p.claims.Report(conflict.Claim{Intent: conflict.Removes, Object: subject})
}

// planAddition tells the conflict table whom the configuration adds, and warns if they are an administrator already. In
// a replacement, replaced is whom the resource removes first.
func (p planner) planAddition(ctx context.Context, config model, replaced citrix.Identity) {
	who := config.identity()
	subject := subjectOf(who)
	var existing citrix.Match
	if p.client != nil {
		var err error
		if existing, err = p.client.Listed(ctx, citrix.Person{Identity: who, Invited: true}); err != nil {
			p.diags.Append(diagnose.Error("Cannot check whether the administrator exists", err))
			return
		}
	}
	subject.IDs = []string{existing.UcOid, existing.UserID}

	if p.claims.Report(conflict.Claim{Intent: conflict.Adds, Object: subject}) {
		return
	}
	if slices.ContainsFunc([]attr.Value{config.Type, config.ProviderType, config.Email, config.ExternalProviderID, config.ExternalUserID}, attr.Value.IsUnknown) {
		p.claims.Report(conflict.Claim{Intent: conflict.AddsUnknown, Object: subject})
	}
	// Terraform plans a tainted resource like a new one, although it removes the administrator first. The provider can
	// tell only from a refresh, which may have been skipped, so this is a warning and not an error.
	isInState := len(p.runValues.Get(refreshedRowKey(existing.UcOid))) > 0
	if existing.Found() && !existing.HasID(replaced.UcOid) && !isInState {
		p.diags.AddWarning("The apply will stop at an existing administrator, "+existing.String(), existsDetail(existing.Administrator))
	}
}

// planReplacement checks both the removal and the addition. Terraform plans the addition again in a second call, but
// drops the warnings of that call.
func (p planner) planReplacement(ctx context.Context, state, config model, changed path.Paths, anyKnown bool) {
	p.planRemoval(ctx, state)
	p.checkNew(ctx, config)
	if !p.diags.HasError() {
		p.planAddition(ctx, config, state.identity())
	}
	if !anyKnown {
		p.diags.AddAttributeWarning(changed[0], "An unknown value replaces an administrator, "+state.identity().String(), fmt.Sprintf(
			"%s is not known until apply, so it may name someone else. The apply will remove %s, and add or invite them again even if the value has not changed.\n\n"+
				"To avoid that, first apply what the value depends on, with -target. Or write the value out, or put it in ignore_changes.", changed[0], state.identity()))
	}
}
