package provider

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/provider"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/settings"
)

// ValidateConfig validates nothing. It records the customer and tenant IDs for the labels on warnings, because no
// other call sees the provider block before resources are validated.
func (p *subscriptionsProvider) ValidateConfig(ctx context.Context, req provider.ValidateConfigRequest, resp *provider.ValidateConfigResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	p.labels.Declare(decodeBlock("citrix", config.Citrix).values["customer_id"], decodeBlock("partner_center", config.PartnerCenter).values["tenant_id"])
}

// Configure builds the vendors' clients. It sends no request: each client signs in at its first use.
func (p *subscriptionsProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if p.options.Dir != "" {
		guardFolder(p.options.Dir, p.options.Getenv, &resp.Diagnostics)
	}
	if resp.Diagnostics.HasError() {
		return
	}

	citrixBlock, partnerBlock := decodeBlock("citrix", config.Citrix), decodeBlock("partner_center", config.PartnerCenter)
	if config.CitrixCredentials.IsUnknown() {
		citrixBlock.unknown = append(citrixBlock.unknown, credentialsAttribute)
	}
	if req.ClientCapabilities.DeferralAllowed && len(citrixBlock.unknown)+len(partnerBlock.unknown) > 0 {
		resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
		return
	}

	getenv := p.options.Getenv
	for _, warning := range settings.CheckVariables(p.options.Environ(), settings.Variables(), getenv) {
		resp.Diagnostics.AddWarning(warning.Summary, warning.Detail)
	}
	for _, fault := range rest.CheckEnvironment(getenv) {
		resp.Diagnostics.AddWarning(fault.Cause, fault.Cure)
	}
	options := config.requestOptions(&resp.Diagnostics)
	options.Clock = p.options.Clock
	options.UserAgent = fmt.Sprintf("terraform-provider-subscriptions/%s Terraform/%s", p.options.Version, req.TerraformVersion)

	entries := config.entries(getenv, &resp.Diagnostics)
	citrixVendor := settings.Citrix().WithEntries(entries)
	customerIDs, _ := entries.CustomerIDs()
	newRun := func(diags *diag.Diagnostics) *run.Run {
		// All clients share a transport, so that a proxy is sent a wrong password only once.
		options := options
		options.Transport = rest.NewTransport(rest.IdleConnections)
		return run.New(run.Settings{
			DefaultCustomer: connect(citrixVendor, citrixBlock, getenv, options, diags),
			OtherCustomer: func(id string, diags *diag.Diagnostics) run.Connection[citrix.Client] {
				return connect(citrixVendor, citrixBlock.forOtherCustomer(id, getenv, diags), getenv, options, diags)
			},
			PartnerCenter:            connect(settings.PartnerCenter(), partnerBlock, getenv, options, diags),
			CustomersWithCredentials: customerIDs, InRehearsal: settings.InRehearsal(getenv), Clock: p.options.Clock,
		})
	}
	p.runs.Configure(newRun(&resp.Diagnostics), func() *run.Run { return newRun(&diag.Diagnostics{}) })
	p.labels.Configure(p.runs.Current())
	// Resources get the tracker and not a run, because one configured provider can serve several runs.
	resp.ResourceData, resp.DataSourceData, resp.EphemeralResourceData, resp.ListResourceData, resp.ActionData = p.runs, p.runs, p.runs, p.runs, p.runs
}

// entries returns the customers' credentials. A rehearsal takes none from the configuration, as they are the real ones.
func (m model) entries(getenv func(string) string, diags *diag.Diagnostics) settings.Entries {
	switch text := strings.TrimSpace(m.CitrixCredentials.ValueString()); {
	case m.CitrixCredentials.IsNull() || m.CitrixCredentials.IsUnknown():
	case text == "":
		diags.AddWarning(credentialsAttribute+" is empty, so the environment's credentials are used", "Give it a value, or set it to null or leave it out.")
	case settings.InRehearsal(getenv):
		diags.AddWarning(credentialsAttribute+" is ignored in this rehearsal", "The sandbox has credentials of its own for each customer that it has copied.")
	default:
		entries := settings.ParseEntries(credentialsAttribute, text)
		if _, mistake := entries.CustomerIDs(); mistake != nil {
			diags.AddError("Invalid "+credentialsAttribute, diagnose.Wording().Mistake(*mistake))
		}
		return entries
	}
	return settings.ReadEntries(getenv)
}
