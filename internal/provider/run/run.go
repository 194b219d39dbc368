// Package run owns one plan or apply: the clients that a configured provider gives its resources, the check that a
// resource's state belongs to the configured tenant, and the facts that resources share. It lists every key of private
// state.
package run

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/systemlog"
	"terraform-provider-subscriptions/internal/webhook"
)

// Run is one plan or one apply of one provider block.
type Run struct {
	Citrix         Service[citrix.Client]
	Administrators Service[admin.Customer]
	Webhooks       Service[webhook.Manager]
	PartnerCenter  Service[partnercenter.Client]
	Clock          rest.Clock
	Facts          *Facts
	// CustomerID is the Citrix customer that the settings name, even if they give no client. It is "" if there is none,
	// or if it is unknown until apply.
	CustomerID string
	// CustomersWithCredentials are those that have an entry in CITRIX_CREDENTIALS.
	CustomersWithCredentials []string
	// AdminPlan is the Plan of Administrators. It is there even if their client is not.
	AdminPlan *admin.Plan
	// conflicts is nil until the provider is configured, and after the first run of `terraform test`; see Tracker.
	conflicts *conflict.Plan
	// recentHistory is nil if Citrix has no client.
	recentHistory *rest.Cache[systemlog.History]
}

// New returns a run with empty caches.
func New(citrixService Service[citrix.Client], partner Service[partnercenter.Client], clock rest.Clock) Run {
	r := Run{Citrix: citrixService, PartnerCenter: partner, Clock: clock, Facts: &Facts{}, AdminPlan: &admin.Plan{}}
	r.Administrators.Unavailable, r.Webhooks.Unavailable = citrixService.Unavailable, citrixService.Unavailable
	if client := citrixService.Client; client != nil {
		const setting = "citrix.customer_id"
		r.Administrators = newService(admin.NewCustomer(client), setting, client.CustomerID(), client.Environment().APIURL, citrixService.InRehearsal)
		r.Webhooks = newService(webhook.NewManager(client.Webhooks, clock), setting, client.CustomerID(), client.Environment().WebhooksURL, citrixService.InRehearsal)
		r.AdminPlan, r.CustomerID = &r.Administrators.Client.Plan, client.CustomerID()
		r.recentHistory = rest.NewCache(func(ctx context.Context) (systemlog.History, error) {
			return systemlog.ReadRecentHistory(ctx, client.Log, clock.Now())
		})
	}
	if client := partner.Client; client != nil {
		r.PartnerCenter = newService(client, "partner_center.tenant_id", client.TenantID(), client.Environment().APIURL, partner.InRehearsal)
	}
	return r
}

// RequireCustomerID returns the customer ID, for what sends no request and so needs no credentials. It adds an error if
// there is none.
func (r Run) RequireCustomerID(diags *diag.Diagnostics) string {
	if r.CustomerID == "" {
		r.Citrix.Require(diags)
	}
	return r.CustomerID
}

// From returns the current run from the ProviderData of a Configure request. It has no clients if the provider is not
// configured yet, as during validation.
func From(providerData any) Run {
	if tracker, ok := providerData.(*Tracker); ok {
		return tracker.Current()
	}
	return New(Service[citrix.Client]{}, Service[partnercenter.Client]{}, rest.SystemClock{})
}

// Resource is embedded in a resource, to give it the Run and a Configure method.
type Resource struct{ Run }

// Configure implements resource.ResourceWithConfigure.
func (r *Resource) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.Run = From(req.ProviderData)
}

// DataSource is embedded in a data source, to give it the Run and a Configure method.
type DataSource struct{ Run }

// Configure implements datasource.DataSourceWithConfigure.
func (d *DataSource) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.Run = From(req.ProviderData)
}
