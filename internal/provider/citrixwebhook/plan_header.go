package citrixwebhook

import (
	"context"
	"regexp"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/webhookurl"
	"terraform-provider-subscriptions/internal/webhook"
)

// noCredential matches what an empty variable leaves of a header: nothing, or the scheme of "Bearer ${var.token}".
var noCredential = regexp.MustCompile(`(?i)^\s*(basic|bearer|token)?\s*$`)

// isBlank reports whether a header is set, and holds no credential.
func isBlank(header types.String) bool {
	return !header.IsNull() && !header.IsUnknown() && noCredential.MatchString(header.ValueString())
}

// planWriteOnlyHeader returns sent_auth_header_wo for a webhook that will be created.
//
// A saved plan holds no write-only value, and its private state does not reach the apply. But Terraform plans again
// during the apply, and stops before the write if a known attribute has changed. So this attribute is what stops an
// apply whose header has turned blank. Terraform's error gives no cause, so the warning does.
//
// The apply keeps this value, even where it sends a header that ignore_changes has hidden from the plan.
func planWriteOnlyHeader(config model, diags *diag.Diagnostics) types.Bool {
	if config.AuthHeaderWO.IsUnknown() && !config.hasWriteOnlyVersion() {
		return types.BoolUnknown()
	}
	if isBlank(config.AuthHeaderWO) && spelling.IsEmpty(config.AuthHeader) && !diags.HasError() {
		diags.AddWarning("auth_header_wo is blank for "+config.withURL(config.URLToSend()).name(),
			"The webhook would send no credential. If that is meant, set auth_header_wo to null. Otherwise check where the value comes from.\n\n"+
				"If the plan had a value, the apply stops with an error about sent_auth_header_wo. Apply with that value.")
	}
	if config.AuthHeaderWO.IsNull() || isBlank(config.AuthHeaderWO) {
		return types.BoolNull()
	}
	return types.BoolValue(true)
}

// planUpdatedHeader is planWriteOnlyHeader for an update. Unknown arguments may turn out unchanged, and the apply then
// keeps the webhook and the state's value. So where that can happen, no other value is promised.
func planUpdatedHeader(u update, diags *diag.Diagnostics) types.Bool {
	planned := planWriteOnlyHeader(u.config, diags)
	mayKeepWebhook := u.hasUnknown && (u.headerSource == run.HeaderWriteOnly || u.config.AuthHeaderWO.IsUnknown())
	if mayKeepWebhook && !planned.Equal(u.state.SentAuthHeaderWO) {
		return types.BoolUnknown()
	}
	return planned
}

// checkLostHeader warns if the old webhook may send a header that the diff does not show, and the new one will
// send none. A version says that a header is meant, so with one it is an error.
func checkLostHeader(u update, diags *diag.Diagnostics) {
	switch {
	case u.headerSource == run.HeaderInState || !spelling.IsEmpty(u.plan.AuthHeader):
	case u.headerSource == run.HeaderWriteOnly && isBlank(u.config.AuthHeaderWO) && u.config.hasWriteOnlyVersion():
		diags.AddError("auth_header_wo is blank, so "+u.state.name()+" would lose its header",
			"Nothing was written. Check where the value comes from: an ephemeral variable must be given to the apply as well as to the plan.\n\n"+
				"To send no header, remove auth_header_wo and auth_header_wo_version, and take them out of any ignore_changes.")
	case spelling.IsEmpty(u.config.AuthHeaderWO):
		diags.AddWarning("The new webhook will send no Authorization header, in place of "+u.state.name(),
			"The old one may have a header that is not in the state, as after an import. If the receiver expects it, set auth_header or auth_header_wo, outside any ignore_changes.")
	}
}

// warnOfHeaderAtOldVersion warns if a webhook that stays as it is sends another header than auth_header_wo. Nothing
// of a header is stored, not even a hash, so only a list that shows headers can tell.
func warnOfHeaderAtOldVersion(ctx context.Context, client *webhook.Manager, u update, diags *diag.Diagnostics) {
	header := u.config.AuthHeaderWO.ValueString()
	if client == nil || header == "" || u.neverListedID != "" {
		return
	}
	listed, _ := client.All(ctx) // a refresh reports a list that cannot be read
	if slices.ContainsFunc(listed, func(hook citrix.Webhook) bool {
		return hook.ID == u.state.ID.ValueString() && webhook.ShowsOtherHeader(hook, header)
	}) {
		webhookurl.WarnOfOldVersion("auth_header_wo", u.state.name(), diags)
	}
}
