package provider

import (
	"cmp"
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
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/settings"
)

// ValidateConfig validates nothing. It records the customer and tenant IDs for the labels on warnings, because no
// other call sees the provider block before resources are validated.
func (p *subscriptionsProvider) ValidateConfig(ctx context.Context, req provider.ValidateConfigRequest, resp *provider.ValidateConfigResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	citrix, _ := decodeBlock("citrix", config.Citrix)
	partner, _ := decodeBlock("partner_center", config.PartnerCenter)
	p.labels.Declare(citrix["customer_id"], partner["tenant_id"])
}

// Configure builds the vendors' clients. It sends no request: each client signs in at its first use.
func (p *subscriptionsProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if resp.Diagnostics.HasError() {
		return
	}

	for _, warning := range settings.CheckVariables(p.options.Environ(), settings.Variables(), p.options.Getenv) {
		resp.Diagnostics.AddWarning(warning.Summary, warning.Detail)
	}
	for _, fault := range rest.CheckEnvironment(p.options.Getenv) {
		resp.Diagnostics.AddWarning(fault.Cause, fault.Cure)
	}
	options := config.requestOptions(&resp.Diagnostics)
	options.Clock = p.options.Clock
	options.UserAgent = fmt.Sprintf("terraform-provider-subscriptions/%s Terraform/%s", p.options.Version, req.TerraformVersion)

	entries := settings.ReadEntries(p.options.Getenv)
	newRun := func(diags *diag.Diagnostics) *run.Run {
		// The vendors share a transport, so that a proxy is sent a wrong password only once.
		options.Transport = rest.NewTransport(rest.IdleConnections)
		next := run.New(
			newService(settings.Citrix().WithEntries(entries), config.Citrix, p.options.Getenv, options, diags),
			newService(settings.PartnerCenter(), config.PartnerCenter, p.options.Getenv, options, diags),
			p.options.Clock)
		next.Customer("").ID = cmp.Or(next.Customer("").ID, config.customerID(p.options.Getenv))
		next.CustomersWithCredentials, _ = entries.CustomerIDs()
		return next
	}
	p.runs.Configure(newRun(&resp.Diagnostics), func() *run.Run { return newRun(&diag.Diagnostics{}) })
	p.labels.Configure(p.runs.Current())
	// Resources get the tracker and not a run, because one configured provider can serve several runs.
	resp.ResourceData, resp.DataSourceData, resp.EphemeralResourceData, resp.ListResourceData, resp.ActionData = p.runs, p.runs, p.runs, p.runs, p.runs
}

// customerID returns the customer that the block or else the environment names, or "" while that is unknown.
func (m model) customerID(getenv func(string) string) string {
	block, unknown := decodeBlock("citrix", m.Citrix)
	if m.Citrix.IsUnknown() || slices.Contains(unknown, "citrix.customer_id") {
		return ""
	}
	return cmp.Or(strings.TrimSpace(block["customer_id"]), settings.CitrixCustomerID(getenv))
}

// newService builds a vendor's client. Missing settings are an error only when a resource uses the vendor. An
// invalid setting is an error at once, if the provider block has that vendor's attribute.
func newService[C any](vendor settings.Vendor[C], object types.Object, getenv func(string) string, options rest.Options, diags *diag.Diagnostics) run.Service[C] {
	block, unknown := decodeBlock(vendor.Name, object)
	if len(unknown) > 0 {
		return run.Service[C]{Unavailable: run.Unavailable{Unknown: true, Problem: fmt.Sprintf(
			"The value of %s is not known until apply, and is needed now. Apply what it depends on first, with -target.", strings.Join(unknown, " and "))}}
	}
	// No diagnostic has an attribute path, because Terraform would print that line of the configuration, which may hold
	// a secret.
	client, warnings, problem := vendor.Client(block, getenv, options)
	for _, warning := range warnings {
		diags.AddWarning(diagnose.Wording().Warning(warning))
	}
	if problem == nil {
		return run.Service[C]{Client: client, InRehearsal: settings.InRehearsal(getenv)}
	}
	if len(problem.Invalid) > 0 && !object.IsNull() {
		diags.AddError("Invalid "+vendor.Name+" settings", diagnose.Settings(problem))
	}
	return run.Service[C]{Unavailable: run.Unavailable{Problem: diagnose.Settings(problem)}}
}

// decodeBlock returns the values in a vendor's attribute by name, leaving out the null ones, and the paths of those
// that are unknown until apply.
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
		if !value.IsNull() {
			block[name] = value.ValueString()
		}
	}
	return block, unknown
}
