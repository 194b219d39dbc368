// Package run owns one plan or apply: its customers and its tenant, each with their clients and a record of what the plan
// does there. It decides whose a resource is, and lists every key of private state.
package run

import (
	"cmp"
	"context"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/team"
	"terraform-provider-subscriptions/internal/textfile"
)

// Settings are what the provider block and the environment give a run.
type Settings struct {
	DefaultCustomer Connection[citrix.Client]
	// OtherCustomer is called once for each other customer that the run uses.
	OtherCustomer func(id string, diags *diag.Diagnostics) Connection[citrix.Client]
	PartnerCenter Connection[partnercenter.Client]
	// CustomersWithCredentials are those that have an entry in CITRIX_CREDENTIALS.
	CustomersWithCredentials []string
	// InRehearsal is true under sandbox --copy.
	InRehearsal bool
	Clock       rest.Clock
}

// Run is one plan or one apply of one provider block.
type Run struct {
	PartnerCenter Service[partnercenter.Client]
	// TenantRecord is what the plan does in Partner Center.
	TenantRecord *Record
	TeamFiles    team.FileCache

	settings        Settings
	defaultCustomer *Customer
	// isDefaultKnown is false while the provider's customer ID is unknown.
	isDefaultKnown bool
	mu             sync.Mutex
	// otherCustomers is keyed by ID, in lower case.
	otherCustomers map[string]*Customer

	// spansPlans is true after the first run of `terraform test`; see Tracker.
	spansPlans bool
	// isApplying says that some resource has been applied.
	isApplying atomic.Bool
}

// New returns a run with empty caches.
func New(settings Settings) *Run {
	r := &Run{settings: settings, TenantRecord: newRecord(), otherCustomers: map[string]*Customer{}}
	partner := settings.PartnerCenter
	tenantID, _ := partner.Setting("tenant_id")
	r.PartnerCenter = newService(partner, partner.Client, "api_url", owner{ID: tenantID, Rehearsal: settings.InRehearsal})
	r.PartnerCenter.tenantSetting = "partner_center.tenant_id"

	var customerID string
	customerID, r.isDefaultKnown = settings.DefaultCustomer.Setting("customer_id")
	r.defaultCustomer = r.newCustomer(owner{ID: customerID}, settings.DefaultCustomer)
	return r
}

// Clock returns the clock that the run goes by.
func (r *Run) Clock() rest.Clock { return r.settings.Clock }

// CustomersWithCredentials returns those that have an entry in CITRIX_CREDENTIALS.
func (r *Run) CustomersWithCredentials() []string { return r.settings.CustomersWithCredentials }

// Customer returns the customer with an ID, in any letter case. The empty ID means the provider's default customer.
func (r *Run) Customer(id string) *Customer {
	if id = textfile.Trim(id); id == "" || strings.EqualFold(id, r.defaultCustomer.ID) {
		return r.defaultCustomer
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	key := strings.ToLower(id)
	if r.otherCustomers[key] == nil {
		id = cmp.Or(r.entryOf(id), id)
		var warnings diag.Diagnostics
		r.otherCustomers[key] = r.newCustomer(owner{ID: id, NotDefault: true}, r.settings.OtherCustomer(id, &warnings))
		r.otherCustomers[key].settingsWarnings = warnings
	}
	return r.otherCustomers[key]
}

// entryOf returns a customer's ID as its entry in CITRIX_CREDENTIALS spells it, or "" if it has none.
func (r *Run) entryOf(id string) string {
	for _, entry := range r.settings.CustomersWithCredentials {
		if strings.EqualFold(entry, id) {
			return entry
		}
	}
	return ""
}

// From returns the current run from the ProviderData of a Configure request. It has no clients if the provider is not
// configured yet, as during validation.
func From(providerData any) *Run {
	if tracker, ok := providerData.(*Tracker); ok {
		return tracker.Current()
	}
	noCustomer := unknownConnection[citrix.Client]("the provider's settings")
	return New(Settings{
		DefaultCustomer: noCustomer,
		OtherCustomer:   func(string, *diag.Diagnostics) Connection[citrix.Client] { return noCustomer },
		PartnerCenter:   unknownConnection[partnercenter.Client]("the provider's settings"),
		Clock:           rest.SystemClock{},
	})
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

// ReadCustomer returns the customer of a data source whose Read sets single attributes, and sets its customer_id.
func (d *DataSource) ReadCustomer(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) *Customer {
	var customerID types.String
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("customer_id"), &customerID)...)
	customer := d.ConfiguredCustomer(ctx, &customerID, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("customer_id"), customerID)...)
	return customer
}
