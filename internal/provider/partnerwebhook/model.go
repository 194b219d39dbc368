package partnerwebhook

import (
	"cmp"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
)

type model struct {
	webhookurl.Arguments
	Events               types.Set    `tfsdk:"events"`
	UseMSSignatureHeader types.Bool   `tfsdk:"use_ms_signature_header"`
	OverwriteExisting    types.Bool   `tfsdk:"overwrite_existing"`
	OnDestroy            types.String `tfsdk:"on_destroy"`
	ID                   types.String `tfsdk:"id"`
	ManagedIn            types.String `tfsdk:"managed_in"`
	SubscriberID         types.String `tfsdk:"subscriber_id"`
}

// withURL returns a copy to compare and send. It must not be stored, as its URL may be a write-only one.
func (m model) withURL(url types.String) model {
	m.URL = url
	return m
}

// events returns the event names that are known, and whether all of them are.
func (m model) events() (names []string, allKnown bool) { return spelling.KnownInSet(m.Events) }

func (m model) registration() partnercenter.Registration {
	events, _ := m.events()
	return partnercenter.Registration{URL: m.URL.ValueString(), Events: events, UseMSSignatureHeader: new(m.UseMSSignatureHeader.ValueBool())}
}

// spelledAs returns the model with prior's value for each argument that differs only in a way that Partner Center
// ignores.
func (m model) spelledAs(prior model) model {
	m.URL = spelling.KeepPrior(prior.URL, m.URL, rest.SameURL)
	if events, allKnown := m.events(); allKnown && !prior.Events.IsNull() && partnercenter.SameEvents(events, prior.registration().Events) {
		m.Events = prior.Events
	}
	return m
}

func (m model) refreshed(live partnercenter.Registration) model {
	prior := m
	m.Events = types.SetValueMust(types.StringType, spelling.Elements(partnercenter.CanonicalEvents(live.Events, m.registration().Events)))
	m.URL = types.StringValue(live.URL)
	m.SubscriberID = spelling.StringOrNull(cmp.Or(live.SubscriberID, m.SubscriberID.ValueString()))
	if live.UseMSSignatureHeader != nil {
		m.UseMSSignatureHeader = types.BoolPointerValue(live.UseMSSignatureHeader)
	}
	return m.spelledAs(prior)
}

// importedModel returns the state for an imported registration, with defaults for what Partner Center does not
// report.
func importedModel(tenantID string, live partnercenter.Registration) model {
	defaults := model{
		ID:                   types.StringValue(tenantID),
		UseMSSignatureHeader: types.BoolValue(false),
		OverwriteExisting:    types.BoolValue(false),
		OnDestroy:            types.StringValue(onDestroySilence),
	}
	return defaults.refreshed(live)
}
