// Package webhookurl implements the arguments url, url_wo and url_wo_version, which both webhook resources have.
//
// A write-only URL is in no state. So before a resource plans or applies, NewChange gives it a planned and a prior
// URL that are equal exactly when nothing needs sending, and the resource compares those as if url had been used.
package webhookurl

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/webhook"
)

// These follow a scheme and host, in place of a secret path. They hold spaces, so that no valid URL equals them.
const (
	unknownPath = "/(not in the state)"
	driftedPath = "/(changed outside Terraform)"
)

// Arguments are embedded in both resources' models. Only a configuration has URLWO.
type Arguments struct {
	URL          types.String `tfsdk:"url"`
	URLWO        types.String `tfsdk:"url_wo"`
	URLWOVersion types.Int64  `tfsdk:"url_wo_version"`
}

// WithURLWO adds the configuration's url_wo to a plan's arguments, as a plan never has a write-only value.
func (a Arguments) WithURLWO(url types.String) Arguments {
	a.URLWO = url
	return a
}

// StoredDigest returns the digest of the resource's write-only URL. It is empty if the resource uses url.
func StoredDigest(ctx context.Context, private run.Private, diags *diag.Diagnostics) webhook.Digest {
	return run.URLDigestKey.Get(ctx, private, diags)
}

// Change is the URL before and after a plan. Neither value may be stored in the state.
type Change struct {
	Prior, Planned types.String
	// IsIgnored says that ignore_changes hides url_wo. Planned is then no real URL, and must not be sent.
	IsIgnored bool

	plan Arguments
	// lacksNewVersion says that url_wo is not the URL that was last sent, though url_wo_version is the same.
	lacksNewVersion bool
}

// NewChange works out the change. The plan must have the configuration's URLWO. For a new resource, state is the
// zero value.
func NewChange(plan, state Arguments, stored webhook.Digest) Change {
	change := Change{Prior: state.URL, Planned: plan.URL, plan: plan}
	urlMustTurnOutEmpty := plan.URL.IsUnknown() && plan.URLWO.ValueString() != ""
	usesWriteOnly := spelling.IsEmpty(plan.URL) || urlMustTurnOutEmpty
	placeholder := types.StringValue(stored.Origin() + unknownPath)
	if usesWriteOnly {
		change.Planned, change.IsIgnored = plan.URLWO, spelling.IsEmpty(plan.URLWO)
	}
	if change.IsIgnored {
		change.Planned = placeholder
	}
	movesToURLUnchanged := !usesWriteOnly && !plan.URL.IsUnknown() && stored.Matches(plan.URL.ValueString())

	switch {
	case !spelling.IsEmpty(state.URL):
		// The state has the URL, or shows that it has drifted.
	case usesWriteOnly && plan.URLWOVersion.Equal(state.URLWOVersion):
		// As with any write-only argument, only a new version says that the value has changed.
		if change.Planned.IsUnknown() {
			change.Planned = placeholder
		}
		change.Prior = change.Planned
		change.lacksNewVersion = stored != "" && plan.URLWO.ValueString() != "" && !stored.Matches(plan.URLWO.ValueString())
	case movesToURLUnchanged:
		change.Prior = plan.URL
	case change.IsIgnored:
		change.Prior = types.StringValue(stored.Origin() + driftedPath)
	default:
		change.Prior = placeholder
	}
	return change
}

// WarnOfMissingVersion warns if url_wo has a new value, which no plan can show, at its old version.
func (c Change) WarnOfMissingVersion(webhookName string, diags *diag.Diagnostics) {
	if c.lacksNewVersion {
		WarnOfOldVersion("url_wo", webhookName, diags)
	}
}

// WarnOfOldVersion warns that a write-only argument differs from what was last sent, while its version does not.
func WarnOfOldVersion(argument, webhookName string, diags *diag.Diagnostics) {
	diags.AddWarning(fmt.Sprintf("%[1]s has changed, and %[1]s_version has not: %[2]s", argument, webhookName), fmt.Sprintf(
		"The value differs from the one in use. No plan shows that, and the next change to another argument sends it too.\n\n"+
			"To send it now, change %s_version. If it was not meant to change, check where the value comes from.", argument))
}

// URLToSend returns the URL from whichever of the two arguments is set.
func (a Arguments) URLToSend() types.String {
	if a.URLWO.ValueString() != "" || spelling.IsEmpty(a.URL) {
		return a.URLWO
	}
	return a.URL
}

// RecordFailedWrite updates private state after a failed change of the URL, which may still have taken effect.
func RecordFailedWrite(ctx context.Context, private run.Private, plan Arguments, diags *diag.Diagnostics) {
	if spelling.IsEmpty(plan.URL) {
		run.URLWOTriedKey.Set(ctx, private, true, diags)
	}
}

// StoreDigest updates private state after an apply has succeeded. wasSent says whether it sent the planned URL.
func StoreDigest(ctx context.Context, private run.Private, plan, state Arguments, wasSent bool, diags *diag.Diagnostics) {
	if plan.showsDrift() {
		return // ignore_changes has kept the drift in url. The resource still uses url_wo.
	}
	run.URLWOTriedKey.Clear(ctx, private, diags)
	switch {
	case !spelling.IsEmpty(plan.URL):
		run.URLDigestKey.Clear(ctx, private, diags)
	case wasSent:
		run.URLDigestKey.Set(ctx, private, webhook.DigestOf(plan.URLWO.ValueString()), diags)
	case !spelling.IsEmpty(state.URL):
		// The same URL has moved from url to url_wo.
		run.URLDigestKey.Set(ctx, private, webhook.DigestOf(state.URL.ValueString()), diags)
	}
}

// Refresh returns the state's url, given the URL that the service has. For a write-only URL it is empty, or after a
// change outside Terraform a text that shows the drift without the new path.
func Refresh(ctx context.Context, private run.Private, state Arguments, live string, diags *diag.Diagnostics) types.String {
	stored := StoredDigest(ctx, private, diags)
	if stored == "" && spelling.IsEmpty(state.URL) {
		// The private state has been lost, so there is nothing to compare with until the next refresh.
		stored = webhook.DigestOf(live)
		run.URLDigestKey.Set(ctx, private, stored, diags)
	}
	mayBeWriteOnly := stored != "" || state.showsDrift() || run.URLWOTriedKey.Get(ctx, private, diags)
	switch {
	case !mayBeWriteOnly:
		return spelling.KeepPrior(state.URL, types.StringValue(live), rest.SameURL)
	case stored == "" && rest.SameURL(state.URL.ValueString(), live):
		return state.URL // the write of url_wo did not take effect
	case !stored.Matches(live):
		return types.StringValue(rest.ShowURL(live) + driftedPath)
	case spelling.IsEmpty(state.URL):
		return state.URL
	default:
		return types.StringNull()
	}
}

// showsDrift reports whether url is the text with which Refresh shows that a write-only URL has changed.
func (a Arguments) showsDrift() bool { return strings.HasSuffix(a.URL.ValueString(), driftedPath) }

// URLForMessage returns as much of the URL as the state and private state have.
func (a Arguments) URLForMessage(stored webhook.Digest) types.String {
	if spelling.IsEmpty(a.URL) && stored != "" {
		return types.StringValue(stored.Origin() + unknownPath)
	}
	return a.URL
}
