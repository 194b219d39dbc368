package citrixwebhook

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// namingWebhook is a rule whose warning has the whole webhook for its subject.
type namingWebhook struct{ diagnose.Rule }

func (n namingWebhook) ValidateString(ctx context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	// Decoding the configuration costs more than any rule, and most values pass.
	var findings diag.Diagnostics
	if n.Check(req.Path, req.ConfigValue, &findings); len(findings) == 0 {
		return
	}
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	n.About(config.name()).ValidateString(ctx, req, resp)
}

// writeOnlyTopic notes, for each webhook with this URL, whether it declares auth_header_wo. A plan never sees
// one that ignore_changes covers, and would take it for removed. The validation just before the plan does see it.
func (m model) writeOnlyTopic() tenant.Topic {
	return tenant.Topic{Name: "declares auth_header_wo", Key: m.URL.ValueString()}
}

func (r *webhookResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var config model
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); resp.Diagnostics.HasError() {
		return
	}
	config.checkOneHeader(&resp.Diagnostics)
	if config.hasVersion() && config.AuthHeaderWO.IsNull() {
		resp.Diagnostics.AddAttributeError(path.Root("auth_header_wo_version"), "Missing auth_header_wo", "auth_header_wo_version is the version of auth_header_wo. Set both, or neither.")
	}

	r.Notes.Add(config.writeOnlyTopic(), strconv.FormatBool(!spelling.Absent(config.AuthHeaderWO)))
}

func (m model) hasVersion() bool {
	return !m.AuthHeaderWOVersion.IsNull() && !m.AuthHeaderWOVersion.IsUnknown()
}

// ignoresWriteOnly reports whether ignore_changes has taken auth_header_wo out of the configuration.
func (m model) ignoresWriteOnly(notes *tenant.Notes) bool {
	declared := notes.Get(m.writeOnlyTopic())
	return m.AuthHeaderWO.IsNull() && (m.hasVersion() || len(declared) > 0 && !slices.Contains(declared, "false"))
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

// checkPlanned refuses to create a webhook from values that no configuration could have.
func (c change) checkPlanned(diags *diag.Diagnostics) {
	var faults diag.Diagnostics
	diagnose.WebhookURL().Check(path.Root("url"), c.config.URL, &faults)
	c.config.checkOneHeader(&faults)
	if c.config.AuthHeader.ValueString() == foreignHeader {
		faults.AddError("Unknown auth_header", "Citrix lists a header that was set outside Terraform, and the state has only a placeholder for it.")
	}
	if c.writeOnlyIgnored && c.header == headerWriteOnly {
		faults.AddError("Unknown auth_header_wo", "The new webhook needs the header, which is in no state.")
	}
	diagnose.Ignored(faults, diags)
}
