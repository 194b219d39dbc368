package citrixwebhook

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
)

func TestChooseOutcome(t *testing.T) {
	t.Parallel()
	text, unknown := types.StringValue, types.StringUnknown()
	listedWith := func(header string) *citrix.Webhook {
		return &citrix.Webhook{ID: "1", Subscription: citrix.Subscription{AuthHeader: header}}
	}
	type edit = func(*update)
	var (
		imported         = func(u *update) { u.headerSource = run.HeaderImported }
		sendsWriteOnly   = func(u *update) { u.headerSource = run.HeaderWriteOnly }
		newURL           = func(u *update) { u.plan.URL = text("https://example.com/new") }
		newHeader        = func(u *update) { u.plan.AuthHeader = text("secret") }
		newVersion       = func(u *update) { u.plan.AuthHeaderWOVersion = types.Int64Value(2) }
		emptyDescription = func(u *update) { u.plan.Description = text("") }
		hasSuperseded    = func(u *update) { u.state.SupersededIDs = idList([]string{"0"}) }
		writeOnlySet     = func(u *update) { u.config.AuthHeaderWO = text("secret") }
		writeOnlyUnknown = func(u *update) { u.config.AuthHeaderWO = unknown }
		writeOnlyIgnored = func(u *update) { u.writeOnlyIgnored = true }
	)

	for name, c := range map[string]struct {
		edits []edit
		live  *citrix.Webhook
		want  outcome
	}{
		"nothing differs":                {want: noChange},
		"an empty description for null":  {edits: []edit{emptyDescription}, want: noChange},
		"a superseded webhook remains":   {edits: []edit{hasSuperseded}, want: noChange},
		"a new URL":                      {edits: []edit{newURL}, live: listedWith(""), want: recreate},
		"an unknown event type":          {edits: []edit{func(u *update) { u.plan.EventType = unknown }}, want: recreate},
		"only a superseded webhook left": {edits: []edit{hasSuperseded, func(u *update) { u.state.ID = types.StringNull() }}, want: recreate},
		"a new header":                   {edits: []edit{newHeader}, live: listedWith("secret"), want: recreate},

		"imported, and sends that header":  {edits: []edit{imported, newHeader}, live: listedWith("secret"), want: stateOnly},
		"imported, and deleted since":      {edits: []edit{imported, newHeader}, live: &citrix.Webhook{}, want: stateOnly},
		"imported, with a masked header":   {edits: []edit{imported, newHeader}, live: listedWith("***"), want: recreate},
		"imported, and list not read":      {edits: []edit{imported, newHeader}, want: recreate},
		"imported, with a new URL as well": {edits: []edit{imported, newHeader, newURL}, live: listedWith("secret"), want: recreate},
		"imported, with an unknown header": {edits: []edit{imported, func(u *update) { u.plan.AuthHeader = unknown }}, live: listedWith(""), want: recreate},

		"write-only kept":                           {edits: []edit{sendsWriteOnly, writeOnlySet}, want: noChange},
		"write-only added":                          {edits: []edit{writeOnlySet}, want: recreate},
		"write-only removed":                        {edits: []edit{sendsWriteOnly}, want: recreate},
		"write-only with a new version":             {edits: []edit{sendsWriteOnly, writeOnlySet, newVersion}, want: recreate},
		"write-only ignored":                        {edits: []edit{sendsWriteOnly, writeOnlyIgnored}, want: noChange},
		"write-only ignored, with a new version":    {edits: []edit{sendsWriteOnly, writeOnlyIgnored, newVersion}, want: recreate},
		"write-only ignored and never sent":         {edits: []edit{imported, writeOnlyIgnored, newVersion}, want: noChange},
		"write-only unknown":                        {edits: []edit{sendsWriteOnly, writeOnlyUnknown}, want: noChange},
		"write-only unknown and never sent":         {edits: []edit{writeOnlyUnknown}, want: recreate},
		"write-only unknown, with a new version":    {edits: []edit{sendsWriteOnly, writeOnlyUnknown, newVersion}, want: recreate},
		"write-only unknown, with another diff":     {edits: []edit{sendsWriteOnly, writeOnlyUnknown, emptyDescription}, want: recreate},
		"write-only unknown, with a superseded one": {edits: []edit{sendsWriteOnly, writeOnlyUnknown, hasSuperseded}, want: recreate},
	} {
		existing := model{ID: text("1"), Arguments: webhookurl.Arguments{URL: text("https://example.com/hook")}, EventType: text("*"), ChangeType: text("*")}
		u := update{plan: existing, state: existing, config: existing}
		for _, apply := range c.edits {
			apply(&u)
		}
		assert.Equal(t, c.want, chooseOutcome(u, c.live), name)
	}
}

func TestPlanUpdatedHeader_promisesNothingThatAKeptWebhookWouldBreak(t *testing.T) {
	t.Parallel()
	// The state is of a release that had no sent_auth_header_wo.
	u := update{config: model{AuthHeaderWO: types.StringValue("Basic a")}, headerSource: run.HeaderWriteOnly}
	assert.Equal(t, types.BoolValue(true), planUpdatedHeader(u, new(diag.Diagnostics)))
	u.hasUnknown = true
	assert.Equal(t, types.BoolUnknown(), planUpdatedHeader(u, new(diag.Diagnostics)))
	u.state.SentAuthHeaderWO = types.BoolValue(true)
	assert.Equal(t, types.BoolValue(true), planUpdatedHeader(u, new(diag.Diagnostics)))
}
