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

// writtenURLsKey holds the URL that the resource last wrote or imported, and the URLs of any later writes that
// failed, as they may have taken effect. Delete silences the registration only if it has one of these URLs. It
// cannot use the URL in the state, because the refresh before a destroy replaces that with the live one.
const writtenURLsKey tenant.Key[[]string] = "written_urls"

// refreshedURLsKey is where Read records the written URLs for the plan that follows; see restoreWrittenURLs.
func refreshedURLsKey() tenant.RunKey { return tenant.RunKey{Name: "written URLs"} }

// writtenURLs returns the URLs that the resource has written. If the private state has none, it returns the
// state's URL, so call it before the model is refreshed.
func (m model) writtenURLs(ctx context.Context, private tenant.Private, diags *diag.Diagnostics) []string {
	if urls := writtenURLsKey.Get(ctx, private, diags); len(urls) > 0 {
		return urls
	}
	return []string{m.URL.ValueString()}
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
