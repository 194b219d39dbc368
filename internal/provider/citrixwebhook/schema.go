// Package citrixwebhook owns Citrix Cloud's webhook subscriptions: the
// resource, and the data sources that list webhooks and their events.
package citrixwebhook

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/suggest"
)

func (r *webhookResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Makes Citrix Cloud call a URL when something happens.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDAttribute(),
			"managed_in":  run.ManagedInAttribute(),
			"description": schema.StringAttribute{
				MarkdownDescription: "Any text by which to find the webhook later. None by default.",
				Optional:            true,
			},
			"event_type":  extensibleEnumAttribute("kind of object", "event type", citrix.EventTypes()),
			"change_type": extensibleEnumAttribute("kind of change", "change type", citrix.ChangeTypes()),
			"auth_header": schema.StringAttribute{
				MarkdownDescription: "The `Authorization` header that Citrix sends with each event, with no control characters. None by default. " +
					"It is stored in the state, which `auth_header_wo` is not.",
				Optional:   true,
				Sensitive:  true,
				Validators: []validator.String{diagnose.Rule(checkHeader)},
			},
			"auth_header_wo": schema.StringAttribute{
				MarkdownDescription: "In place of `auth_header`, and stored in no state or plan file. None by default. " +
					"A new value is sent only with a new `auth_header_wo_version`, or with another change. It needs version 1.11 of Terraform or OpenTofu.",
				Optional:   true,
				Sensitive:  true,
				WriteOnly:  true,
				Validators: []validator.String{diagnose.Rule(checkHeader)},
			},
			"auth_header_wo_version": schema.Int64Attribute{
				MarkdownDescription: "Any number. Change it to send `auth_header_wo` again. None by default.",
				Optional:            true,
			},
			"id": schema.StringAttribute{
				MarkdownDescription: "The webhook's ID. Each change makes a new webhook, and so a new ID.",
				Computed:            true,
			},
			"created_by": schema.StringAttribute{
				MarkdownDescription: "Who created the webhook.",
				Computed:            true,
			},
			"sent_auth_header_wo": schema.BoolAttribute{
				MarkdownDescription: "`true` if the plan that makes the webhook has a credential in `auth_header_wo`. Otherwise null, as for one that a release up to 0.3.0 created.",
				Computed:            true,
			},
			"superseded_ids": schema.ListAttribute{
				MarkdownDescription: "Earlier webhooks of this resource whose delete failed, and which still send events. The next apply deletes them.",
				Computed:            true,
				ElementType:         types.StringType,
			},
		},
	}
	webhookurl.AddAttributes(resp.Schema.Attributes, ruleNamingWebhook{diagnose.WebhookURL().OrEmpty()})
}

// extensibleEnumAttribute returns an attribute with a documented list of values. Citrix accepts others too, so
// another value is only a warning.
func extensibleEnumAttribute(meaning, name string, documented []string) schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: fmt.Sprintf("The %s to be told about, in any letter case: %s. Defaults to `*`, which is all. Another value is sent, with a warning.",
			meaning, suggest.Choices(documented)),
		Optional:   true,
		Computed:   true,
		Default:    stringdefault.StaticString(citrix.Any),
		Validators: []validator.String{diagnose.NotBlank().OrEmpty(), ruleNamingWebhook{diagnose.WarnIfUndocumented(name, documented).OrEmpty()}},
	}
}

func (r *webhookResource) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = discovery.CitrixIdentitySchema("The webhook's ID.")
}

func (r *webhookResource) UpgradeIdentity(context.Context) map[int64]resource.IdentityUpgrader {
	return discovery.CitrixIdentityUpgraders()
}
