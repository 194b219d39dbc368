// Package tenant owns what a configured provider passes to its resources and data sources: the vendors' clients,
// and the values that they share during a run. It also checks that a resource's state belongs to the configured
// tenant.
package tenant

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/webhook"
)

// Tenant holds one provider block's clients, and the values that its resources share during one plan or apply.
type Tenant struct {
	Citrix        Connection[citrix.Client]
	PartnerCenter Connection[partnercenter.Client]
	// CitrixWebhooks is nil if Citrix has no client.
	CitrixWebhooks *webhook.Manager
	Clock          rest.Clock
	// Conflicts and RunValues are nil until the provider is configured. Conflicts is also nil after the first run of
	// `terraform test`; see protocol.RunTracker.
	Conflicts *conflict.Plan
	RunValues *RunValues
}

// Connection is a vendor's client, or the reason why there is none.
type Connection[C any] struct {
	Client  *C
	Problem string
	// Unknown is true if the vendor's settings are unknown until apply. A plan then skips the checks that need the
	// API.
	Unknown bool
}

// Require returns the client, or adds an error and returns nil.
func (c Connection[C]) Require(diags *diag.Diagnostics) *C {
	if c.Client == nil {
		diags.AddError("The provider's settings for this vendor are not usable", c.Problem)
	}
	return c.Client
}

// From returns the current run's Tenant from the ProviderData of a Configure request. It returns the zero Tenant
// if the provider is not configured yet, as during validation.
func From(providerData any) Tenant {
	if current, ok := providerData.(func() Tenant); ok {
		return current()
	}
	return Tenant{}
}

// Resource is embedded in a resource, to give it the Tenant and a Configure method.
type Resource struct{ Tenant }

// Configure implements resource.ResourceWithConfigure.
func (r *Resource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.Tenant = From(req.ProviderData)
}

// DataSource is embedded in a data source, to give it the Tenant and a Configure method.
type DataSource struct{ Tenant }

// Configure implements datasource.DataSourceWithConfigure.
func (d *DataSource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.Tenant = From(req.ProviderData)
}
