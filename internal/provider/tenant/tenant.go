// Package tenant is what a configured provider hands to each subject: the
// vendors' clients, and the check of whose state this is.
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
)

// Tenant is one provider block's view of both vendors.
type Tenant struct {
	Citrix        Connection[citrix.Client]
	PartnerCenter Connection[partnercenter.Client]
	Clock         rest.Clock
	// Conflicts and Notes are nil until the provider is configured. Conflicts is also nil where it cannot tell one plan from the next.
	Conflicts *conflict.Plan
	Notes     *Notes
}

// Connection is a vendor's client, or the reason why there is none.
type Connection[C any] struct {
	Client  *C
	Problem string
	// Unknown says that the settings come only at apply. A plan then does
	// without the checks that need a call.
	Unknown bool
}

// Use returns the client, or adds an error and returns nil.
func (c Connection[C]) Use(diags *diag.Diagnostics) *C {
	if c.Client == nil {
		diags.AddError("The provider's settings for this vendor are not usable", c.Problem)
	}
	return c.Client
}

// From returns the tenant in a Configure request. There is none during validation.
func From(providerData any) Tenant {
	if current, ok := providerData.(func() Tenant); ok {
		return current()
	}
	return Tenant{}
}

// Resource gives a resource that embeds it the tenant.
type Resource struct{ Tenant }

// Configure implements resource.ResourceWithConfigure.
func (r *Resource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.Tenant = From(req.ProviderData)
}

// DataSource gives a data source that embeds it the tenant.
type DataSource struct{ Tenant }

// Configure implements datasource.DataSourceWithConfigure.
func (d *DataSource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.Tenant = From(req.ProviderData)
}
