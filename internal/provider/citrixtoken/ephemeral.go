// Package citrixtoken owns the ephemeral resource that exposes the provider's Citrix Cloud access token.
package citrixtoken

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
)

var (
	_ ephemeral.EphemeralResource              = (*tokenResource)(nil)
	_ ephemeral.EphemeralResourceWithConfigure = (*tokenResource)(nil)
)

type tokenResource struct{ *run.Run }

type model struct {
	AccessToken         string       `tfsdk:"access_token"`
	AuthorizationHeader string       `tfsdk:"authorization_header"`
	CustomerID          types.String `tfsdk:"customer_id"`
	ExpiresAt           types.String `tfsdk:"expires_at"`
}

// NewEphemeralResource returns subscriptions_citrix_access_token.
func NewEphemeralResource() ephemeral.EphemeralResource { return &tokenResource{} }

func (r *tokenResource) Metadata(_ context.Context, _ ephemeral.MetadataRequest, resp *ephemeral.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_access_token"
}

func (r *tokenResource) Configure(_ context.Context, req ephemeral.ConfigureRequest, _ *ephemeral.ConfigureResponse) {
	r.Run = run.From(req.ProviderData)
}

func (r *tokenResource) Schema(_ context.Context, _ ephemeral.SchemaRequest, resp *ephemeral.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Gives a customer's Citrix Cloud token to other providers and to provisioners. It is stored in no state or plan file. " +
			"A token lasts an hour; the plan and the apply each get a new one.",
		Attributes: map[string]schema.Attribute{
			"access_token": schema.StringAttribute{
				MarkdownDescription: "The token.",
				Computed:            true,
				Sensitive:           true,
			},
			"authorization_header": schema.StringAttribute{
				MarkdownDescription: "The token as the value of an `Authorization` header.",
				Computed:            true,
				Sensitive:           true,
			},
			"customer_id": schema.StringAttribute{
				MarkdownDescription: run.CustomerIDDescription + " It is also the value for the `Citrix-CustomerId` header.",
				Optional:            true,
				Validators:          run.CustomerIDValidators(),
				Computed:            true,
			},
			"expires_at": schema.StringAttribute{
				MarkdownDescription: "When the token expires, in RFC 3339. Null if the provider was given the token as `citrix.access_token`.",
				Computed:            true,
			},
		},
	}
}

func (r *tokenResource) Open(ctx context.Context, req ephemeral.OpenRequest, resp *ephemeral.OpenResponse) {
	var customerID types.String
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("customer_id"), &customerID)...)
	client := r.ConfiguredCustomer(ctx, &customerID, &resp.Diagnostics).Citrix.Require(&resp.Diagnostics)
	if client == nil {
		return
	}

	token, err := client.Token(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot get a Citrix Cloud token", err))
		return
	}

	result := model{AccessToken: token.Value, AuthorizationHeader: citrix.Authorization(token.Value), CustomerID: customerID}
	if !token.Expiry.IsZero() {
		result.ExpiresAt = types.StringValue(token.Expiry.UTC().Format(time.RFC3339))
	}
	resp.Diagnostics.Append(resp.Result.Set(ctx, result)...)
}
