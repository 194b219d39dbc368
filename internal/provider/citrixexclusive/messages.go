package citrixexclusive

import (
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/suggest"
)

func formatAdmin(admin unlistedAdmin) string { return fmt.Sprintf("  %s, %s", admin.Name, admin.UcOid) }

func formatAdmins(admins []unlistedAdmin) string {
	lines := make([]string, len(admins))
	for i, admin := range admins {
		lines[i] = formatAdmin(admin)
	}
	return strings.Join(lines, "\n")
}

// formatUnmatchedEntries gives each entry with the nearest name among those who are to be removed.
func formatUnmatchedEntries(entries []string, removed []unlistedAdmin) string {
	if len(entries) == 0 {
		return ""
	}
	var names []string
	for _, admin := range removed {
		names = append(names, admin.names()...)
	}
	lines := []string{"\n\nThese entries of allowed fit nobody:\n"}
	for _, entry := range entries {
		lines = append(lines, fmt.Sprintf("  %q.%s", entry, suggest.DidYouMean(entry, names)))
	}
	return strings.Join(lines, "\n")
}

func warnOfSpared(spared []sparedAdmin, diags *diag.Diagnostics) {
	if len(spared) == 0 {
		return
	}
	var lines []string
	for _, admin := range spared {
		lines = append(lines, formatAdmin(admin.unlistedAdmin)+": "+admin.reason)
	}
	diags.AddAttributeWarning(path.Root("allowed"), "Some administrators who are not allowed will not be removed",
		strings.Join(lines, "\n")+"\n\nAdd them to allowed, or remove them in the console.")
}

func warnOfNextApply(admins []unlistedAdmin, diags *diag.Diagnostics) {
	if admins = unmanaged(admins); len(admins) > 0 {
		diags.AddWarning("The next apply will remove administrators",
			"They are not in allowed. Add those who belong before you apply again:\n\n"+formatAdmins(admins))
	}
}
