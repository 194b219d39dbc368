package partnerwebhook

import (
	"context"
	"errors"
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
	"terraform-provider-subscriptions/internal/suggest"
)

func (r *registrationResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	claims := r.Claims(ctx, req, resp)
	var client *partnercenter.Client
	if !r.PartnerCenter.Unknown {
		client = r.Partner(ctx, resp.Private, &resp.Diagnostics)
	}
	if resp.Diagnostics.HasError() {
		return
	}

	var plan, state model
	if !req.State.Raw.IsNull() {
		resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	}
	if req.Plan.Raw.IsNull() {
		claims.Report(destroyClaim(state))
		return
	}
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	if !req.State.Raw.IsNull() {
		claims.Report(updateClaim(plan, state))
		resp.Diagnostics.Append(resp.Plan.Set(ctx, planUpdate(ctx, plan, state, &resp.Diagnostics))...)
	}
	if client != nil && !resp.Diagnostics.HasError() {
		checkEvents(ctx, client, plan, state, &resp.Diagnostics)
	}
	if !req.State.Raw.IsNull() || claims.IsReplacement || resp.Diagnostics.HasError() {
		return
	}

	// A tainted resource is planned as a new one, and its Delete gets the private state of that plan in place of its own.
	ours := r.Notes.Get(refreshedURLs())
	if len(ours) > 0 {
		writtenURLsKey.Set(ctx, resp.Private, ours, &resp.Diagnostics)
	}
	if !claims.Report(plan.claim(conflict.Adds)) && client != nil && req.Config.Raw.IsFullyKnown() {
		warnOfExisting(ctx, client, plan, ours, &resp.Diagnostics)
	}
}

func planUpdate(ctx context.Context, plan, state model, diags *diag.Diagnostics) model {
	plan = plan.spelledAs(state)
	plan.ID, plan.SubscriberID = state.ID, state.SubscriberID

	if !state.registration().Matches(plan.registration()) {
		var faults diag.Diagnostics
		diagnose.WebhookURL().Check(path.Root("url"), plan.URL, &faults)
		if spelling.NoElements(plan.Events) {
			faults.AddError("Missing events", "A registration needs at least one event.")
		}
		diagnose.Ignored(faults, diags)
	}

	prior, _ := state.events()
	known, whole := plan.events()
	respelled := slices.ContainsFunc(known, func(name string) bool { return !slices.Contains(prior, name) })
	if !whole && respelled && partnercenter.SameEvents(append(known, prior...), prior) {
		plan.Events = protocol.UnknownSet(ctx, plan.Events)
	}
	return plan
}

// checkEvents checks the names that the plan adds. One that is registered
// already blocks no plan, even after Microsoft has retired it.
func checkEvents(ctx context.Context, client *partnercenter.Client, plan, state model, diags *diag.Diagnostics) {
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
			diags.AddAttributeError(path.Root("events"), "Unknown Partner Center event", fmt.Sprintf(
				"Partner Center has no event %q.%s\n\nThe data source subscriptions_partner_center_events lists them all.",
				name, suggest.DidYouMean(name, supported)))
		}
	}
}

// warnOfExisting is no error, because this apply may first silence that very registration.
func warnOfExisting(ctx context.Context, client *partnercenter.Client, plan model, ours []string, diags *diag.Diagnostics) {
	live, err := client.Registration(ctx)
	switch {
	case errors.Is(err, partnercenter.ErrNotRegistered):
	case partnercenter.InDoubt(err):
		diags.AddWarning("Cannot check for an existing registration", "The apply creates one only if there is none. "+diagnose.Facts(err)+diagnose.SeeDoctor)
	case err != nil:
		diags.Append(diagnose.Assumed("Cannot check for an existing registration", err))
	case live.Adoptable(plan.registration()), live.SendsToOneOf(ours):
	case plan.OverwriteExisting.ValueBool():
		diags.AddAttributeWarning(path.Root("overwrite_existing"), "The existing webhook registration will be overwritten: "+rest.ShowURL(live.URL), describe(live))
	default:
		diags.AddWarning("The apply will stop at an existing webhook registration: "+rest.ShowURL(live.URL), existsDetail(live, client.TenantID()))
	}
}

func describe(live partnercenter.Registration) string {
	return fmt.Sprintf("It sends %s to %s.", strings.Join(live.Events, ", "), rest.ShowURL(live.URL))
}

func existsDetail(live partnercenter.Registration, tenantID string) string {
	return describe(live) + " A tenant has one registration, so creating this resource would change or stop those deliveries.\n\n" +
		"If another resource manages it, import nothing, and delete this one's block or key. Otherwise set overwrite_existing = true to replace it, or import it:\n\n" + diagnose.ImportBlock(typeName, tenantID)
}
