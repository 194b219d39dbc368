// Package citrixexclusive is subscriptions_citrix_administrators_exclusive, which removes every administrator who is not allowed.
//
// A refresh finds them and stores them in private state. The plan names those, and the apply removes no others.
package citrixexclusive

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/textfile"
)

var (
	_ resource.ResourceWithConfigure      = (*exclusiveResource)(nil)
	_ resource.ResourceWithImportState    = (*exclusiveResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*exclusiveResource)(nil)
	_ resource.ResourceWithValidateConfig = (*exclusiveResource)(nil)
)

type exclusiveResource struct{ run.Resource }

// operation is one of Terraform's calls to the resource.
type operation struct {
	*run.Customer
	private run.Private
	diags   *diag.Diagnostics
}

// NewResource returns subscriptions_citrix_administrators_exclusive.
func NewResource() resource.Resource { return &exclusiveResource{} }

func (r *exclusiveResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typeName
}

func loadRecord(ctx context.Context, private run.Private, diags *diag.Diagnostics) admin.StoredExclusive {
	return admin.StoredExclusive{
		Strangers:  run.StrangersKey.Get(ctx, private, diags),
		Invitees:   run.InviteesKey.Get(ctx, private, diags),
		FullAccess: run.FullAccessKey.Get(ctx, private, diags),
	}
}

func saveRecord(ctx context.Context, record admin.StoredExclusive, private run.Private, diags *diag.Diagnostics) {
	run.StrangersKey.Set(ctx, private, record.Strangers, diags)
	run.InviteesKey.Set(ctx, private, record.Invitees, diags)
	run.FullAccessKey.Set(ctx, private, record.FullAccess, diags)
}

// setStrangers stores the record in private state, and shows the strangers in others and spared.
func (m *model) setStrangers(ctx context.Context, record admin.StoredExclusive, spared []admin.Spared, private run.Private, diags *diag.Diagnostics) {
	saveRecord(ctx, record, private, diags)
	var neverRemoved []admin.Stranger
	for _, one := range spared {
		neverRemoved = append(neverRemoved, one.Stranger)
	}
	m.Others, m.Spared = labelsByID(admin.Unmanaged(record.Strangers)), labelsByID(neverRemoved)
}

func labelsByID(strangers []admin.Stranger) types.Map {
	labels := map[string]attr.Value{}
	for _, stranger := range strangers {
		labels[stranger.ID()] = types.StringValue(stranger.Label())
	}
	return types.MapValueMust(types.StringType, labels)
}

// readExclusive lists the administrators. It returns false after adding an error.
func (o operation) readExclusive(ctx context.Context, entries []string) (admin.ExclusiveListing, bool) {
	customer, stored := o.Administrators.Begin(ctx, o.private, o.diags), loadRecord(ctx, o.private, o.diags)
	if o.diags.HasError() {
		return admin.ExclusiveListing{}, false
	}
	exclusive, err := customer.ReadForExclusive(ctx, o.Record.Planned, stored, entries)
	if err != nil {
		o.diags.Append(diagnose.Error("Cannot list the administrators", err))
	}
	return exclusive, err == nil
}

// refresh stores who is not allowed, and returns them.
func (o operation) refresh(ctx context.Context, m *model) []admin.Stranger {
	arguments, _ := m.arguments()
	exclusive, ok := o.readExclusive(ctx, arguments.Entries)
	if !ok {
		return nil
	}
	record, spared := exclusive.Record(arguments)
	m.setStrangers(ctx, record, spared, o.private, o.diags)
	o.warnOfSpared(ctx, spared)
	return record.Strangers
}

// Create removes nobody.
func (r *exclusiveResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	o := operation{r.ConfiguredCustomer(ctx, &plan.CustomerID, &resp.Diagnostics), resp.Private, &resp.Diagnostics}
	strangers := o.refresh(ctx, &plan)
	if resp.Diagnostics.HasError() {
		return
	}
	warnOfNextApply(strangers, &resp.Diagnostics)
	plan.ID = types.StringValue(o.ID)
	resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
}

func (r *exclusiveResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	o := operation{r.StoredCustomer(ctx, &state.CustomerID, resp.Private, &resp.Diagnostics), resp.Private, &resp.Diagnostics}
	state.ManagedIn = o.Administrators.ManagedIn
	if o.refresh(ctx, &state); !resp.Diagnostics.HasError() {
		resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *exclusiveResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state model
	diags := &resp.Diagnostics
	diags.Append(req.Plan.Get(ctx, &plan)...)
	diags.Append(req.State.Get(ctx, &state)...)
	o := operation{r.StoredCustomer(ctx, &state.CustomerID, resp.Private, diags), resp.Private, diags}
	customer, stored := o.Administrators.Begin(ctx, resp.Private, diags), loadRecord(ctx, resp.Private, diags)
	if diags.HasError() {
		return
	}

	arguments, _ := plan.arguments()
	prior, _ := state.arguments()
	removal, err := customer.RemoveStrangers(ctx, o.Record.Planned, stored, arguments, prior)
	if err != nil {
		diags.Append(diagnose.Error("Cannot list the administrators", err))
		return
	}

	plan.setStrangers(ctx, removal.Record, removal.Spared, resp.Private, diags)
	diags.Append(resp.State.Set(ctx, plan)...)
	for i, stranger := range removal.Record.Strangers {
		diags.Append(diagnose.Error("Cannot remove "+stranger.Label(), removal.Errors[i]))
	}
	o.warnOfSpared(ctx, removal.Spared)
	warnOfNextApply(removal.Later, diags)
}

// Delete removes nobody, and sends no request. It only checks that the state belongs here.
func (r *exclusiveResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	r.StoredCustomer(ctx, &state.CustomerID, resp.Private, &resp.Diagnostics).Administrators.Begin(ctx, resp.Private, &resp.Diagnostics)
}

// ImportState allows everyone who is there, so that an import, like a create, removes nobody.
func (r *exclusiveResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	prefix, customerID, hasPrefix := strings.Cut(req.ID, ",")
	if customerID = textfile.Trim(cmp.Or(customerID, prefix)); customerID == "" || hasPrefix && !strings.EqualFold(textfile.Trim(prefix), customerID) {
		resp.Diagnostics.AddError("Cannot import "+typeName, fmt.Sprintf("The import ID is %q, and must be a customer ID.", req.ID))
		return
	}
	o := operation{r.ImportingCustomer(ctx, customerID, resp.Private, &resp.Diagnostics), resp.Private, &resp.Diagnostics}
	exclusive, ok := o.readExclusive(ctx, nil)
	if !ok {
		return
	}

	var everyone []string
	for _, row := range exclusive.Rows {
		everyone = append(everyone, row.ID())
	}
	slices.Sort(everyone)
	resp.Diagnostics.Append(resp.State.Set(ctx, model{
		Allowed: types.ListValueMust(types.StringType, spelling.Elements(slices.Compact(everyone))), Only: types.SetNull(types.StringType), MaxRemovals: types.Int64Value(defaultMaxRemovals),
		CustomerID: types.StringValue(o.ID), ID: types.StringValue(o.ID), Others: labelsByID(nil), Spared: labelsByID(nil),
	})...)
}
