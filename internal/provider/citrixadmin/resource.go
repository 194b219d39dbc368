package citrixadmin

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/tenant"
	"terraform-provider-subscriptions/internal/provider/timeout"
)

const (
	typeName       = "subscriptions_citrix_administrator"
	defaultTimeout = 20 * time.Minute
)

var (
	_ resource.ResourceWithConfigure      = (*administratorResource)(nil)
	_ resource.ResourceWithIdentity       = (*administratorResource)(nil)
	_ resource.ResourceWithImportState    = (*administratorResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*administratorResource)(nil)
	_ resource.ResourceWithMoveState      = (*administratorResource)(nil)
	_ resource.ResourceWithValidateConfig = (*administratorResource)(nil)
)

type administratorResource struct{ tenant.Resource }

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
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	w := writer{r.Administrators(ctx, resp.Private, &resp.Diagnostics), &resp.Diagnostics}
	ctx, cancel := plan.withTimeout(ctx, "create")
	defer cancel()
	if resp.Diagnostics.HasError() {
		return
	}

	row, err := w.add(ctx, plan)
	if err != nil {
		resp.Diagnostics.Append(errorDiagnostic("Cannot add the administrator", plan, err))
		return
	}

	lastSeenKey.Set(ctx, resp.Private, lastSeenOf(row, r.Clock.Now()), &resp.Diagnostics)
	plan.withAppliedValues(row).save(ctx, &resp.State, resp.Identity, &resp.Diagnostics)
}

func (r *administratorResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	client := r.Administrators(ctx, resp.Private, &resp.Diagnostics)
	ctx, cancel := state.withTimeout(ctx, "read")
	defer cancel()
	if resp.Diagnostics.HasError() {
		return
	}

	last := lastSeenKey.Get(ctx, resp.Private, &resp.Diagnostics)
	row, err := state.findWithAccess(ctx, client, last, &resp.Diagnostics)
	var rows []citrix.Administrator
	if err == nil {
		rows, err = client.RowsOf(ctx, row.Administrator)
	}
	switch gone := errors.Is(err, citrix.ErrNoAdministrator); {
	case gone && last.Moved:
		// State from Citrix's provider does not name its customer, so the provider may be set up for the wrong one.
		resp.Diagnostics.AddError("The moved administrator is not in this customer", fmt.Sprintf(
			"Citrix does not list %s. Check citrix.customer_id. If they have really left, delete their block or key, "+
				"and run `terraform state rm 'ADDRESS'` with the address that `terraform state list` gives.", state.identity()))
		return
	case gone:
		discovery.SetIdentity(ctx, resp.Identity, state.importID(), &resp.Diagnostics)
		resp.State.RemoveResource(ctx)
		return
	case err != nil:
		resp.Diagnostics.Append(diagnose.Error("Cannot read the administrator", err))
		return
	}

	r.recordNewUcOid(state, row.Administrator)
	r.RunValues.Add(refreshedRowKey(row.UcOid), row.UcOid)
	state = state.refreshed(row.Administrator)
	if row.Access != nil {
		state = state.withAccess(*row.Access, &resp.Diagnostics)
	}
	last = lastSeenOf(row.Administrator, time.Time{}).withOtherRows(rows[1:])
	warnOfUncheckedAccess(state.identity(), last, &resp.Diagnostics)
	lastSeenKey.Set(ctx, resp.Private, last, &resp.Diagnostics)
	state.save(ctx, &resp.State, resp.Identity, &resp.Diagnostics)
}

func (r *administratorResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state, config model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	w := writer{r.Administrators(ctx, resp.Private, &resp.Diagnostics), &resp.Diagnostics}
	ctx, cancel := plan.withTimeout(ctx, "update")
	defer cancel()
	if resp.Diagnostics.HasError() {
		return
	}

	row, err := state.findRow(ctx, w.client, lastSeenKey.Get(ctx, resp.Private, &resp.Diagnostics), &resp.Diagnostics)
	invited := false
	if errors.Is(err, citrix.ErrNoAdministrator) || err == nil && state.isActive() && row.Status != citrix.Active {
		err = fmt.Errorf("%s was removed after the plan was made. Nothing was changed; plan again", state.identity())
	} else if err == nil {
		row, invited, err = w.update(ctx, row, plan, state, config)
	}
	if err != nil {
		resp.Diagnostics.Append(errorDiagnostic("Cannot change the administrator", state, err))
		return
	}

	r.recordNewUcOid(state, row)
	if invited {
		lastSeenKey.Set(ctx, resp.Private, lastSeenOf(row, r.Clock.Now()), &resp.Diagnostics)
	} else if last := lastSeenKey.Get(ctx, resp.Private, &resp.Diagnostics); row.Status == citrix.Active || last.Added.IsZero() && last.AcceptedAs == "" {
		lastSeenKey.Set(ctx, resp.Private, lastSeenOf(row, time.Time{}), &resp.Diagnostics)
	}
	plan.withAppliedValues(row).save(ctx, &resp.State, resp.Identity, &resp.Diagnostics)
}

func (r *administratorResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	client := r.Administrators(ctx, resp.Private, &resp.Diagnostics)
	ctx, cancel := state.withTimeout(ctx, "delete")
	defer cancel()
	if resp.Diagnostics.HasError() {
		return
	}

	row, err := state.findRow(ctx, client, lastSeenKey.Get(ctx, resp.Private, &resp.Diagnostics), &resp.Diagnostics)
	if err == nil {
		err = client.Remove(ctx, row)
	}
	if err != nil && !errors.Is(err, citrix.ErrNoAdministrator) {
		resp.Diagnostics.Append(errorDiagnostic("Cannot remove the administrator", state, err))
	}
}

// recordNewUcOid tells the exclusive resource when the ucOid in the state has been replaced.
func (r *administratorResource) recordNewUcOid(state model, row citrix.Administrator) {
	if old := state.ID.ValueString(); old != row.UcOid {
		r.RunValues.Add(tenant.NewUcOidKey(old), row.UcOid)
	}
}

func (m model) save(ctx context.Context, state *tfsdk.State, identity *tfsdk.ResourceIdentity, diags *diag.Diagnostics) {
	diags.Append(state.Set(ctx, m)...)
	discovery.SetIdentity(ctx, identity, m.importID(), diags)
}
