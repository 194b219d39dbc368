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

func subjectOf(who citrix.Identity) conflict.Subject {
	return conflict.Subject{Kind: conflict.Administrator, Name: who.String(), IDs: []string{who.UcOid, who.UserID}, Declared: who.UniqueKeys()}
}

// refreshedRow is the topic under which a refresh says that some resource manages this row.
func refreshedRow(ucOid string) tenant.Topic {
	return tenant.Topic{Name: "refreshed administrator", Key: ucOid}
}

// importedRow is the topic under which an import gives the unique keys of its row.
func importedRow(ucOid string) tenant.Topic {
	return tenant.Topic{Name: "imported administrator", Key: ucOid}
}

// keeps reports that the resource goes on managing someone. The exclusive resource also allows them by the declared address.
// If their invitation is still listed beside the row that they accepted with, acceptedAs is that row's ucOid.
func (p planner) keeps(who citrix.Identity, acceptedAs, writes string) {
	subject := subjectOf(who)
	subject.IDs = slices.Concat(subject.IDs, []string{acceptedAs}, p.notes.Get(importedRow(who.UcOid)))
	subject.Declared = []string{who.Email}
	p.claims.Report(conflict.Claim{Intent: conflict.Keeps, Subject: subject, Writes: writes})
}

// writes describes the access that an update sets, in the same words however it is spelled.
func (p planner) writes(ctx context.Context, plan, state model) string {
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

// removes reports the removal of every row that the person has, and refuses to remove the caller.
func (p planner) removes(ctx context.Context, state model) {
	p.refuseLockout(ctx, state)
	subject, last := subjectOf(state.identity()), seenKey.Get(ctx, p.private, p.diags)
	subject.IDs = slices.Concat(subject.IDs, last.Invitations, []string{last.AcceptedAs})
	if who := state.person(last); who.Invited {
		// A plan with no refresh misses an acceptance with new IDs. The removal would follow it to a row that may just have been imported.
		subject.IDs = append(subject.IDs, who.UniqueKeys()...)
	}
	if last.AcceptedAs != "" {
		p.diags.AddWarning(subject.Name+" has accepted, and loses that access too", fmt.Sprintf(
			"The resource manages an invitation, and %s is active at its address. The apply removes both.", last.AcceptedAs))
	}
	p.claims.Report(conflict.Claim{Intent: conflict.Removes, Subject: subject})
}

// adds reports whom the configuration adds, and warns if they are there already. Replaced is whom the resource removes first.
func (p planner) adds(ctx context.Context, config model, replaced citrix.Identity) {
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

	if p.claims.Report(conflict.Claim{Intent: conflict.Adds, Subject: subject}) {
		return
	}
	if slices.ContainsFunc([]attr.Value{config.Type, config.ProviderType, config.Email, config.ExternalProviderID, config.ExternalUserID}, attr.Value.IsUnknown) {
		p.claims.Report(conflict.Claim{Intent: conflict.AddsUnknown, Subject: subject})
	}
	// A tainted resource looks like a new one, and removes the administrator first. Only its refresh tells, so this is no error.
	isInState := len(p.notes.Get(refreshedRow(existing.UcOid))) > 0
	if existing.Found() && !existing.HasID(replaced.UcOid) && !isInState {
		p.diags.AddWarning("The apply will stop at an existing administrator, "+existing.String(), existsDetail(existing.Administrator))
	}
}

// replaces plans both halves of a replacement, as Terraform drops the warnings of the call that follows.
func (p planner) replaces(ctx context.Context, state, config model, changed path.Paths, surely bool) {
	p.removes(ctx, state)
	p.checkNew(ctx, config)
	if !p.diags.HasError() {
		p.adds(ctx, config, state.identity())
	}
	if !surely {
		p.diags.AddAttributeWarning(changed[0], "An unknown value replaces an administrator, "+state.identity().String(), fmt.Sprintf(
			"%s is not known until apply, so it may name someone else. The apply will remove %s, and add or invite them again even if the value has not changed.\n\n"+
				"To avoid that, first apply what the value depends on, with -target. Or write the value out, or put it in ignore_changes.", changed[0], state.identity()))
	}
}
