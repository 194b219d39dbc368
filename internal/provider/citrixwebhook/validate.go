package citrixwebhook

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

var _ validator.String = ruleNamingWebhook{}

// ruleNamingWebhook is a validator whose warning names the webhook in its summary, so that Terraform prints one
// for each resource.
type ruleNamingWebhook struct{ diagnose.Rule }

func (n ruleNamingWebhook) ValidateString(ctx context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	// Check the value first: decoding the whole configuration is slow, and is needed only to word a problem.
	var problems diag.Diagnostics
	if n.Check(req.Path, req.ConfigValue, &problems); len(problems) == 0 {
		return
	}
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	n.About(config.name()).ValidateString(ctx, req, resp)
}

// eitherURL tells the resources apart in run.Notes.
func (m model) eitherURL() string { return m.URL.ValueString() + m.URLWO.ValueString() }

func (r *webhookResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var config model
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); resp.Diagnostics.HasError() {
		return
	}
	config.ValidateURL(diagnose.WebhookURL().About(config.withURL(config.URLWO).name()), &resp.Diagnostics)
	config.checkOneHeader(&resp.Diagnostics)
	if config.hasWriteOnlyVersion() && config.AuthHeaderWO.IsNull() {
		resp.Diagnostics.AddAttributeError(path.Root("auth_header_wo_version"), "Missing auth_header_wo", "auth_header_wo_version is the version of auth_header_wo. Set both, or neither.")
	}

	// Under ignore_changes, Terraform passes auth_header_wo to ValidateConfig but not to ModifyPlan, which would
	// conclude that it was removed.
	r.Customer(config.CustomerID.ValueString()).Record.WithNotes(func(notes *run.Notes) {
		count := notes.WriteOnlyHeaders[config.eitherURL()]
		if spelling.IsEmpty(config.AuthHeaderWO) {
			count.Without++
		} else {
			count.With++
		}
		notes.WriteOnlyHeaders[config.eitherURL()] = count
	})
}

func (m model) hasWriteOnlyVersion() bool {
	return !m.AuthHeaderWOVersion.IsNull() && !m.AuthHeaderWOVersion.IsUnknown()
}

// isWriteOnlyIgnored reports whether auth_header_wo is null in this configuration only because ignore_changes
// covers it.
func (m model) isWriteOnlyIgnored(record *run.Record) (isIgnored bool) {
	if !m.AuthHeaderWO.IsNull() || m.hasWriteOnlyVersion() {
		return m.AuthHeaderWO.IsNull() // a version is invalid without the header
	}
	record.WithNotes(func(notes *run.Notes) {
		if declared, found := notes.WriteOnlyHeaders[m.eitherURL()]; found {
			isIgnored = declared.Without == 0
			return
		}
		// Validation saw no such URL, so that is ignored too, and any of the configurations may be this resource's.
		for _, declared := range notes.WriteOnlyHeaders {
			isIgnored = isIgnored || declared.With > 0
		}
	})
	return isIgnored
}

func (m model) checkOneHeader(diags *diag.Diagnostics) {
	if m.AuthHeader.ValueString() != "" && m.AuthHeaderWO.ValueString() != "" {
		diags.AddError("Both auth_header and auth_header_wo are set", "A webhook has one Authorization header. Keep one of them.")
	}
}

func checkHeader(value string) error {
	if strings.ContainsFunc(value, unicode.IsControl) {
		return errors.New("a header cannot hold a control character, such as a line break. If the value comes from a file, wrap it in trimspace()")
	}
	return nil
}

// checkIgnoredValues refuses to create a webhook from unusable values. With ignore_changes, Terraform copies
// values from the state into the configuration after it has been validated.
func checkIgnoredValues(u update, diags *diag.Diagnostics) {
	var problems diag.Diagnostics
	u.url.CheckSendable(&problems)
	u.config.checkOneHeader(&problems)
	if u.config.AuthHeader.ValueString() == headerPlaceholder {
		problems.AddError("Unknown auth_header", "Citrix lists a header that was set outside Terraform, and the state has only a placeholder for it.")
	}
	if u.writeOnlyIgnored && u.headerSource == run.HeaderWriteOnly {
		problems.AddError("Unknown auth_header_wo", "The new webhook needs the header, which is in no state.")
	}
	diagnose.AddIgnoreChangesErrors(problems, diags)
}
