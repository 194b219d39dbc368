package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/tenant"
	"terraform-provider-subscriptions/internal/settings"
)

var _ provider.ProviderWithValidateConfig = (*subscriptions)(nil)

// ValidateConfig only notes the block's IDs. It is the one call that has them before resources are validated.
func (p *subscriptions) ValidateConfig(ctx context.Context, req provider.ValidateConfigRequest, resp *provider.ValidateConfigResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	citrix, _ := decodeBlock("citrix", config.Citrix)
	partner, _ := decodeBlock("partner_center", config.PartnerCenter)
	p.labels.Declare(citrix["customer_id"], partner["tenant_id"])
}

func (p *subscriptions) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if resp.Diagnostics.HasError() {
		return
	}

	options := config.requestOptions()
	options.Clock = p.options.Clock
	options.UserAgent = fmt.Sprintf("terraform-provider-subscriptions/%s Terraform/%s", p.options.Version, req.TerraformVersion)

	clients := func(diags *diag.Diagnostics) tenant.Tenant {
		return tenant.Tenant{
			Clock:         p.options.Clock,
			Notes:         &tenant.Notes{},
			Citrix:        connect(settings.Citrix(), config.Citrix, p.options.Getenv, options, diags),
			PartnerCenter: connect(settings.PartnerCenter(), config.PartnerCenter, p.options.Getenv, options, diags),
		}
	}
	p.runs.Configure(clients(&resp.Diagnostics), func() tenant.Tenant { return clients(&diag.Diagnostics{}) })
	current := p.runs.Tenant
	p.labels.Configure(current())
	resp.ResourceData, resp.DataSourceData, resp.EphemeralResourceData = current, current, current
	resp.ListResourceData, resp.ActionData = current, current
}

// connect builds a vendor's client. What is lacking becomes an error only when
// the vendor is used; a mistake in a written block is one at once.
func connect[C any](vendor settings.Vendor[C], object types.Object, getenv func(string) string, options rest.Options, diags *diag.Diagnostics) tenant.Connection[C] {
	block, unknown := decodeBlock(vendor.Name, object)
	if len(unknown) > 0 {
		return tenant.Connection[C]{Unknown: true, Problem: fmt.Sprintf(
			"The value of %s is not known until apply, and is needed now. Apply what it depends on first, with -target.", strings.Join(unknown, " and "))}
	}
	client, problem := vendor.Client(block, getenv, options)
	if problem == nil {
		return tenant.Connection[C]{Client: client}
	}
	if len(problem.Invalid) > 0 && len(block) > 0 {
		// With no attribute path: Terraform would quote the line, and any secret on it.
		diags.AddError("Invalid "+vendor.Name+" settings", diagnose.Settings(problem))
	}
	return tenant.Connection[C]{Problem: diagnose.Settings(problem)}
}

// decodeBlock returns a vendor's members, and the paths of those not known yet.
func decodeBlock(vendor string, object types.Object) (block map[string]string, unknown []string) {
	if object.IsUnknown() {
		return nil, []string{vendor}
	}
	block = map[string]string{}
	members := object.Attributes()
	for _, name := range slices.Sorted(maps.Keys(members)) {
		value, _ := members[name].(types.String)
		if value.IsUnknown() {
			unknown = append(unknown, vendor+"."+name)
		}
		block[name] = value.ValueString()
	}
	return block, unknown
}
