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
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

type model struct {
	URL                 types.String `tfsdk:"url"`
	Description         types.String `tfsdk:"description"`
	EventType           types.String `tfsdk:"event_type"`
	ChangeType          types.String `tfsdk:"change_type"`
	AuthHeader          types.String `tfsdk:"auth_header"`
	AuthHeaderWO        types.String `tfsdk:"auth_header_wo"`
	AuthHeaderWOVersion types.Int64  `tfsdk:"auth_header_wo_version"`
	// ID is null when the webhook is gone, but one that it superseded is not.
	ID            types.String `tfsdk:"id"`
	CreatedBy     types.String `tfsdk:"created_by"`
	SupersededIDs types.List   `tfsdk:"superseded_ids"`
}

// headerSource says why a webhook may have a header that the state does not show.
type headerSource string

const (
	headerKey tenant.Key[headerSource] = "header"

	headerInState   headerSource = ""
	headerWriteOnly headerSource = "write-only"
	headerImported  headerSource = "imported"
)

// unshownKey has the ID of the webhook until a list has shown it. Until then, a list that lacks it proves nothing.
const unshownKey tenant.Key[string] = "unshown"

// foreignHeader shows drift in a header, with no secret in the state that the user did not put there.
const foreignHeader = "(set outside Terraform)"

func (m model) subscription(writeOnlyHeader types.String) citrix.Subscription {
	return citrix.Subscription{
		URL:         m.URL.ValueString(),
		Description: m.Description.ValueString(),
		EventType:   cmp.Or(m.EventType.ValueString(), citrix.Any),
		ChangeType:  cmp.Or(m.ChangeType.ValueString(), citrix.Any),
		AuthHeader:  cmp.Or(m.AuthHeader.ValueString(), writeOnlyHeader.ValueString()),
	}
}

// name is what a message calls the webhook. It leaves out what is not known, and all of the URL after the host.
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

// ids returns every webhook that the resource answers for, the current one last.
func (m model) ids() []string {
	ids := m.superseded()
	if m.ID.ValueString() != "" {
		ids = append(ids, m.ID.ValueString())
	}
	return ids
}

// importID is the ID of the newest webhook that the resource answers for.
func (m model) importID() string {
	if ids := m.ids(); len(ids) > 0 {
		return ids[len(ids)-1]
	}
	return ""
}

func (m model) superseded() []string { return spelling.Known(m.SupersededIDs.Elements()) }

func idList(ids []string) types.List {
	return types.ListValueMust(types.StringType, spelling.Elements(ids))
}

// spelledAs keeps the prior spelling of whatever means the same.
func (m model) spelledAs(prior model) model {
	m.URL = spelling.Keep(prior.URL, m.URL, rest.SameURL)
	m.Description = spelling.Keep(prior.Description, m.Description, sameJSON)
	m.EventType = spelling.Keep(prior.EventType, m.EventType, sameType)
	m.ChangeType = spelling.Keep(prior.ChangeType, m.ChangeType, sameType)
	return m
}

// sameJSON is for a description that is a JSON object or array, which Terraform generates as jsonencode(…), in another layout.
func sameJSON(a, b string) bool {
	var first, second any
	isComposite := strings.ContainsAny(a, "{[") && json.Unmarshal([]byte(a), &first) == nil
	return isComposite && json.Unmarshal([]byte(b), &second) == nil && reflect.DeepEqual(first, second)
}

// sameType compares event types or change types. An empty one is the default.
func sameType(a, b string) bool {
	return strings.EqualFold(cmp.Or(a, citrix.Any), cmp.Or(b, citrix.Any))
}

// refreshed returns the state as those of its webhooks that are live show it.
func (m model) refreshed(live map[string]citrix.Webhook, header headerSource) model {
	prior := m
	var superseded []string
	for _, id := range m.superseded() {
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
	shown := hook.Over(m.subscription(types.StringNull()))
	m.URL, m.EventType, m.ChangeType = types.StringValue(shown.URL), types.StringValue(shown.EventType), types.StringValue(shown.ChangeType)
	m.CreatedBy = spelling.Reported(cmp.Or(hook.CreatedBy, m.CreatedBy.ValueString()))
	if shown.Description != m.Description.ValueString() {
		m.Description = spelling.Reported(shown.Description)
	}
	if header == headerInState && hook.HeaderDiffers(m.AuthHeader.ValueString()) {
		m.AuthHeader = types.StringValue(foreignHeader)
	}
	return m.spelledAs(prior)
}

// sameText takes null and the empty string for the same, as Citrix does.
func sameText(planned, prior types.String) bool {
	return !planned.IsUnknown() && planned.ValueString() == prior.ValueString()
}

// sameSubscription compares all but the header.
func (m model) sameSubscription(prior model) bool {
	return sameText(m.URL, prior.URL) && sameText(m.Description, prior.Description) &&
		sameText(m.EventType, prior.EventType) && sameText(m.ChangeType, prior.ChangeType)
}
