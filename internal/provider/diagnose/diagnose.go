// Package diagnose turns errors and invalid values into diagnostics. The clients' errors say only what happened,
// and this package adds what a Terraform user should do next.
package diagnose

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Error reports a failed call.
func Error(summary string, err error) diag.Diagnostic {
	return diag.NewErrorDiagnostic(summary, Explain(err))
}

// SeeDoctor is appended to a diagnostic that depends on behaviour that the vendor does not document.
const SeeDoctor = "\n\nThis rests on an assumption about the service, which `terraform-provider-subscriptions doctor` checks against your tenant."

// ErrorSeeDoctor is like Error, for a call whose behaviour the vendor does not document. It adds SeeDoctor, unless
// the error is a failed sign-in or a cancellation.
func ErrorSeeDoctor(summary string, err error) diag.Diagnostic {
	if rest.IsSignInOrCancel(err) {
		return Error(summary, err)
	}
	return diag.NewErrorDiagnostic(summary, Explain(err)+SeeDoctor)
}

// Explain returns a diagnostic's detail: what happened, and then what to do next.
func Explain(err error) string {
	next := nextStep(err)
	isRequest := errors.As(err, new(*rest.Error)) || errors.As(err, new(*rest.UnknownOutcomeError))
	if rest.IsCancelled(err) && !isRequest {
		// Go's own words, such as "context canceled", mean nothing to a user.
		return advice.Sentence(strings.NewReplacer(context.Canceled.Error(), next, context.DeadlineExceeded.Error(), next).Replace(err.Error()))
	}
	return strings.TrimSpace(Sentence(err) + "\n\n" + next)
}

// Sentence gives an error's text a capital and a full stop. Unlike Explain, it adds no next step.
func Sentence(err error) string { return advice.Sentence(err.Error()) }

// ImportBlock returns an import block to show to the user. It has a placeholder for the resource's name, which
// Terraform does not tell the provider.
func ImportBlock(resourceType, id string) string {
	return fmt.Sprintf("  import {\n    to = %s.NAME\n    id = %q\n  }", resourceType, id)
}

// MovedBlock returns a moved block to show to the user, with placeholders for both names.
func MovedBlock(resourceType string) string {
	return fmt.Sprintf("  moved {\n    from = %[1]s.OLD\n    to   = %[1]s.NEW\n  }", resourceType)
}

// HowToForget shows how to take a resource out of the state without destroying it.
func HowToForget(resourceType string) string {
	return fmt.Sprintf("Put this in place of its block, and apply:\n\n  removed {\n    from = %s.NAME\n    lifecycle {\n      destroy = false\n    }\n  }\n\n"+
		"That cannot name one key of a for_each or count. For those, delete the key and run `terraform state rm 'ADDRESS'`.", resourceType)
}

// AddIgnoreChangesErrors reports the validation errors of a planned value. The configuration has passed the same
// checks, so the invalid value must have come from the state, through ignore_changes.
func AddIgnoreChangesErrors(faults diag.Diagnostics, diags *diag.Diagnostics) {
	for _, fault := range faults.Errors() {
		detail := "This change would write a value that ignore_changes takes from the state, and that cannot be sent.\n\n" + fault.Summary() + ": " + fault.Detail() +
			"\n\nTake the argument out of ignore_changes for this apply."
		diags.Append(diag.NewErrorDiagnostic("Cannot write what ignore_changes keeps", detail))
	}
}

// LastFullAccessWarning is for a plan that takes Full access from the last who have it.
func LastFullAccessWarning(who string) diag.Diagnostic {
	return diag.NewWarningDiagnostic("This plan takes the last Full access, from "+who,
		"With the plan's other changes, that is the last active user or group with Full access, and nobody could then administer "+
			"the customer in the console. The apply will refuse it, unless it also gives Full access to a group or to a user who has accepted.")
}
