package citrixwebhook

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

const typeName = "subscriptions_citrix_webhook"

type webhookResource struct{ tenant.Resource }

// NewResource returns subscriptions_citrix_webhook.
func NewResource() resource.Resource { return &webhookResource{} }

func (r *webhookResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typeName
}

func (r *webhookResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	client := r.Webhooks(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	if created, ok := create(ctx, client, plan, nil, req.Config, resp.Private, &resp.Diagnostics); ok {
		resp.Diagnostics.Append(resp.State.Set(ctx, created)...)
	}
}

func (r *webhookResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	header := headerKey.Get(ctx, resp.Private, &resp.Diagnostics)
	client := r.Webhooks(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	live, err := client.Live(ctx, state.ids())
	switch {
	case errors.Is(err, citrix.ErrNoWebhookList):
		resp.Diagnostics.AddWarning("Drift in Citrix webhooks cannot be seen",
			"The state is kept as it is, even if the webhook was changed or removed. "+diagnose.Sentence(err))
	case err != nil:
		resp.Diagnostics.Append(diagnose.Error("Cannot read the webhook", err))
	case len(live) == 0:
		resp.State.RemoveResource(ctx)
	default:
		resp.Diagnostics.Append(resp.State.Set(ctx, state.refreshed(live, header))...)
	}
}

func (r *webhookResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	client := r.Webhooks(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	superseded := state.superseded()
	if plan.ID.IsUnknown() {
		// Create first: deleting first would lose the events raised in between.
		superseded = state.ids()
		created, ok := create(ctx, client, plan, superseded, req.Config, resp.Private, &resp.Diagnostics)
		if !ok {
			return
		}
		plan = created
	} else if !plan.AuthHeader.IsNull() {
		headerKey.Set(ctx, resp.Private, headerInState, &resp.Diagnostics)
	}

	plan.SupersededIDs = idList(deleteAll(ctx, client, superseded, "Cannot delete the superseded webhook", &resp.Diagnostics))
	resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
}

func (r *webhookResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	client := r.Webhooks(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	// After an error the state keeps every ID, and the next refresh drops the dead ones.
	deleteAll(ctx, client, state.ids(), "Cannot delete the webhook", &resp.Diagnostics)
}

func (r *webhookResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	client := r.Webhooks(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	id := strings.TrimSpace(req.ID)
	live, err := client.Live(ctx, []string{id})
	if err == nil && len(live) == 0 {
		err = fmt.Errorf("there is no webhook with the ID %q. The data source subscriptions_citrix_webhooks lists the IDs", id)
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot import the webhook", err))
		return
	}

	headerKey.Set(ctx, resp.Private, headerImported, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), live[id].ID)...)
}

// create makes the planned webhook, and returns the plan with its ID filled in.
func create(ctx context.Context, client *citrix.Webhooks, plan model, own []string, config tfsdk.Config, private tenant.Private, diags *diag.Diagnostics) (model, bool) {
	var writeOnly types.String
	if diags.Append(config.GetAttribute(ctx, path.Root("auth_header_wo"), &writeOnly)...); diags.HasError() {
		return plan, false
	}

	hook, others, err := client.Create(ctx, plan.subscription(writeOnly))
	if err != nil {
		diags.Append(diagnose.Error("Cannot create the webhook", err))
		return plan, false
	}
	warnOfTwins(others, plan, own, diags)

	header := headerInState
	if !writeOnly.IsNull() {
		header = headerWriteOnly
	}
	headerKey.Set(ctx, private, header, diags)
	plan.ID, plan.CreatedBy = types.StringValue(hook.ID), spelling.Reported(hook.CreatedBy)
	return plan, true
}

// deleteAll tries every ID, and returns those that remain.
func deleteAll(ctx context.Context, client *citrix.Webhooks, ids []string, summary string, diags *diag.Diagnostics) (remaining []string) {
	for _, id := range ids {
		err := client.Delete(ctx, id)
		if err == nil {
			continue
		}
		remaining = append(remaining, id)
		detail := fmt.Sprintf("Webhook %s may still send events, so it stays in the state, and the next apply tries again.\n\n%s", id, diagnose.Sentence(err))
		if errors.Is(err, citrix.ErrNotDeleted) {
			detail += "\n\nTo forget it instead, have Citrix support remove it, and put this in the resource's place:\n\n" +
				"  removed {\n    from = " + typeName + ".NAME\n    lifecycle {\n      destroy = false\n    }\n  }"
		}
		diags.AddError(summary, detail)
	}
	return remaining
}
