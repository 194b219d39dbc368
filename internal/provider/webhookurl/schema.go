package webhookurl

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// AddAttributes adds the three arguments to a schema's attributes. urlValidator checks a url that is not empty.
func AddAttributes(attributes map[string]schema.Attribute, urlValidator validator.String) {
	attributes["url"] = schema.StringAttribute{
		MarkdownDescription: diagnose.WebhookURLDescription + " Either this or `url_wo` is needed.",
		Optional:            true,
		Validators:          []validator.String{urlValidator},
	}
	// Not marked as sensitive. Terraform never shows a write-only value, and a new sensitive attribute would make it
	// plan an update of every resource in an older state.
	attributes["url_wo"] = schema.StringAttribute{
		MarkdownDescription: "In place of `url`, for a URL that holds a secret. It is stored in no state or plan file. None by default. " +
			"A new value is sent only with a new `url_wo_version`, or with another change. It needs version 1.11 of Terraform or OpenTofu.",
		Optional:  true,
		WriteOnly: true,
	}
	attributes["url_wo_version"] = schema.Int64Attribute{
		MarkdownDescription: "Any number. Change it to send `url_wo` again. None by default.",
		Optional:            true,
	}
}

// ValidateURL checks a configuration. rule checks url_wo.
//
// Its diagnostics name no attribute, since Terraform would quote that line, and a secret that is written out in it.
func (a Arguments) ValidateURL(rule diagnose.Rule, diags *diag.Diagnostics) {
	switch {
	case spelling.IsEmpty(a.URL) && spelling.IsEmpty(a.URLWO) && !a.URLWO.IsNull():
		diags.AddError("Missing url", "url is not set, and url_wo is blank. Check where the value comes from: an ephemeral variable must be given to the apply as well as to the plan.")
	case spelling.IsEmpty(a.URL) && spelling.IsEmpty(a.URLWO):
		diags.AddError("Missing url", `Set url to an absolute URL, such as "https://hooks.example.com/events". For a URL that holds a secret, set url_wo instead.`)
	case a.hasBoth():
		addBothSetError(diags)
	case spelling.IsEmpty(a.URLWO) && !a.URLWOVersion.IsNull() && !a.URLWOVersion.IsUnknown():
		diags.AddError("Missing url_wo", "url_wo_version is the version of url_wo. Set both, or neither.")
	}

	var problems diag.Diagnostics
	rule.OrEmpty().Check(path.Root("url_wo"), a.URLWO, &problems)
	for _, problem := range problems.Errors() {
		diags.AddError(problem.Summary(), problem.Detail())
	}
	for _, problem := range problems.Warnings() {
		diags.AddWarning(problem.Summary(), problem.Detail())
	}
}

// CheckSendable adds a problem if ignore_changes has left a plan without a URL that can be sent.
func (c Change) CheckSendable(problems *diag.Diagnostics) {
	switch {
	case c.IsIgnored:
		problems.AddError("Unknown url_wo", "The change needs the URL, which is in no state.")
	case c.plan.hasBoth():
		addBothSetError(problems)
	default:
		diagnose.WebhookURL().OrEmpty().Check(path.Root("url"), c.plan.URL, problems)
	}
}

func (a Arguments) hasBoth() bool {
	return a.URL.ValueString() != "" && a.URLWO.ValueString() != ""
}

func addBothSetError(diags *diag.Diagnostics) {
	diags.AddError("Both url and url_wo are set", "A webhook has one URL. Keep one of them.")
}
