package citrixwebhook

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

const typeName = "subscriptions_citrix_webhook"

var (
	_ resource.ResourceWithConfigure       = (*webhookResource)(nil)
	_ resource.ResourceWithValidateConfig  = (*webhookResource)(nil)
	_ resource.ResourceWithModifyPlan      = (*webhookResource)(nil)
	_ resource.ResourceWithImportState     = (*webhookResource)(nil)
	_ resource.ResourceWithIdentity        = (*webhookResource)(nil)
	_ resource.ResourceWithUpgradeIdentity = (*webhookResource)(nil)
)

type webhookResource struct{ run.Resource }

// NewResource returns subscriptions_citrix_webhook.
func NewResource() resource.Resource { return &webhookResource{} }

func (r *webhookResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = typeName
	resp.ResourceBehavior.MutableIdentity = true // each change creates a new webhook, with a new ID
}

func (r *webhookResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var plan, config model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	customer := r.ConfiguredCustomer(ctx, &plan.CustomerID, &resp.Diagnostics)
	customer.Webhooks.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	if created, ok := create(ctx, customer, plan, model{}, config, resp.Private, &resp.Diagnostics); ok {
		created.identity(customer).Set(ctx, resp.Identity, &resp.Diagnostics)
		resp.Diagnostics.Append(resp.State.Set(ctx, created)...)
	}
}

func (r *webhookResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	header, neverListedID := run.HeaderSourceKey.Get(ctx, resp.Private, &resp.Diagnostics), run.NeverListedIDKey.Get(ctx, resp.Private, &resp.Diagnostics)
	customer := r.StoredCustomer(ctx, &state.CustomerID, resp.Private, &resp.Diagnostics)
	client := customer.Webhooks.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	state.ManagedIn = customer.Webhooks.ManagedIn
	resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	live, err := client.ByID(ctx, state.managedIDs(), neverListedID)
	switch {
	case webhook.IsNoList(err):
		warnOfNoList(state.withURL(state.URLForMessage(webhookurl.StoredDigest(ctx, resp.Private, &resp.Diagnostics))), err, &resp.Diagnostics)
	case err != nil:
		resp.Diagnostics.Append(diagnose.ErrorSeeDoctor("Cannot read the webhook", err))
	case len(live) == 0:
		resp.State.RemoveResource(ctx)
	default:
		run.NeverListedIDKey.Clear(ctx, resp.Private, &resp.Diagnostics)
		url := state.URL
		if hook, found := live[state.ID.ValueString()]; found {
			url = webhookurl.Refresh(ctx, resp.Private, state.Arguments, hook.URL, &resp.Diagnostics)
		}
		state = state.refreshed(live, header).withURL(url)
		resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	}
	state.identity(customer).Set(ctx, resp.Identity, &resp.Diagnostics)
}

func (r *webhookResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan, state, config model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	customer := r.StoredCustomer(ctx, &state.CustomerID, resp.Private, &resp.Diagnostics)
	client := customer.Webhooks.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	superseded := state.supersededIDs()
	if plan.ID.IsUnknown() {
		// Create first: deleting first would lose the events raised in between.
		superseded = state.managedIDs()
		created, ok := create(ctx, customer, plan, state, config, resp.Private, &resp.Diagnostics)
		if !ok {
			return
		}
		plan = created
	} else {
		webhookurl.StoreDigest(ctx, resp.Private, plan.Arguments, state.Arguments, false, &resp.Diagnostics)
		if !spelling.IsEmpty(plan.AuthHeader) {
			run.HeaderSourceKey.Set(ctx, resp.Private, run.HeaderInState, &resp.Diagnostics)
		}
	}

	plan.SupersededIDs = idList(deleteAll(ctx, client, state, superseded, "", "Cannot delete the superseded webhook", "", &resp.Diagnostics))
	plan.identity(customer).Set(ctx, resp.Identity, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.Set(ctx, plan)...)
}

func (r *webhookResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var state model
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	customer := r.StoredCustomer(ctx, &state.CustomerID, resp.Private, &resp.Diagnostics)
	client := customer.Webhooks.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	// After an error the state keeps every ID, and the next refresh removes those that were deleted.
	deleteAll(ctx, client, state, state.managedIDs(), run.NeverListedIDKey.Get(ctx, resp.Private, &resp.Diagnostics), "Cannot delete the webhook", undeletableWebhookAdvice(), &resp.Diagnostics)
}

func (r *webhookResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	wanted := discovery.CitrixImport(ctx, req, &resp.Diagnostics)
	customer := r.ImportingCustomer(ctx, wanted.CustomerID, resp.Private, &resp.Diagnostics)
	client := customer.Webhooks.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	id := wanted.ID
	live, err := client.ByID(ctx, []string{id}, "")
	if err == nil && len(live) == 0 {
		err = fmt.Errorf("there is no webhook with the ID %q. The data source subscriptions_citrix_webhooks lists the IDs", id)
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.ErrorSeeDoctor("Cannot import the webhook", err))
		return
	}

	run.HeaderSourceKey.Set(ctx, resp.Private, run.HeaderImported, &resp.Diagnostics)
	discovery.Identity{CustomerID: customer.ID, ID: live[id].ID}.Set(ctx, resp.Identity, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("customer_id"), customer.ID)...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("id"), live[id].ID)...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("url"), live[id].URL)...)
}
