package partnerwebhook

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
)

var _ list.ListResourceWithConfigure = (*registrationResource)(nil)

// NewListResource returns subscriptions_partner_center_webhook for terraform query.
func NewListResource() list.ListResource { return &registrationResource{} }

func (r *registrationResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Finds the tenant's Partner Center webhook registration, if it has one, to import it."}
}

func (r *registrationResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var diags diag.Diagnostics
	var found []discovery.Result
	if client := r.PartnerCenter.Require(&diags); client != nil {
		switch live, err := client.Registration(ctx); {
		case errors.Is(err, partnercenter.ErrNotRegistered):
		case err != nil:
			diags.Append(diagnose.ErrorSeeDoctor("Cannot read the webhook registration", err))
		case len(live.Events) == 0 || diagnose.WebhookURL().Refuses(live.URL):
			discovery.WarnOfSkipped("the webhook registration", []string{"The webhook registration: it has no events, or no absolute http or https URL"}, &diags)
		default:
			found = append(found, discovery.Result{Identity: discovery.Identity{ID: client.TenantID()}, Name: rest.ShowURL(live.URL), Fill: func(state *tfsdk.State, diags *diag.Diagnostics) {
				imported := importedModel(client.TenantID(), live)
				imported.ManagedIn = r.PartnerCenter.ManagedIn
				diags.Append(state.Set(ctx, imported)...)
			}})
		}
	}
	stream.Results = discovery.Stream(ctx, req, found, diags)
}
