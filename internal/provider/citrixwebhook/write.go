package citrixwebhook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

// create creates the planned webhook, and returns the plan with the computed attributes filled in, and whether it
// succeeded. replaced is the state that the new webhook replaces, or the zero value.
func create(ctx context.Context, customer *run.Customer, plan, replaced, config model, private run.Private, diags *diag.Diagnostics) (model, bool) {
	client := customer.Webhooks.Client
	urlArguments, writeOnly, ownIDs := plan.WithURLWO(config.URLWO), config.AuthHeaderWO, replaced.managedIDs()
	plannedURL := plan.URL
	plan = plan.withURL(urlArguments.URLToSend())

	var hook webhook.Creation
	wanted, err := readFiltersInto(ctx, client, plan.subscription(writeOnly), ownIDs, run.NeverListedIDKey.Get(ctx, private, diags))
	if err == nil {
		hook, err = client.Create(ctx, wanted)
	}
	if err != nil {
		diags.Append(diagnose.Error("Cannot create the webhook", err))
		return model{}, false
	}
	webhookurl.StoreDigest(ctx, private, urlArguments, replaced.Arguments, true, diags)
	plan.ID, plan.CreatedBy = types.StringValue(hook.ID), spelling.StringOrNull(hook.CreatedBy)
	warnOfDuplicates(customer, slices.DeleteFunc(duplicatesOf(plan, hook.Before, ownIDs), client.CreatedInThisRun), diags)
	run.NeverListedIDKey.Clear(ctx, private, diags)
	if hook.NotListed != nil {
		run.NeverListedIDKey.Set(ctx, private, hook.ID, diags)
		warnOfNoList(plan, hook.NotListed, diags)
	}
	if hook.MayBeDuplicated {
		diags.AddWarning("Events may arrive twice: "+plan.name(), fmt.Sprintf(
			"The first attempt to create webhook %s failed, and it was repeated because the list lacked it. The list lacks this one too, "+
				"so the first may exist as well. If events arrive twice, have Citrix support remove the other webhook.", hook.ID))
	}

	header := run.HeaderInState
	if !spelling.IsEmpty(writeOnly) {
		header = run.HeaderWriteOnly
	}
	run.HeaderSourceKey.Set(ctx, private, header, diags)
	return plan.withURL(plannedURL), true
}

// readFiltersInto copies the filters of the newest of these webhooks. The resource has no arguments for them, and
// without them the new webhook would send events that the old one did not.
func readFiltersInto(ctx context.Context, client *webhook.Manager, wanted citrix.Subscription, ids []string, neverListedID string) (citrix.Subscription, error) {
	if len(ids) == 0 {
		return wanted, nil
	}
	live, err := client.ByID(ctx, ids, neverListedID)
	for _, id := range ids {
		if old, found := live[id]; found {
			wanted.Filters = old.Filters
		}
	}
	return wanted, err
}

// undeletableWebhookAdvice tells the user how to remove the resource from the state. Only a destroy gives this
// advice: after an update, following it would leave the new webhook unmanaged.
func undeletableWebhookAdvice() string {
	return " If this error stays, have them remove each webhook that `terraform show` gives for this address, and forget the resource. " + diagnose.HowToForget(typeName)
}

// deleteAll tries to delete each webhook, and returns the IDs of those that remain. It adds an error with this
// summary for each, and appends extraAdvice if Citrix refused or ignored the delete.
func deleteAll(ctx context.Context, client *webhook.Manager, state model, ids []string, neverListedID, summary, extraAdvice string, diags *diag.Diagnostics) (remaining []string) {
	// An error may quote the URL, which can be redacted only if it is known. Only the list has a write-only one,
	// or that of a superseded webhook.
	var listed map[string]citrix.Webhook
	stateLacksURL := diagnose.WebhookURL().Refuses(state.URL.ValueString()) // it is empty, or only shows drift
	if len(ids) > 0 && (stateLacksURL || len(state.supersededIDs()) > 0) {
		listed, _ = client.ByID(ctx, ids, neverListedID) // Delete reports a list that cannot be read
	}
	for _, id := range ids {
		hook := citrix.Webhook{ID: id, Subscription: state.subscription(types.StringNull())}
		hook.URL = cmp.Or(listed[id].URL, hook.URL)
		err := client.Delete(ctx, hook, id != neverListedID)
		if err == nil {
			continue
		}
		remaining = append(remaining, id)
		detail := diagnose.Explain(err)
		if errors.Is(err, webhook.ErrNotDeleted) {
			detail = diagnose.Sentence(err) + "\n\nHave Citrix support remove it, and run Terraform again." + extraAdvice + diagnose.SeeDoctor
		}
		diags.AddError(summary, fmt.Sprintf("Webhook %s may still send events, so it stays in the state.\n\n%s", id, detail))
	}
	return remaining
}

// warnOfNoList warns that the webhook cannot be refreshed, because Citrix's list is unavailable or does not
// include it.
func warnOfNoList(m model, cause error, diags *diag.Diagnostics) {
	diags.AddWarning("Drift in Citrix webhooks cannot be seen: "+m.name(),
		"Citrix documents no list of webhooks, and none shows this one. The state keeps it as it is, even if it is changed or removed elsewhere.\n\n"+diagnose.Sentence(cause)+diagnose.SeeDoctor)
}
