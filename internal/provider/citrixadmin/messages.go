package citrixadmin

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/policy"
	"terraform-provider-subscriptions/internal/provider/diagnose"
)

// errorDiagnostic turns an error about one administrator into a message that says what to do.
func errorDiagnostic(summary string, who model, err error) diag.Diagnostic {
	if errors.Is(err, citrix.ErrLockout) {
		return diag.NewErrorDiagnostic("This would lock the provider out", fmt.Sprintf(
			"The credentials in use belong to %s. Removing this administrator, or their Full access, would leave Terraform unable to finish or undo the change.\n\n"+
				"Use another administrator's credentials, or forget the resource. %s", who.identity(), diagnose.HowToForget(typeName)))
	}
	if exists, ok := errors.AsType[*citrix.ExistsError](err); ok {
		return diag.NewErrorDiagnostic("This administrator already exists", existsDetail(exists.Existing))
	}
	if problem, ok := errors.AsType[*policy.NameError](err); ok {
		return diag.NewAttributeErrorDiagnostic(path.Root("policies"), "Unknown policy or scope", "Nothing was changed. "+problem.Detail+diagnose.SeeDoctor)
	}
	if errors.Is(err, errNotShown) {
		return diagnose.ErrorSeeDoctor(summary, err)
	}
	return diagnose.Error(summary, err)
}

// existsDetail also covers the case that another resource manages the administrator. During an apply the provider
// cannot tell, as Terraform does not call it for unchanged resources.
func existsDetail(existing citrix.Administrator) string {
	return fmt.Sprintf("%s is an administrator already (%s, %s, %s access). If another resource manages them, import nothing, and delete this one's block or key.\n\n"+
		"Otherwise check who this is, as an address can pass to someone else. If they are the one you mean, import them:\n\n%s",
		existing, existing.ProviderType, existing.Status, existing.AccessType, diagnose.ImportBlock(typeName, existing.UcOid))
}

func warnOfLocked(who citrix.Identity, result policy.Comparison, diags *diag.Diagnostics) {
	if len(result.Locked) > 0 {
		diags.AddAttributeWarning(path.Root("policies"), "An undeclared grant cannot be revoked from "+who.String(), fmt.Sprintf(
			"%s also holds %s, which Citrix does not let the API change. Declare it to end this warning.", who, strings.Join(result.Locked, " and ")))
	}
}

// warnOfUncheckedAccess warns if the state is of an invitation that is still listed after the person accepted it.
func warnOfUncheckedAccess(who citrix.Identity, last lastSeen, diags *diag.Diagnostics) {
	if last.AcceptedAs != "" {
		diags.AddWarning("The access of "+who.String()+" is not checked", fmt.Sprintf(
			"Their invitation is still listed, although %s is active at its address. Withdraw the invitation in the console. "+
				"The resource then manages the active administrator, and shows any drift in their access.", last.AcceptedAs))
	}
}
