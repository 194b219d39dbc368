package partnerdelivery

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/timeout"
)

var (
	_ resource.ResourceWithConfigure  = (*deliveryResource)(nil)
	_ resource.ResourceWithModifyPlan = (*deliveryResource)(nil)
)

type deliveryResource struct{ run.Resource }

// NewResource returns subscriptions_partner_center_delivery_test.
func NewResource() resource.Resource { return &deliveryResource{} }

func (r *deliveryResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "subscriptions_partner_center_delivery_test"
}

// ModifyPlan holds a saved plan to its tenant.
func (r *deliveryResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() {
		r.PartnerCenter.BeginPlan(ctx, req, resp)
		r.PartnerCenter.PlanTenantID(ctx, "tenant_id", req, resp)
	}
}

// Create saves the state only if the event was delivered, so that the next apply repeats a failed test.
func (r *deliveryResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	maxWait := timeout.ForOperation(plan.Timeouts, "create", defaultTimeout)
	client := r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	id, delivery := deliveryTest{client, maxWait, "timeouts.create", func(string) {}}.run(ctx, &resp.Diagnostics)
	if !resp.Diagnostics.HasError() {
		plan.CorrelationID, plan.Status = types.StringValue(id), types.StringValue(delivery.Status)
		resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("attempts"), attemptModels(delivery))...)
	}
}

// Read sends no request, as the result of a past test cannot change. It only checks that the state belongs to this
// tenant.
func (r *deliveryResource) Read(ctx context.Context, _ resource.ReadRequest, resp *resource.ReadResponse) {
	if !r.PartnerCenter.Unknown && r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics) != nil {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("tenant_id"), r.PartnerCenter.OwnerID())...)
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("managed_in"), r.PartnerCenter.ManagedIn)...)
	}
}

// Update is called only for a change that needs no new test, such as a change of timeouts.
func (r *deliveryResource) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	resp.State.Raw = req.Plan.Raw
}

// Delete has nothing to delete. It only checks that the state belongs to this tenant.
func (r *deliveryResource) Delete(ctx context.Context, _ resource.DeleteRequest, resp *resource.DeleteResponse) {
	r.PartnerCenter.Begin(ctx, resp.Private, &resp.Diagnostics)
}

func attemptModels(delivery partnercenter.Delivery) []attemptModel {
	all := make([]attemptModel, len(delivery.Attempts))
	for i, attempt := range delivery.Attempts {
		all[i] = attemptModel{ResponseCode: string(attempt.ResponseCode), ResponseMessage: string(attempt.ResponseMessage), SystemError: attempt.SystemError}
		if !attempt.Time.IsZero() {
			all[i].Timestamp = types.StringValue(attempt.Time.UTC().Format(time.RFC3339Nano))
		}
	}
	return all
}
