package citrixwebhook

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// subject is the webhooks with these IDs, which the model declares by where it sends which events.
func (m model) subject(ids ...string) conflict.Subject {
	s := m.subscription(types.StringNull())
	subject := conflict.Subject{Kind: conflict.Webhook, IDs: ids, Name: m.name()}
	if len(ids) > 0 {
		subject.Name = "webhook " + ids[0]
	}
	if !m.URL.IsUnknown() && !m.EventType.IsUnknown() && !m.ChangeType.IsUnknown() {
		// Keys match in any letter case and a URL's path does not, hence the hash.
		subject.Declared = []string{fmt.Sprintf("%s %s %x", s.EventType, s.ChangeType, sha256.Sum256([]byte(rest.NormalURL(s.URL))))}
	}
	return subject
}

// planCreate warns of a webhook that already sends what the new one will.
func planCreate(ctx context.Context, client *citrix.Webhooks, plan model, claims tenant.Claims, diags *diag.Diagnostics) {
	var twins []citrix.Webhook
	if client != nil {
		listed, err := client.List(ctx)
		if rest.IsSignInOrCancel(err) {
			diags.Append(diagnose.Error("Cannot check for the same webhook", err))
		} else if err != nil {
			warnOfNoList(plan, err, diags)
		}
		twins = twinsOf(plan, listed, nil)
	}

	var ids []string
	for _, twin := range twins {
		ids = append(ids, twin.ID)
	}
	if !claims.Report(conflict.Claim{Intent: conflict.Adds, Subject: plan.subject(ids...)}) {
		warnOfTwins(twins, diags)
	}
}

// reportUpdate reports that the resource keeps its current webhook, and deletes those that it has superseded.
func reportUpdate(plan, state model, claims tenant.Claims) {
	keeps := conflict.Claim{Intent: conflict.Keeps, Subject: plan.subject()}
	if !state.ID.IsNull() {
		keeps.Subject = plan.subject(state.ID.ValueString())
	}
	if plan.ID.IsUnknown() {
		keeps.Writes = fmt.Sprint(keeps.Subject.Declared, plan.Description, plan.AuthHeader, plan.AuthHeaderWOVersion)
	}
	claims.Report(keeps)
	for _, id := range state.superseded() {
		claims.Report(conflict.Claim{Intent: conflict.Removes, Subject: conflict.Subject{Kind: conflict.Webhook, Name: "webhook " + id, IDs: []string{id}}})
	}
}

func reportDestroy(state model, claims tenant.Claims) {
	ids := state.ids()
	slices.Reverse(ids) // the newest is the one to import
	claims.Report(conflict.Claim{Intent: conflict.Removes, Subject: state.subject(ids...)})
}

// twinsOf returns the webhooks, other than the resource's own, that send what the planned one will.
func twinsOf(plan model, listed []citrix.Webhook, own []string) []citrix.Webhook {
	wanted := plan.subscription(types.StringNull())
	if plan.EventType.IsUnknown() || plan.ChangeType.IsUnknown() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(listed), func(hook citrix.Webhook) bool { return !hook.SameEvents(wanted) || slices.Contains(own, hook.ID) })
}

// warnOfTwins names no attribute, as Terraform would quote the line that holds the URL.
func warnOfTwins(twins []citrix.Webhook, diags *diag.Diagnostics) {
	if len(twins) > 0 {
		diags.AddWarning("Events will arrive twice, beside those of webhook "+twins[0].ID+" to "+rest.ShowURL(twins[0].URL), fmt.Sprintf(
			"Webhook %s already sends these events to %s. Unless another resource manages or destroys it, import it rather than make a second:\n\n%s\n\n"+
				"If this resource has a webhook already, first apply once without this resource.",
			twins[0].ID, rest.ShowURL(twins[0].URL), diagnose.ImportBlock(typeName, twins[0].ID)))
	}
}
