package citrixadmin

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
)

// errorDiagnostic turns an error about one administrator into a message that says what to do.
func errorDiagnostic(customer *run.Customer, summary string, who model, err error) diag.Diagnostic {
	if errors.Is(err, admin.ErrLockout) {
		return diag.NewErrorDiagnostic("This would lock the provider out", fmt.Sprintf(
			"The credentials in use belong to %s. Removing this administrator, or their Full access, would leave Terraform unable to finish or undo the change.\n\n"+
				"Use another administrator's credentials, or forget the resource. %s", who.person(), diagnose.HowToForget(typeName)))
	}
	if exists, ok := errors.AsType[*admin.ExistsError](err); ok {
		return diag.NewErrorDiagnostic("This administrator already exists", existsDetail(customer, exists.Existing))
	}
	if problem, ok := errors.AsType[*policy.NameError](err); ok {
		return diag.NewAttributeErrorDiagnostic(path.Root("policies"), "Unknown policy or scope", "Nothing was changed. "+problem.Detail+diagnose.SeeDoctor)
	}
	if errors.Is(err, admin.ErrNotShown) {
		return diagnose.ErrorSeeDoctor(summary, err)
	}
	return diagnose.Error(summary, err)
}

// afterUnplannedRemoval is the advice when a removal finds a row that its plan did not see. A new plan alone may not see
// it either. Terraform 1.11 plans the removal of a deleted block from the state as it was before the refresh, and every
// CLI leaves the private state out of the plan of a tainted resource.
const afterUnplannedRemoval = "Run `terraform apply -refresh-only` to store what Citrix lists now, read its warnings, and then plan again. " +
	"If the resource is tainted, also run `terraform untaint 'ADDRESS'`, and plan with -replace."

// existsDetail also covers the case that another resource manages the administrator. During an apply the provider
// cannot tell, as Terraform does not call it for unchanged resources.
func existsDetail(customer *run.Customer, existing admin.Row) string {
	return fmt.Sprintf("%s is an administrator already (%s, %s, %s access). If another resource manages them, import nothing, and delete this one's block or key.\n\n"+
		"Otherwise check who this is, as an address can pass to someone else. If they are the one you mean, import them:\n\n%s",
		existing, existing.ProviderType, existing.Status, existing.AccessType, diagnose.ImportBlock(typeName, customer.ImportID(existing.UcOid)))
}

func warnOfLocked(who admin.Person, locked []string, diags *diag.Diagnostics) {
	if len(locked) > 0 {
		diags.AddAttributeWarning(path.Root("policies"), "An undeclared grant cannot be revoked from "+who.String(), fmt.Sprintf(
			"%s also holds %s, which Citrix does not let the API change. Declare it to end this warning.", who, strings.Join(locked, " and ")))
	}
}

// warnOfUncheckedAccess warns if the state is of an invitation that is still listed after the person accepted it.
func warnOfUncheckedAccess(who admin.Person, last admin.Managed, diags *diag.Diagnostics) {
	if last.AcceptedAs != "" {
		diags.AddWarning("The access of "+who.String()+" is not checked", fmt.Sprintf(
			"Their invitation is still listed, although %s is active at its address. Withdraw the invitation in the console. "+
				"The resource then manages the active administrator, and shows any drift in their access.", last.AcceptedAs))
	}
}

// warnOfNewIDs warns if only the address says that a row is the managed person's.
func warnOfNewIDs(declared admin.Person, match admin.Match, diags *diag.Diagnostics) {
	if match.Evidence == admin.SameAddress {
		diags.AddWarning(declared.String()+" has new IDs", fmt.Sprintf(
			"Citrix no longer lists %s. It lists %s at the same address, %s, so this resource now manages that administrator.\n\n"+
				"If that is someone else, remove them in the console before you apply.", declared.ID(), match.UcOid, match.Email))
	}
}
