// Package run owns one plan or apply: the clients that a configured provider gives its resources, the check that a
// resource's state belongs to the configured tenant, and the record of what the plan does. It lists every key of private
// state.
package run

import (
	"context"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Run is one plan or one apply of one provider block.
type Run struct {
	PartnerCenter Service[partnercenter.Client]
	// TenantRecord is what the plan does in Partner Center.
	TenantRecord *Record
	Clock        rest.Clock
	// CustomersWithCredentials are those that have an entry in CITRIX_CREDENTIALS.
	CustomersWithCredentials []string

	customer *Customer
	// spansPlans is true after the first run of `terraform test`; see Tracker.
	spansPlans bool
	// isApplying says that some resource has been applied.
	isApplying atomic.Bool
}

// New returns a run with empty caches.
func New(citrixService Service[citrix.Client], partner Service[partnercenter.Client], clock rest.Clock) *Run {
	r := &Run{PartnerCenter: partner, TenantRecord: newRecord(), Clock: clock, customer: newCustomer(citrixService, clock)}
	if client := partner.Client; client != nil {
		r.PartnerCenter = newService(client, "partner_center.tenant_id", client.TenantID(), client.Environment().APIURL, partner.InRehearsal)
	}
	return r
}

// Customer returns the provider's Citrix customer.
func (r *Run) Customer(string) *Customer { return r.customer }

// From returns the current run from the ProviderData of a Configure request. It has no clients if the provider is not
// configured yet, as during validation.
func From(providerData any) *Run {
	if tracker, ok := providerData.(*Tracker); ok {
		return tracker.Current()
	}
	return New(Service[citrix.Client]{}, Service[partnercenter.Client]{}, rest.SystemClock{})
}

// Resource is embedded in a resource, to give it the Run and a Configure method.
type Resource struct{ *Run }

// Configure implements resource.ResourceWithConfigure.
func (r *Resource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.Run = From(req.ProviderData)
}

// DataSource is embedded in a data source, to give it the Run and a Configure method.
type DataSource struct{ *Run }

// Configure implements datasource.DataSourceWithConfigure.
func (d *DataSource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.Run = From(req.ProviderData)
}
