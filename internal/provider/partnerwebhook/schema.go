// Package partnerwebhook owns Partner Center's webhook registration: the
// resource, and the data sources that read it and list its events.
package partnerwebhook

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
)

// The values of on_destroy.
const (
	onDestroySilence = "silence"
	onDestroyKeep    = "keep"
)

func (r *registrationResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Makes Partner Center call a URL when something happens. A tenant has one such registration.",
		Attributes: map[string]schema.Attribute{
			"managed_in": run.ManagedInAttribute(),
			"events": schema.SetAttribute{
				MarkdownDescription: "The events to be told about: at least one, in any letter case. " +
					"The plan checks them against Partner Center's own list, which `subscriptions_partner_center_events` shows.",
				Required:    true,
				ElementType: types.StringType,
				Validators:  []validator.Set{setvalidator.SizeAtLeast(1), setvalidator.NoNullValues()},
			},
			"use_ms_signature_header": schema.BoolAttribute{
				MarkdownDescription: "Whether the signature comes in `x-ms-signature` rather than in `Authorization`. Defaults to `false`.",
				Optional:            true,
				Computed:            true,
				Default:             booldefault.StaticBool(false),
			},
			"overwrite_existing": schema.BoolAttribute{
				MarkdownDescription: "Whether creating this resource may replace a registration that sends other events, or sends them elsewhere. " +
					"It has no effect afterwards. Defaults to `false`.",
				Optional: true,
				Computed: true,
				Default:  booldefault.StaticBool(false),
			},
			"on_destroy": schema.StringAttribute{
				MarkdownDescription: "What destroy does, as a registration cannot be deleted: `silence` reduces it to `test-created`, " +
					"and `keep` leaves it as it is. Defaults to `silence`.",
				Optional:   true,
				Computed:   true,
				Default:    stringdefault.StaticString(onDestroySilence),
				Validators: []validator.String{diagnose.OneOf([]string{onDestroySilence, onDestroyKeep}).OrEmpty()},
			},
			"id": schema.StringAttribute{
				MarkdownDescription: "The tenant ID.",
				Computed:            true,
			},
			"subscriber_id": schema.StringAttribute{
				MarkdownDescription: "Partner Center's ID for the registration. Null until a reply has shown it.",
				Computed:            true,
			},
		},
	}
	webhookurl.AddAttributes(resp.Schema.Attributes, diagnose.WebhookURL().OrEmpty())
}

func (r *registrationResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var config model
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); !resp.Diagnostics.HasError() {
		config.ValidateURL(diagnose.WebhookURL(), &resp.Diagnostics)
	}
}

func (r *registrationResource) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = discovery.IdentitySchema("The tenant ID.")
}
