// Package citrixexclusive is subscriptions_citrix_administrators_exclusive, which removes every administrator who is not allowed.
//
// A refresh finds them and stores them in private state. The plan names those, and the apply removes no others.
package citrixexclusive

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/tenant"
	"terraform-provider-subscriptions/internal/textfile"
)

var (
	_ resource.ResourceWithConfigure      = (*exclusiveResource)(nil)
	_ resource.ResourceWithImportState    = (*exclusiveResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*exclusiveResource)(nil)
	_ resource.ResourceWithValidateConfig = (*exclusiveResource)(nil)
)

type exclusiveResource struct{ tenant.Resource }

// NewResource returns subscriptions_citrix_administrators_exclusive.
func NewResource() resource.Resource { return &exclusiveResource{} }

func (r *exclusiveResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typeName
}

// customerView is the customer's administrators, and the invitees whom the entries of allowed have named.
type customerView struct {
	customerSnapshot
	invitees inviteesByEntry
}

// view lists the administrators, and finds the entries' invitees among them. It returns false after adding an error.
func (r *exclusiveResource) view(ctx context.Context, entries []string, private tenant.Private, diags *diag.Diagnostics) (customerView, bool) {
	client := r.Administrators(ctx, private, diags)
	stored, unlisted := inviteesKey.Get(ctx, private, diags), unlistedKey.Get(ctx, private, diags)
	if diags.HasError() {
		return customerView{}, false
	}

	var view customerView
	var err error
	if view.customerSnapshot, err = takeSnapshot(ctx, client, r.Conflicts); err == nil {
		known := r.withNewUcOids(stored, entries).with(entries, slices.Concat(stored.people(), peopleOf(unlisted), view.people()))
		view.invitees, err = known.refreshed(ctx, client, entries)
	}
	if err != nil {
		diags.Append(diagnose.Error("Cannot list the administrators", err))
	}
	return view, err == nil
}

// withNewUcOids adds the changes of ID that the administrators' own refreshes have seen.
// They cover an invitee whom private state does not know, as after an upgrade.
func (r *exclusiveResource) withNewUcOids(stored inviteesByEntry, entries []string) inviteesByEntry {
	all := inviteesByEntry{}
	maps.Copy(all, stored)
	for _, entry := range entries {
		for _, ucOid := range r.RunValues.Get(tenant.NewUcOidKey(entry)) {
			all[entry] = invitee{storedPerson: storedPerson{UcOid: ucOid}, ByID: true}
		}
	}
	return all
}

// refresh stores who is not allowed, in others and in private state, and returns them.
func (r *exclusiveResource) refresh(ctx context.Context, m *model, private tenant.Private, diags *diag.Diagnostics) []unlistedAdmin {
	entries, _ := m.entries()
	view, ok := r.view(ctx, entries, private, diags)
	if !ok {
		return nil
	}
	unlisted, spared := view.unlisted(newAllowList(entries, view.invitees))
	warnOfSpared(spared, diags)
	unlistedKey.Set(ctx, private, unlisted, diags)
	inviteesKey.Set(ctx, private, view.invitees, diags)
	fullAccessKey.Set(ctx, private, view.withFullAccess(), diags)
	m.Others = othersOf(unlisted)
	return unlisted
}

// Create removes nobody.
func (r *exclusiveResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	unlisted := r.refresh(ctx, &plan, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	warnOfNextApply(unlisted, &resp.Diagnostics)
	plan.ID = types.StringValue(r.Citrix.Client.CustomerID())
	resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
}

func (r *exclusiveResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	if r.refresh(ctx, &state, resp.Private, &resp.Diagnostics); !resp.Diagnostics.HasError() {
		resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *exclusiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state model
	diags := &resp.Diagnostics
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	unlisted := unlistedKey.Get(ctx, resp.Private, diags)

	// Also spare the administrators that the prior state allowed, and the ones that another resource manages, because
	// the plan did not name them for removal.
	entries, _ := plan.entries()
	priorEntries, _ := state.entries()
	spared := slices.Concat(entries, priorEntries, managedIDs(unlisted))
	view, ok := r.view(ctx, spared, resp.Private, diags)
	if !ok {
		return
	}

	allowed := newAllowList(entries, view.invitees)
	remaining := removal{
		client: r.Citrix.Client.Administrators, customer: view.customerSnapshot, spared: newAllowList(spared, view.invitees),
		named: slices.DeleteFunc(unmanaged(unlisted), allowed.has),
	}.run(ctx, diags)

	maps.DeleteFunc(view.invitees, func(entry string, _ invitee) bool { return !slices.Contains(entries, entry) })
	inviteesKey.Set(ctx, resp.Private, view.invitees, diags)
	unlistedKey.Set(ctx, resp.Private, remaining, diags)
	plan.Others = othersOf(remaining)
	diags.Append(resp.State.Set(ctx, plan)...)
	if len(remaining) > 0 {
		return
	}

	// An apply removes only the administrators that its plan named. Warn of the rest, who were added after the plan or
	// whom this change took out of the allowed argument: a later apply removes them.
	if after, err := takeSnapshot(ctx, r.Citrix.Client.Administrators, r.Conflicts); err == nil {
		unnamed, neverRemoved := after.unlisted(allowed)
		unnamed = slices.DeleteFunc(unnamed, newAllowList(managedIDs(unlisted), nil).has)
		warnOfSpared(neverRemoved, diags)
		warnOfNextApply(unnamed, diags)
	}
}

// Delete removes nobody. It only checks that the state belongs to the configured customer.
func (r *exclusiveResource) Delete(ctx context.Context, _ resource.DeleteRequest, resp *resource.DeleteResponse) {
	r.Administrators(ctx, resp.Private, &resp.Diagnostics)
}

// ImportState allows everyone who is there, so that an import, like a create, removes nobody.
func (r *exclusiveResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	view, ok := r.view(ctx, nil, resp.Private, &resp.Diagnostics)
	if !ok {
		return
	}
	customerID := r.Citrix.Client.CustomerID()
	if !strings.EqualFold(textfile.Trim(req.ID), customerID) {
		resp.Diagnostics.AddError("Cannot import "+typeName,
			fmt.Sprintf("The import ID is %q, and must be the customer ID that the provider is set up for: %q.", req.ID, customerID))
		return
	}

	var everyone []string
	for _, row := range view.rows {
		everyone = append(everyone, idOf(row))
	}
	slices.Sort(everyone)
	resp.Diagnostics.Append(resp.State.Set(ctx, model{
		Allowed: types.SetValueMust(types.StringType, spelling.Elements(slices.Compact(everyone))), MaxRemovals: types.Int64Value(defaultMaxRemovals),
		ID: types.StringValue(customerID), Others: othersOf(nil),
	})...)
}
