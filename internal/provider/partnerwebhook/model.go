package partnerwebhook

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

type model struct {
	URL                  types.String `tfsdk:"url"`
	Events               types.Set    `tfsdk:"events"`
	UseMSSignatureHeader types.Bool   `tfsdk:"use_ms_signature_header"`
	OverwriteExisting    types.Bool   `tfsdk:"overwrite_existing"`
	OnDestroy            types.String `tfsdk:"on_destroy"`
	ID                   types.String `tfsdk:"id"`
	SubscriberID         types.String `tfsdk:"subscriber_id"`
}

// writtenURLsKey has the URL last written or imported, and any since whose write
// failed, and so may have worked. The state's own URL cannot tell whose the
// registration is, because destroy refreshes it first.
const writtenURLsKey tenant.Key[[]string] = "written_urls"

// refreshedURLs passes the written URLs from a refresh to the plan that follows it.
func refreshedURLs() tenant.Topic { return tenant.Topic{Name: "written URLs"} }

// writtenURLs returns the URLs that the resource has written. With no record of them, that is the state's URL before any refresh.
func (m model) writtenURLs(ctx context.Context, private tenant.Private, diags *diag.Diagnostics) []string {
	if urls := writtenURLsKey.Get(ctx, private, diags); len(urls) > 0 {
		return urls
	}
	return []string{m.URL.ValueString()}
}

// events returns the names that are known, and whether all are.
func (m model) events() (names []string, whole bool) { return spelling.KnownIn(m.Events) }

func (m model) registration() partnercenter.Registration {
	events, _ := m.events()
	return partnercenter.Registration{URL: m.URL.ValueString(), Events: events, UseMSSignatureHeader: new(m.UseMSSignatureHeader.ValueBool())}
}

// spelledAs keeps the prior spelling of whatever means the same.
func (m model) spelledAs(prior model) model {
	m.URL = spelling.Keep(prior.URL, m.URL, rest.SameURL)
	if events, whole := m.events(); whole && !prior.Events.IsNull() && partnercenter.SameEvents(events, prior.registration().Events) {
		m.Events = prior.Events
	}
	return m
}

func (m model) refreshed(live partnercenter.Registration) model {
	prior := m
	m.Events = types.SetValueMust(types.StringType, spelling.Elements(partnercenter.Spell(live.Events, m.registration().Events)))
	m.URL = types.StringValue(live.URL)
	m.SubscriberID = spelling.Reported(cmp.Or(live.SubscriberID, m.SubscriberID.ValueString()))
	if live.UseMSSignatureHeader != nil {
		m.UseMSSignatureHeader = types.BoolPointerValue(live.UseMSSignatureHeader)
	}
	return m.spelledAs(prior)
}

// imported returns the state of a registration that was made elsewhere.
func imported(tenantID string, live partnercenter.Registration) model {
	defaults := model{
		ID:                   types.StringValue(tenantID),
		UseMSSignatureHeader: types.BoolValue(false),
		OverwriteExisting:    types.BoolValue(false),
		OnDestroy:            types.StringValue(silence),
	}
	return defaults.refreshed(live)
}
