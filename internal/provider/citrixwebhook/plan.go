package citrixwebhook

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

// ModifyPlan leaves the ID unknown only if the apply must create a webhook. Update relies on that.
func (r *webhookResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	customers := r.PlanCustomer(ctx, req, resp)
	customer, claims := customers.Next, customers.ClaimsAt(customers.Next)
	// There is no client while the settings are unknown until apply. The checks that need it are then skipped.
	customer.Webhooks.BeginPlan(ctx, req, resp)
	var plan, state, config *model
	resp.Diagnostics.Append(resp.Plan.Get(ctx, &plan)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)

	storedURL := webhookurl.StoredDigest(ctx, resp.Private, &resp.Diagnostics)

	switch {
	case resp.Diagnostics.HasError():
		return
	case plan == nil:
		reportDestroy(state.withURL(state.URLForMessage(storedURL)), claims)
		return
	case customers.ChangesCustomer():
		prior := state.withURL(state.URLForMessage(storedURL))
		reportDestroy(prior, customers.ClaimsAt(customers.Prior))
		checkCreate(ctx, customer, plan.withURL(config.URLToSend()), claims, &resp.Diagnostics)
		if config.CustomerID.IsUnknown() {
			resp.Diagnostics.AddAttributeWarning(path.Root("customer_id"), "An unknown customer_id replaces "+prior.name(),
				"It is deleted and made again even if the value has not changed, and events in between are lost. To avoid that, first apply what the value depends on, with -target.")
		}
		return
	case state != nil:
		url := webhookurl.NewChange(plan.WithURLWO(config.URLWO), state.Arguments, storedURL)
		plannedURL, prior := spelling.KeepPrior(state.URL, plan.URL, rest.SameURL), state.withURL(url.Prior)
		planned := planUpdate(ctx, customer, update{
			plan: plan.withURL(url.Planned).spelledAs(prior), state: prior, config: *config, url: url,
			hasUnknown:         !req.Config.Raw.IsFullyKnown(),
			urlArgumentsDiffer: !plannedURL.Equal(state.URL) || !plan.URLWOVersion.Equal(state.URLWOVersion),
			headerSource:       run.HeaderSourceKey.Get(ctx, resp.Private, &resp.Diagnostics),
			neverListedID:      run.NeverListedIDKey.Get(ctx, resp.Private, &resp.Diagnostics),
			writeOnlyIgnored:   config.isWriteOnlyIgnored(customer.Record),
		}, &resp.Diagnostics)
		url.WarnOfMissingVersion(state.withURL(state.URLForMessage(storedURL)).name(), &resp.Diagnostics)
		reportUpdate(planned, prior, claims)
		*plan = planned.withURL(plannedURL)
	case !claims.IsReplacement:
		checkCreate(ctx, customer, plan.withURL(config.URLToSend()), claims, &resp.Diagnostics)
	}
	if state == nil {
		plan.SentAuthHeaderWO = planWriteOnlyHeader(*config, &resp.Diagnostics)
	}
	// If the state has superseded webhooks, the empty list is a diff, and so Update is called to delete them.
	plan.SupersededIDs = idList(nil)
	resp.Diagnostics.Append(resp.Plan.Set(ctx, plan)...)
}

// checkCreate reports the claim, and warns if an existing webhook already sends the events that the new one will send.
func checkCreate(ctx context.Context, customer *run.Customer, plan model, claims run.Claims, diags *diag.Diagnostics) {
	var duplicates []citrix.Webhook
	if client := customer.Webhooks.Client; client != nil {
		listed, err := client.All(ctx)
		if rest.IsSignInOrCancel(err) {
			diags.Append(diagnose.Error("Cannot check for the same webhook", err))
		} else if err != nil {
			warnOfNoList(plan, err, diags)
		}
		duplicates = duplicatesOf(plan, listed, nil)
	}

	var ids []string
	for _, duplicate := range duplicates {
		ids = append(ids, duplicate.ID)
	}
	// If another resource manages the duplicate, the conflict's message is the more useful one.
	if !claims.Report(conflict.Claim{Intent: conflict.Adds, Object: plan.conflictObject(ids...)}) {
		warnOfDuplicates(customer, duplicates, diags)
	}
}

// planUpdate returns the plan for a resource that is in the state and stays in the configuration.
func planUpdate(ctx context.Context, customer *run.Customer, u update, diags *diag.Diagnostics) model {
	client := customer.Webhooks.Client
	var live *citrix.Webhook
	if client != nil && !u.isUnchanged() {
		live = new(requireListed(ctx, client, u, diags))
	}

	plan := u.plan
	plan.ID, plan.CreatedBy, plan.SentAuthHeaderWO = u.state.ID, u.state.CreatedBy, u.state.SentAuthHeaderWO
	switch chooseOutcome(u, live) {
	case noChange, stateOnly:
		warnOfHeaderAtOldVersion(ctx, client, u, diags)
	case recreate:
		if client != nil {
			warnOfNewDuplicates(ctx, customer, u, diags)
		}
		checkIgnoredValues(u, diags)
		checkLostHeader(u, diags)
		plan.ID, plan.CreatedBy, plan.SentAuthHeaderWO = types.StringUnknown(), types.StringUnknown(), planUpdatedHeader(u, diags)
	}
	return plan
}

// requireListed returns the resource's webhook as Citrix lists it, or the zero value if it is gone. It adds an
// error if the list cannot be used, because the apply could then not confirm that it has deleted the old webhook.
func requireListed(ctx context.Context, client *webhook.Manager, u update, diags *diag.Diagnostics) citrix.Webhook {
	live, err := client.ByID(ctx, u.state.managedIDs(), u.neverListedID)
	if webhook.IsNoList(err) {
		diags.AddError("Cannot change the webhook",
			"A change makes a new webhook and deletes the old one. Citrix does not list the old one, so it "+
				"might stay, and every event would arrive twice.\n\nUndo the change, or declare a second webhook and have Citrix support remove this one."+diagnose.SeeDoctor)
	} else if err != nil {
		diags.Append(diagnose.ErrorSeeDoctor("Cannot change the webhook", err))
	}
	return live[u.state.ID.ValueString()]
}

// warnOfNewDuplicates warns if the update makes the webhook send events that another webhook already sends.
func warnOfNewDuplicates(ctx context.Context, customer *run.Customer, u update, diags *diag.Diagnostics) {
	if diags.HasError() || webhook.SameEvents(u.plan.subscription(types.StringNull()), u.state.subscription(types.StringNull())) {
		return
	}
	client := customer.Webhooks.Client
	listed, _ := client.All(ctx) // the list is cached, and requireListed has reported any failure to read it
	warnOfDuplicates(customer, slices.DeleteFunc(duplicatesOf(u.plan, listed, u.state.managedIDs()), client.CreatedInThisRun), diags)
}

// duplicatesOf returns the listed webhooks that send the planned events to the planned URL, other than the
// resource's own.
func duplicatesOf(plan model, listed []citrix.Webhook, ownIDs []string) []citrix.Webhook {
	wanted := plan.subscription(types.StringNull())
	if plan.EventType.IsUnknown() || plan.ChangeType.IsUnknown() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(listed), func(hook citrix.Webhook) bool {
		return !webhook.SameEvents(hook.Subscription, wanted) || slices.Contains(ownIDs, hook.ID)
	})
}

// warnOfDuplicates warns of the first duplicate, if any. The warning has no attribute path, because Terraform
// would print that line of the configuration, and the URL may hold a secret.
func warnOfDuplicates(customer *run.Customer, duplicates []citrix.Webhook, diags *diag.Diagnostics) {
	if len(duplicates) > 0 {
		diags.AddWarning("Events will arrive twice, beside those of webhook "+duplicates[0].ID+" to "+rest.ShowURL(duplicates[0].URL), fmt.Sprintf(
			"Webhook %s already sends these events to %s. Unless another resource manages or destroys it, import it rather than make a second:\n\n%s\n\n"+
				"If this resource has a webhook already, first apply once without this resource.",
			duplicates[0].ID, rest.ShowURL(duplicates[0].URL), diagnose.ImportBlock(typeName, customer.ImportID(duplicates[0].ID))))
	}
}
