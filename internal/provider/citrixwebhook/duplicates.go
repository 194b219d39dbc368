package citrixwebhook

import (
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/webhook"
)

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
func warnOfDuplicates(duplicates []citrix.Webhook, diags *diag.Diagnostics) {
	if len(duplicates) > 0 {
		diags.AddWarning("Events will arrive twice, beside those of webhook "+duplicates[0].ID+" to "+rest.ShowURL(duplicates[0].URL), fmt.Sprintf(
			"Webhook %s already sends these events to %s. Unless another resource manages or destroys it, import it rather than make a second:\n\n%s\n\n"+
				"If this resource has a webhook already, first apply once without this resource.",
			duplicates[0].ID, rest.ShowURL(duplicates[0].URL), diagnose.ImportBlock(typeName, duplicates[0].ID)))
	}
}
