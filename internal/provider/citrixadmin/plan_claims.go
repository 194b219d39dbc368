package citrixadmin

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
)

func objectOf(who admin.Person) conflict.Object {
	return conflict.Object{Kind: conflict.Administrator, Name: who.String(), IDs: []string{who.UcOid, who.UserID}, Declared: who.UniqueKeys()}
}

// reportKeep reports that the resource goes on managing someone. See admin.Managed for acceptedAs.
func (p planner) reportKeep(who admin.Person, acceptedAs, writes string) {
	p.Record.NoteManaged(who.Email, who.UcOid, who.UserID, acceptedAs)
	object := objectOf(who)
	object.IDs = slices.Concat(object.IDs, []string{acceptedAs}, p.Record.Person(who.UcOid).ImportedKeys)
	p.claims.Report(conflict.Claim{Intent: conflict.Keeps, Object: object, Writes: writes})
}

// describeWrite returns a text that is equal for two updates that set the same access. It is empty if the update sets
// none.
func (p planner) describeWrite(ctx context.Context, plan, state model) string {
	if !plan.changesAccess(state) {
		return ""
	}
	var wanted policy.Grants
	if entries, _ := entriesOf(plan.Policies); len(entries) > 0 && p.client != nil {
		catalogue, _ := p.client.CatalogueFor(ctx, entries, admin.Person{}) // checkPolicies reports a failure
		wanted, _ = policy.Resolve(catalogue, entries)
	}
	return fmt.Sprint(plan.AccessType, wanted)
}

// planRemoval checks a removal. It reports every row that it will delete, so that a conflict with another resource is
// found.
func (p planner) planRemoval(ctx context.Context, state model) {
	object, managed := objectOf(state.person()), state.managed(ctx, p.private, p.diags)
	object.IDs = managed.RowIDs()
	object.Declared = append(object.Declared, admin.AddressWithoutAccents(managed.Email))
	p.Record.UpdatePerson(func(person *run.Person) { person.IsRemoved = true }, object.IDs...)
	p.checkLossOfAccess(ctx, state, object.IDs...)
	if !managed.IsActive() {
		// With -refresh=false, the state may not show that the person has accepted and has new IDs. Delete would still
		// find them by address, so compare by address with the rows that this plan imports.
		object.IDs = append(object.IDs, managed.UniqueKeys()...)
	}
	if managed.AcceptedAs != "" {
		p.diags.AddWarning(object.Name+" has accepted, and loses that access too", fmt.Sprintf(
			"The resource manages an invitation, and %s is active at its address. The apply removes both.", managed.AcceptedAs))
	}
	p.claims.Report(conflict.Claim{Intent: conflict.Removes, Object: object})
}

// planAddition tells the conflict table whom the configuration adds, and warns if they are an administrator already. In
// a replacement, replaced is whom the resource removes first.
func (p planner) planAddition(ctx context.Context, config model, replaced admin.Person) {
	who := config.person()
	object := objectOf(who)
	if admin.DoubtAddress(who.Email) != nil {
		// It may be a damaged copy of an address that another resource removes, as when addresses are the keys of a for_each.
		object.Declared = append(object.Declared, admin.AddressWithoutAccents(who.Email))
	}
	var existing admin.Match
	if p.client != nil {
		var err error
		if existing, err = p.client.MatchInCachedList(ctx, who); err != nil {
			p.diags.Append(diagnose.Error("Cannot check whether the administrator exists", err))
			return
		}
	}
	object.IDs = []string{existing.UcOid, existing.UserID}
	p.Record.NoteManaged("", object.IDs...)

	if p.claims.Report(conflict.Claim{Intent: conflict.Adds, Object: object}) {
		return
	}
	if slices.ContainsFunc([]attr.Value{config.Type, config.ProviderType, config.Email, config.ExternalProviderID, config.ExternalUserID}, attr.Value.IsUnknown) {
		p.claims.Report(conflict.Claim{Intent: conflict.AddsUnknown, Object: object})
	}
	// Terraform plans a tainted resource like a new one, although it removes the administrator first. The provider can
	// tell only from a refresh, which may have been skipped, so this is a warning and not an error.
	if existing.Found() && !existing.HasID(replaced.UcOid) && !p.Record.Person(existing.UcOid).IsRefreshed {
		p.diags.AddWarning("The apply will stop at an existing administrator, "+existing.String(), existsDetail(p.Customer, existing.Row))
	}
}

// planReplacement checks the removal, and has next check the addition. Terraform plans the addition again in a second
// call, but drops the warnings of that call.
func (p planner) planReplacement(ctx context.Context, next planner, state, config model, changed path.Paths, anyKnown bool) {
	p.planRemoval(ctx, state)
	next.checkNew(ctx, config)
	p.checkDoubtfulIdentity(config, changed, state.person())
	replaced := state.person()
	if next.Customer != p.Customer {
		replaced = admin.Person{} // a ucOid can be the same at two customers
	}
	if !p.diags.HasError() {
		next.planAddition(ctx, config, replaced)
	}
	if !anyKnown {
		p.diags.AddAttributeWarning(changed[0], "An unknown value replaces an administrator, "+state.person().String(), fmt.Sprintf(
			"%s is not known until apply, so it may name someone else. The apply will remove %s, and add or invite them again even if the value has not changed.\n\n"+
				"To avoid that, first apply what the value depends on, with -target. Or write the value out, or put it in ignore_changes.", changed[0], state.person()))
	}
}
