package citrixwebhook

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

type model struct {
	webhookurl.Arguments
	CustomerID          types.String `tfsdk:"customer_id"`
	ManagedIn           types.String `tfsdk:"managed_in"`
	Description         types.String `tfsdk:"description"`
	EventType           types.String `tfsdk:"event_type"`
	ChangeType          types.String `tfsdk:"change_type"`
	AuthHeader          types.String `tfsdk:"auth_header"`
	AuthHeaderWO        types.String `tfsdk:"auth_header_wo"`
	AuthHeaderWOVersion types.Int64  `tfsdk:"auth_header_wo_version"`
	// ID is null if the webhook was deleted outside Terraform while one in SupersededIDs still exists.
	ID            types.String `tfsdk:"id"`
	CreatedBy     types.String `tfsdk:"created_by"`
	SupersededIDs types.List   `tfsdk:"superseded_ids"`
	// SentAuthHeaderWO ties an apply to its plan; see planWriteOnlyHeader.
	SentAuthHeaderWO types.Bool `tfsdk:"sent_auth_header_wo"`
}

// headerPlaceholder is stored as auth_header when Citrix lists a different header. It shows the drift without
// copying someone else's secret into the state.
const headerPlaceholder = "(set outside Terraform)"

// withURL returns a copy to compare and send. It must not be stored, as its URL may be a write-only one.
func (m model) withURL(url types.String) model {
	m.URL = url
	return m
}

func (m model) subscription(writeOnlyHeader types.String) citrix.Subscription {
	return citrix.Subscription{
		URL:         m.URL.ValueString(),
		Description: m.Description.ValueString(),
		EventType:   cmp.Or(m.EventType.ValueString(), citrix.Any),
		ChangeType:  cmp.Or(m.ChangeType.ValueString(), citrix.Any),
		AuthHeader:  cmp.Or(m.AuthHeader.ValueString(), writeOnlyHeader.ValueString()),
	}
}

// name describes the webhook in a message. It omits unknown values, and the URL's path and query, which may hold a
// secret.
func (m model) name() string {
	s, name := m.subscription(types.StringNull()), "a webhook"
	if id := m.ID.ValueString(); id != "" {
		name = "webhook " + id
	} else if s.Description != "" {
		name = fmt.Sprintf("the webhook %.60q", s.Description)
	}
	if !m.EventType.IsUnknown() && !m.ChangeType.IsUnknown() {
		name += " for " + s.EventType + "/" + s.ChangeType
	}
	if s.URL != "" {
		name += " to " + rest.ShowURL(s.URL)
	}
	return name
}

// managedIDs returns the IDs of all webhooks that the resource manages: the superseded ones, then the current one.
func (m model) managedIDs() []string {
	ids := m.supersededIDs()
	if m.ID.ValueString() != "" {
		ids = append(ids, m.ID.ValueString())
	}
	return ids
}

// importID returns the ID of the newest webhook that the resource manages.
func (m model) importID() string {
	if ids := m.managedIDs(); len(ids) > 0 {
		return ids[len(ids)-1]
	}
	return ""
}

func (m model) identity(customer *run.Customer) discovery.Identity {
	return discovery.Identity{CustomerID: customer.ID, ID: m.importID()}
}

// supersededIDs returns the IDs of the earlier webhooks that an update replaced, but failed to delete.
func (m model) supersededIDs() []string { return spelling.KnownStrings(m.SupersededIDs.Elements()) }

func idList(ids []string) types.List {
	return types.ListValueMust(types.StringType, spelling.Elements(ids))
}

// spelledAs returns the model with prior's value for each argument that differs only in a way that Citrix ignores.
func (m model) spelledAs(prior model) model {
	m.URL = spelling.KeepPrior(prior.URL, m.URL, rest.SameURL)
	m.Description = spelling.KeepPrior(prior.Description, m.Description, sameJSON)
	m.EventType = spelling.KeepPrior(prior.EventType, m.EventType, sameType)
	m.ChangeType = spelling.KeepPrior(prior.ChangeType, m.ChangeType, sameType)
	return m
}

// sameJSON reports whether two descriptions are the same JSON object or array. When Terraform generates
// configuration for an import, it writes such a string as jsonencode(…), which changes its white space and key
// order.
func sameJSON(a, b string) bool {
	var first, second any
	isComposite := strings.ContainsAny(a, "{[") && json.Unmarshal([]byte(a), &first) == nil
	return isComposite && json.Unmarshal([]byte(b), &second) == nil && reflect.DeepEqual(first, second)
}

// sameType compares two event types or two change types, in any letter case. An empty one means the default, "*".
func sameType(a, b string) bool {
	return strings.EqualFold(cmp.Or(a, citrix.Any), cmp.Or(b, citrix.Any))
}

// refreshed returns the state updated from live, which has the resource's webhooks that still exist, by ID.
func (m model) refreshed(live map[string]citrix.Webhook, header run.HeaderSource) model {
	prior := m
	var superseded []string
	for _, id := range m.supersededIDs() {
		if _, ok := live[id]; ok {
			superseded = append(superseded, id)
		}
	}
	m.SupersededIDs = idList(superseded)

	hook, ok := live[m.ID.ValueString()]
	if !ok {
		m.ID = types.StringNull()
		return m
	}
	listed := hook.MergeInto(m.subscription(types.StringNull()))
	m.URL, m.EventType, m.ChangeType = types.StringValue(listed.URL), types.StringValue(listed.EventType), types.StringValue(listed.ChangeType)
	m.CreatedBy = spelling.StringOrNull(cmp.Or(hook.CreatedBy, m.CreatedBy.ValueString()))
	if listed.Description != m.Description.ValueString() {
		m.Description = spelling.StringOrNull(listed.Description)
	}
	if header == run.HeaderInState && webhook.ShowsOtherHeader(hook, m.AuthHeader.ValueString()) {
		m.AuthHeader = types.StringValue(headerPlaceholder)
	}
	return m.spelledAs(prior)
}

// sameText reports whether the planned string is known and equals the prior one. Null equals the empty string, as
// in Citrix.
func sameText(planned, prior types.String) bool {
	return !planned.IsUnknown() && planned.ValueString() == prior.ValueString()
}

// sameSubscription reports whether all arguments other than the headers are unchanged.
func (m model) sameSubscription(prior model) bool {
	return sameText(m.URL, prior.URL) && sameText(m.Description, prior.Description) &&
		sameText(m.EventType, prior.EventType) && sameText(m.ChangeType, prior.ChangeType)
}
