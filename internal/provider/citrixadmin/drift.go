package citrixadmin

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/textfile"
)

// warnOfChangedAccess warns if a refresh has found other access than the state had.
func warnOfChangedAccess(ctx context.Context, customer *run.Customer, before, after model, who admin.Person, diags *diag.Diagnostics) {
	// An import has no access yet, and an imported invitation has no policies.
	if before.AccessType.IsNull() || !after.changesAccess(before) {
		return
	}
	diags.AddWarning("The access of "+textfile.OneLine(who.Label())+" has changed outside Terraform",
		fmt.Sprintf("It was %s, and is now %s.\n\n%s", before.describeAccess(), after.describeAccess(), customer.LogHint(ctx, who)))
}

// warnOfGone is for a refresh that has found no row.
func warnOfGone(ctx context.Context, customer *run.Customer, before model, managed admin.Managed, diags *diag.Diagnostics) {
	if !managed.IsActive() {
		warnOfGoneInvitation(before.person(), managed, "\n\n"+customer.LogHint(ctx, managed.Person), diags)
		return
	}
	diags.AddWarning(textfile.OneLine(before.person().Label())+" is no longer an administrator",
		fmt.Sprintf("Their access was %s.\n\n%s", before.describeAccess(), customer.LogHint(ctx, managed.Person)))
}

func warnOfGoneInvitation(declared admin.Person, managed admin.Managed, more string, diags *diag.Diagnostics) {
	diags.AddWarning("The invitation of "+declared.String()+" has gone", fmt.Sprintf(
		"Nobody has the address %s. The invitation was withdrawn, or it was accepted under another address. "+
			"In that case they have access that no resource manages: look for a new administrator in the console.", managed.Email)+more)
}

// describeAccess gives the access type, and for Custom access the policies and their scopes.
func (m model) describeAccess() string {
	entries, _ := entriesOf(m.Policies)
	var policies []string
	for _, entry := range entries {
		if len(entry.Scopes) > 0 {
			entry.Name += " in " + strings.Join(entry.Scopes, " and ")
		}
		policies = append(policies, entry.Name)
	}
	switch accessType := m.AccessType.ValueString(); {
	case accessType != citrix.Custom:
		return textfile.OneLine(accessType)
	case len(policies) > 0:
		return textfile.OneLine("Custom (" + strings.Join(policies, ", ") + ")")
	case m.isActive():
		return "Custom, with no policy"
	default:
		return "Custom, with policies that Citrix does not show"
	}
}
