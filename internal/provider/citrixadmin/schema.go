// Package citrixadmin is the resource subscriptions_citrix_administrator, its list resource, and the data sources that
// list administrators and access policies.
package citrixadmin

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/timeout"
	"terraform-provider-subscriptions/internal/suggest"
)

const resendsByDefault = true

func statuses() []string { return []string{admin.Pending, admin.Expired, admin.Active} }

func (r *administratorResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	limit := func(operation string) string {
		return "How long " + operation + " may take, such as `30s` or `1h`. Defaults to `20m`."
	}
	limits := timeout.Attribute(ctx, "How long each operation may take, with all its retries and waits. By default, `20m` each.", timeouts.Opts{
		Create: true, CreateDescription: limit("adding the administrator"),
		Read: true, ReadDescription: limit("a refresh"),
		Update: true, UpdateDescription: limit("a change"),
		Delete: true, DeleteDescription: limit("removing the administrator"),
	})

	resp.Schema = schema.Schema{
		MarkdownDescription: "Makes a user or a group an administrator of Citrix Cloud, with exactly the declared access.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDAttribute(),
			"managed_in":  run.ManagedInAttribute(),
			"type":        enumAttribute("The kind of administrator: "+suggest.Choices(citrix.AdministratorTypes())+".", citrix.AdministratorTypes()),
			"provider_type": enumAttribute("The identity provider: "+suggest.Choices(citrix.ProviderTypes(citrix.User))+" for a user, and "+
				suggest.Choices(citrix.ProviderTypes(citrix.Group))+" for a group.", citrix.AllProviderTypes()),
			"access_type": enumAttribute("`Full`, or `Custom` with `policies`.", citrix.AccessTypes()),

			"email":                identityAttribute("The user's e-mail address, to which the invitation goes. A user needs it, and a group takes none.", admin.CheckEmail),
			"external_provider_id": identityAttribute("The ID of the Azure AD tenant, Google customer or AD domain. Every provider type needs it, but `CitrixSts` takes none.", admin.CheckID),
			"external_user_id":     identityAttribute("The ID of the user or group in that directory. Every provider type needs it, but `CitrixSts` takes none.", admin.CheckID),

			"first_name":   nameAttribute("first name"),
			"last_name":    nameAttribute("last name"),
			"display_name": nameAttribute("display name"),

			"policies": policiesAttribute(),
			"resend_expired_invitation": schema.BoolAttribute{
				MarkdownDescription: "Whether an apply sends a new invitation when the last has expired. Defaults to `true`.",
				Optional:            true,
				Computed:            true,
				Default:             booldefault.StaticBool(resendsByDefault),
			},
			"apply_before": schema.StringAttribute{
				MarkdownDescription: "The time from which an apply neither adds this administrator nor changes their access, in RFC 3339, such as `2030-01-31T18:00:00Z`. " +
					"It keeps an old plan from granting access that has ended. It removes nobody, and changing it writes nothing. None by default.",
				Optional:   true,
				Validators: []validator.String{diagnose.RuleFromParser(parseApplyBefore).OrEmpty()},
			},
			"timeouts": limits,

			"id":       computedAttribute("The administrator's ucOid. It may change when an invitation is accepted."),
			"user_id":  computedAttribute("The user's ID. Null for a group, and until the invitation is accepted."),
			"admin_id": computedAttribute("As in Citrix's provider: a group's ucOid, or a user's ID, which is empty until the invitation is accepted."),
			"status":   computedAttribute("How far the invitation has come: " + suggest.Choices(statuses()) + "."),
		},
	}
}

func enumAttribute(description string, values []string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Required: true, Validators: []validator.String{diagnose.OneOf(values)}}
}

func identityAttribute(description string, rule diagnose.Rule) schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: description + " Letter case and surrounding white space are ignored. Naming someone else replaces the administrator.",
		Optional:            true,
		Validators:          []validator.String{rule.OrEmpty()},
	}
}

func nameAttribute(which string) schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: "The " + which + " to add the administrator with: up to 256 characters, without `< > : / \\`. None is sent by default. " +
			"Afterwards it follows Citrix, and a difference writes nothing.",
		Optional: true,
		Computed: true,
	}
}

func computedAttribute(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Computed: true}
}

func policiesAttribute() schema.SetNestedAttribute {
	return schema.SetNestedAttribute{
		MarkdownDescription: "What a `Custom` administrator may do: at least one policy. `Custom` access needs it, and `Full` takes none. Any other policy or scope is revoked. " +
			"`subscriptions_citrix_access_policies` lists what can be granted.",
		Optional:   true,
		Validators: []validator.Set{setvalidator.NoNullValues()},
		NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
			"name": schema.StringAttribute{
				MarkdownDescription: "The policy's name or display name, in any letter case.",
				Required:            true,
				Validators:          []validator.String{diagnose.NotBlank()},
			},
			// Never computed: Terraform cannot match the elements of a set by unknown values.
			"service_name": schema.StringAttribute{
				MarkdownDescription: "The policy's service, such as `Platform` or `XenDesktop`. Needed only where two services have the name.",
				Optional:            true,
			},
			"scopes": schema.SetAttribute{
				MarkdownDescription: "The scopes in which the policy holds, by name or display name, in any letter case. None by default.",
				Optional:            true,
				ElementType:         types.StringType,
				Validators:          []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(diagnose.NotBlank())},
			},
		}},
	}
}

func (r *administratorResource) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = discovery.CitrixIdentitySchema("The administrator's ucOid. An import also takes an e-mail address, a user ID or an external ID.")
}

func (r *administratorResource) UpgradeIdentity(context.Context) map[int64]resource.IdentityUpgrader {
	return discovery.CitrixIdentityUpgraders()
}
