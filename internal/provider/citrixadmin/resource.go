package citrixadmin

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/timeout"
)

const (
	typeName       = "subscriptions_citrix_administrator"
	defaultTimeout = 20 * time.Minute
)

var (
	_ resource.ResourceWithConfigure       = (*administratorResource)(nil)
	_ resource.ResourceWithIdentity        = (*administratorResource)(nil)
	_ resource.ResourceWithUpgradeIdentity = (*administratorResource)(nil)
	_ resource.ResourceWithImportState     = (*administratorResource)(nil)
	_ resource.ResourceWithModifyPlan      = (*administratorResource)(nil)
	_ resource.ResourceWithMoveState       = (*administratorResource)(nil)
	_ resource.ResourceWithValidateConfig  = (*administratorResource)(nil)
)

type administratorResource struct{ run.Resource }

// NewResource returns subscriptions_citrix_administrator.
func NewResource() resource.Resource { return &administratorResource{} }

func (r *administratorResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typeName
	resp.ResourceBehavior.MutableIdentity = true // a ucOid may change on acceptance
}

// withTimeout applies the resource's time-out for an operation.
func (m model) withTimeout(ctx context.Context, operation string) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, timeout.ForOperation(m.Timeouts, operation, defaultTimeout))
}

func (r *administratorResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan model
	diags := &resp.Diagnostics
	diags.Append(req.Plan.Get(ctx, &plan)...)
	customer := r.ConfiguredCustomer(ctx, &plan.CustomerID, diags)
	client := customer.Administrators.Begin(ctx, resp.Private, diags)
	ctx, cancel := plan.withTimeout(ctx, "create")
	defer cancel()
	if diags.HasError() {
		return
	}

	added, err := client.Add(ctx, plan.declaration(plan))
	if err != nil {
		diags.Append(errorDiagnostic(customer, "Cannot add the administrator", plan, err))
		return
	}

	run.ManagedAdminKey.Set(ctx, resp.Private, added.Managed, diags)
	plan.withAppliedValues(added.Row).save(ctx, customer.ID, &resp.State, resp.Identity, diags)
}

func (r *administratorResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	diags := &resp.Diagnostics
	diags.Append(req.State.Get(ctx, &state)...)
	customerID := state.CustomerID
	customer := r.StoredCustomer(ctx, &customerID, resp.Private, diags)
	client, managed := customer.Administrators.Begin(ctx, resp.Private, diags), state.managed(ctx, resp.Private, diags)
	ctx, cancel := state.withTimeout(ctx, "read")
	defer cancel()
	if diags.HasError() {
		return
	}

	match, current, err := client.Refresh(ctx, managed)
	switch gone := errors.Is(err, admin.ErrGone); {
	case gone && managed.Moved:
		// State from Citrix's provider does not name its customer, so the provider may be set up for the wrong one.
		diags.AddError("The moved administrator is not in this customer", fmt.Sprintf(
			"Citrix does not list %s. Check citrix.customer_id. If they have really left, delete their block or key, "+
				"and run `terraform state rm 'ADDRESS'` with the address that `terraform state list` gives.", state.person()))
	case gone:
		warnOfGone(ctx, customer, state, managed, diags)
		state.identity(customer.ID).Set(ctx, resp.Identity, diags)
		resp.State.RemoveResource(ctx)
	case err != nil:
		diags.Append(diagnose.Error("Cannot read the administrator", err))
	default:
		customer.Record.NoteUcOid(managed.UcOid, match.UcOid)
		customer.Record.UpdatePerson(func(p *run.Person) { p.IsRefreshed = true }, match.UcOid)
		refreshed := state.refreshed(match.Row, diags)
		refreshed.CustomerID, refreshed.ManagedIn = customerID, customer.Administrators.ManagedIn
		warnOfNewIDs(state.person(), match, diags)
		warnOfChangedAccess(ctx, customer, state, refreshed, match.Person, diags)
		warnOfUncheckedAccess(state.person(), current, diags)
		run.ManagedAdminKey.Set(ctx, resp.Private, current, diags)
		refreshed.identity(customer.ID).Set(ctx, resp.Identity, diags)
		if !reflect.DeepEqual(refreshed, state) { // most are unchanged, and encoding is slow
			diags.Append(resp.State.Set(ctx, refreshed)...)
		}
	}
}

func (r *administratorResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state, config model
	diags := &resp.Diagnostics
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	diags.Append(req.Config.Get(ctx, &config)...)
	customer := r.StoredCustomer(ctx, new(state.CustomerID), resp.Private, diags)
	client, managed := customer.Administrators.Begin(ctx, resp.Private, diags), state.managed(ctx, resp.Private, diags)
	ctx, cancel := plan.withTimeout(ctx, "update")
	defer cancel()
	if diags.HasError() {
		return
	}

	changed, err := client.Change(ctx, managed, plan.changeFrom(state, config))
	warnOfLocked(changed.Person, changed.Locked, diags)
	if err != nil {
		diags.Append(errorDiagnostic(customer, "Cannot change the administrator", state, err))
		return
	}

	customer.Record.NoteUcOid(managed.UcOid, changed.UcOid)
	if changed.Outcome != admin.KeepStored {
		run.ManagedAdminKey.Set(ctx, resp.Private, changed.Managed, diags)
	}
	plan.withAppliedValues(changed.Row).save(ctx, customer.ID, &resp.State, resp.Identity, diags)
}

func (r *administratorResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var state model
	diags := &resp.Diagnostics
	diags.Append(req.State.Get(ctx, &state)...)
	customer := r.StoredCustomer(ctx, new(state.CustomerID), resp.Private, diags)
	client, managed := customer.Administrators.Begin(ctx, resp.Private, diags), state.managed(ctx, resp.Private, diags)
	ctx, cancel := state.withTimeout(ctx, "delete")
	defer cancel()
	if diags.HasError() {
		return
	}

	switch err := client.Remove(ctx, managed); {
	case errors.Is(err, admin.ErrGone):
		if !managed.IsActive() && !managed.Moved {
			warnOfGoneInvitation(state.person(), managed, "", diags)
		}
	case errors.Is(err, admin.ErrPlanAgain):
		diags.AddError("Cannot remove the administrator", diagnose.Sentence(err)+"\n\n"+afterUnplannedRemoval)
	case err != nil:
		diags.Append(errorDiagnostic(customer, "Cannot remove the administrator", state, err))
	}
}

func (m model) save(ctx context.Context, customerID string, state *tfsdk.State, identity *tfsdk.ResourceIdentity, diags *diag.Diagnostics) {
	diags.Append(state.Set(ctx, m)...)
	m.identity(customerID).Set(ctx, identity, diags)
}

func (m model) identity(customerID string) discovery.Identity {
	return discovery.Identity{CustomerID: customerID, ID: m.person().ID()}
}
