package partnerwebhook

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/suggest"
)

func (r *registrationResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	claims := r.BeginClaims(ctx, r.TenantRecord, req, resp)
	client := r.PartnerCenter.BeginPlan(ctx, req, resp)
	r.PartnerCenter.PlanTenantID(ctx, "id", req, resp)
	var plan, state, config *model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	if resp.Diagnostics.HasError() {
		return
	}

	switch {
	case plan == nil && state.OnDestroy.ValueString() == onDestroyKeep:
		claims.Report(state.claim(conflict.Leaves))
	case plan == nil:
		claims.Report(state.claim(conflict.Removes))
	case state != nil:
		url := webhookurl.NewChange(plan.WithURLWO(config.URLWO), state.Arguments, webhookurl.StoredDigest(ctx, resp.Private, &resp.Diagnostics))
		url.WarnOfMissingVersion("the webhook registration", &resp.Diagnostics)
		claims.Report(updateClaim(plan.withURL(url.Planned), state.withURL(url.Prior)))
		resp.Diagnostics.Append(resp.Plan.Set(ctx, planUpdate(ctx, *plan, *state, url, &resp.Diagnostics))...)
		checkEvents(ctx, client, *plan, *state, &resp.Diagnostics)
	default:
		checkEvents(ctx, client, *plan, model{}, &resp.Diagnostics)
		if claims.IsReplacement || resp.Diagnostics.HasError() {
			return
		}
		writtenURLs := r.restoreWrittenURLs(ctx, resp.Private, &resp.Diagnostics)
		hasConflict := claims.Report(plan.claim(conflict.Adds))
		if !hasConflict && client != nil && req.Config.Raw.IsFullyKnown() {
			checkExisting(ctx, client, plan.withURL(config.URLToSend()), writtenURLs, &resp.Diagnostics)
		}
	}
}

// planUpdate returns the plan for a resource that is in the state and stays in the configuration.
func planUpdate(ctx context.Context, plan, state model, url webhookurl.Change, diags *diag.Diagnostics) model {
	plan = plan.spelledAs(state)
	plan.ID, plan.SubscriberID = state.ID, state.SubscriberID

	if needsWrite(plan, state, url) {
		// With ignore_changes, Terraform copies values from the state into the plan after validation, so check them here.
		var problems diag.Diagnostics
		url.CheckSendable(&problems)
		if spelling.IsEmptySet(plan.Events) {
			problems.AddError("Missing events", "A registration needs at least one event.")
		}
		diagnose.AddIgnoreChangesErrors(problems, diags)
	}

	if mayBeRespelledAtApply(plan, state) {
		plan.Events = protocol.UnknownSet(ctx, plan.Events)
	}
	return plan
}

func needsWrite(plan, state model, url webhookurl.Change) bool {
	return !state.withURL(url.Prior).registration().Matches(plan.withURL(url.Planned).registration())
}

// mayBeRespelledAtApply reports whether the planned events are partly unknown, may turn out to equal the state's,
// and spell one of those differently. The apply would then keep the state's spelling; see protocol.UnknownSet.
func mayBeRespelledAtApply(plan, state model) bool {
	prior, _ := state.events()
	known, allKnown := plan.events()
	respelled := slices.ContainsFunc(known, func(name string) bool { return !slices.Contains(prior, name) })
	addsNoEvent := partnercenter.SameEvents(append(known, prior...), prior)
	return !allKnown && respelled && addsNoEvent
}

// checkEvents adds an error for each new event that Partner Center does not offer. It skips events that are
// already registered, so that an event which Microsoft has retired does not block every plan.
func checkEvents(ctx context.Context, client *partnercenter.Client, plan, state model, diags *diag.Diagnostics) {
	if client == nil || diags.HasError() {
		return
	}
	registered := state.registration().Events
	for _, name := range plan.registration().Events {
		if partnercenter.HasEvent(registered, name) {
			continue
		}
		supported, err := client.Events(ctx)
		if err != nil {
			diags.Append(diagnose.Error("Cannot check the event names", err))
			return
		}
		if !partnercenter.HasEvent(supported, name) {
			diags.AddAttributeError(path.Root("events"), "Unknown Partner Center event", unknownEvent(name, supported))
		}
	}
}

func unknownEvent(name string, supported []string) string {
	if strings.Contains(name, "*") {
		return fmt.Sprintf("Partner Center takes whole names, and %q is a pattern. Let a data source find the names:\n\n"+
			"  data \"subscriptions_partner_center_events\" \"wanted\" {\n    patterns = [%q]\n  }\n\n"+
			"Then set events = data.subscriptions_partner_center_events.wanted.names.", name, name)
	}
	return fmt.Sprintf("Partner Center has no event %q.%s\n\nThe data source subscriptions_partner_center_events lists them all.", name, suggest.DidYouMean(name, supported))
}

// claim describes what the plan does to the registration, for the check of conflicts between resources.
func (m model) claim(intent conflict.Intent) conflict.Claim {
	return conflict.Claim{Intent: intent, Object: conflict.Object{Kind: conflict.Registration, Name: "the webhook registration", IDs: []string{m.ID.ValueString()}}}
}

func updateClaim(plan, state model) conflict.Claim {
	claim := state.claim(conflict.Keeps)
	if wanted := plan.registration(); !state.registration().Matches(wanted) {
		events := strings.Fields(strings.ToLower(strings.Join(wanted.Events, " ")))
		slices.Sort(events)
		claim.Writes = fmt.Sprint(rest.NormalURL(wanted.URL), slices.Compact(events), plan.UseMSSignatureHeader)
	}
	return claim
}
