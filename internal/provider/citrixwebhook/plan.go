package citrixwebhook

import (
	"context"
	"errors"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// ModifyPlan leaves the ID unknown only if a new webhook will be made.
func (r *webhookResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	claims := r.Claims(ctx, req, resp)
	var client *citrix.Webhooks
	if !r.Citrix.Unknown {
		client = r.Webhooks(ctx, resp.Private, &resp.Diagnostics)
	}
	var plan, state, config *model
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)

	switch {
	case resp.Diagnostics.HasError():
		return
	case plan == nil:
		reportDestroy(*state, claims)
		return
	case state != nil:
		*plan = change{
			state: *state, config: *config, writeOnlyIgnored: config.ignoresWriteOnly(r.Notes),
			header: headerKey.Get(ctx, resp.Private, &resp.Diagnostics), unshown: unshownKey.Get(ctx, resp.Private, &resp.Diagnostics),
		}.plan(ctx, client, *plan, &resp.Diagnostics)
		reportUpdate(*plan, *state, claims)
	case !claims.IsReplacement:
		planCreate(ctx, client, *plan, claims, &resp.Diagnostics)
	}
	// Where the state has superseded webhooks, this is the diff that gets them deleted.
	plan.SupersededIDs = idList(nil)
	resp.Diagnostics.Append(resp.Plan.Set(ctx, plan)...)
}

// change is what an update is planned against.
type change struct {
	state, config    model
	header           headerSource
	unshown          string
	writeOnlyIgnored bool
}

func (c change) plan(ctx context.Context, client *citrix.Webhooks, plan model, diags *diag.Diagnostics) model {
	plan = plan.spelledAs(c.state)
	plan.ID, plan.CreatedBy = c.state.ID, c.state.CreatedBy
	sameButHeader := !c.state.ID.IsNull() && plan.sameSubscription(c.state) && c.sameWriteOnly(plan)
	if sameButHeader && sameText(plan.AuthHeader, c.state.AuthHeader) {
		return plan
	}

	if client != nil {
		listed := c.requireList(ctx, client, diags)
		// One that has gone since the plan stays as it was planned, and the next plan makes it anew.
		hasThatHeader := listed.ID == "" || listed.AuthHeader == plan.AuthHeader.ValueString()
		if sameButHeader && c.header == headerImported && plan.AuthHeader.ValueString() != "" && hasThatHeader {
			return plan
		}
		c.warnOfNewTwins(ctx, client, plan, diags)
	}
	c.checkPlanned(diags)
	if c.header != headerInState && spelling.Absent(plan.AuthHeader) && spelling.Absent(c.config.AuthHeaderWO) {
		diags.AddWarning("The new webhook will send no Authorization header, in place of "+c.state.name(),
			"The old one may have a header that is not in the state, as after an import. If the receiver expects it, set auth_header or auth_header_wo, outside any ignore_changes.")
	}
	plan.ID, plan.CreatedBy = types.StringUnknown(), types.StringUnknown()
	return plan
}

// warnOfNewTwins warns if the change makes the webhook send what another sends already.
func (c change) warnOfNewTwins(ctx context.Context, client *citrix.Webhooks, plan model, diags *diag.Diagnostics) {
	if diags.HasError() || plan.subscription(types.StringNull()).SameEvents(c.state.subscription(types.StringNull())) {
		return
	}
	listed, _ := client.List(ctx) // requireList has read it, and reports a failure
	warnOfTwins(slices.DeleteFunc(twinsOf(plan, listed, c.state.ids()), client.MadeInThisRun), diags)
}

// sameWriteOnly reports whether the write-only header asks for no new webhook.
func (c change) sameWriteOnly(plan model) bool {
	configured := c.config.AuthHeaderWO
	switch {
	case c.writeOnlyIgnored && c.header != headerWriteOnly:
		return true
	case !plan.AuthHeaderWOVersion.Equal(c.state.AuthHeaderWOVersion):
		return false
	case c.writeOnlyIgnored:
		return true
	case configured.IsUnknown():
		// It may turn out empty, and an update is planned again by then.
		updates := len(c.state.superseded()) > 0 || !plan.Description.Equal(c.state.Description) || !plan.AuthHeader.Equal(c.state.AuthHeader)
		return c.header == headerWriteOnly && !updates
	default:
		return spelling.Absent(configured) == (c.header != headerWriteOnly)
	}
}

// requireList refuses a change where the old webhook's end could not be confirmed. It returns that webhook, if it is live.
func (c change) requireList(ctx context.Context, client *citrix.Webhooks, diags *diag.Diagnostics) citrix.Webhook {
	live, err := client.Live(ctx, c.state.ids(), c.unshown)
	if errors.Is(err, citrix.ErrNoWebhookList) {
		diags.AddError("Cannot change the webhook",
			"A change makes a new webhook and deletes the old one. Citrix does not list the old one, so it "+
				"might stay, and every event would arrive twice.\n\nUndo the change, or declare a second webhook and have Citrix support remove this one."+diagnose.SeeDoctor)
	} else if err != nil {
		diags.Append(diagnose.Assumed("Cannot change the webhook", err))
	}
	return live[c.state.ID.ValueString()]
}
