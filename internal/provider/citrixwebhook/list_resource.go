package citrixwebhook

import (
	"cmp"
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
)

var _ list.ListResourceWithConfigure = (*webhookResource)(nil)

// NewListResource returns subscriptions_citrix_webhook for terraform query.
func NewListResource() list.ListResource { return &webhookResource{} }

func (r *webhookResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Finds Citrix Cloud's webhooks, to import them.", Attributes: map[string]schema.Attribute{
		"customer_id": schema.StringAttribute{MarkdownDescription: run.CustomerIDDescription, Optional: true, Validators: run.CustomerIDValidators()},
	}}
}

func (r *webhookResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var diags diag.Diagnostics
	var hooks []citrix.Webhook
	var customerID types.String
	if !req.Config.Raw.IsNull() {
		diags = req.Config.GetAttribute(ctx, path.Root("customer_id"), &customerID)
	}
	customer := r.ConfiguredCustomer(ctx, &customerID, &diags)
	if webhooks := customer.Webhooks.Require(&diags); webhooks != nil {
		var err error
		if hooks, err = webhooks.All(ctx); err != nil {
			diags.Append(diagnose.ErrorSeeDoctor("Cannot list the webhooks", err))
		}
	}

	var found []discovery.Result
	var skipped []string
	for _, hook := range slices.SortedFunc(slices.Values(hooks), byURL) {
		if diagnose.WebhookURL().Refuses(hook.URL) {
			skipped = append(skipped, "Webhook "+hook.ID+": its URL is not an absolute http or https URL")
			continue
		}
		imported := model{CustomerID: customerID, ManagedIn: customer.Webhooks.ManagedIn, ID: types.StringValue(hook.ID)}
		found = append(found, discovery.Result{Identity: imported.identity(customer), Name: cmp.Or(hook.Description, rest.ShowURL(hook.URL)), Fill: func(state *tfsdk.State, diags *diag.Diagnostics) {
			diags.Append(state.Set(ctx, imported.refreshed(map[string]citrix.Webhook{hook.ID: hook}, run.HeaderImported))...)
		}})
	}
	discovery.WarnOfSkipped("webhooks", skipped, &diags)
	found = discovery.Limit(req, "webhooks", found, &diags)
	stream.Results = discovery.Stream(ctx, req, found, diags)
}

func byURL(a, b citrix.Webhook) int {
	return cmp.Or(cmp.Compare(a.URL, b.URL), cmp.Compare(a.ID, b.ID))
}
