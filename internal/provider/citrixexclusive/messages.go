package citrixexclusive

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/suggest"
	"terraform-provider-subscriptions/internal/textfile"
)

func formatStranger(s admin.Stranger) string {
	return fmt.Sprintf("  %s, %s", textfile.OneLine(s.Label()), s.ID())
}

func formatStrangers(strangers []admin.Stranger) string {
	lines := make([]string, len(strangers))
	for i, stranger := range strangers {
		lines[i] = formatStranger(stranger)
	}
	return strings.Join(lines, "\n")
}

// formatUnmatchedEntries gives each entry with the nearest name among those who are to be removed.
func formatUnmatchedEntries(entries []string, removed []admin.Stranger) string {
	if len(entries) == 0 {
		return ""
	}
	var identifiers []string
	for _, stranger := range removed {
		identifiers = append(identifiers, stranger.Identifiers()...)
	}
	lines := []string{"\n\nThese entries of allowed fit nobody:\n"}
	for _, entry := range entries {
		lines = append(lines, fmt.Sprintf("  %q.%s", entry, suggest.DidYouMean(entry, identifiers)))
	}
	return strings.Join(lines, "\n")
}

// describeStranger gives a stranger with their access, and what the log shows of them.
func (o operation) describeStranger(ctx context.Context, stranger admin.Stranger, note string) string {
	line := formatStranger(stranger) + note
	customer := o.Administrators.Client
	if customer == nil {
		return line
	}
	line += "\n    "
	if match, _ := customer.MatchInCachedList(ctx, admin.Person{UcOid: stranger.UcOid, UserID: stranger.UserID}); match.Found() {
		line += textfile.OneLine(match.AccessType) + " access. "
	}
	return line + o.LogHint(ctx, stranger.Person)
}

func (o operation) describeStrangers(ctx context.Context, strangers []admin.Stranger) string {
	lines := make([]string, len(strangers))
	for i, stranger := range strangers {
		lines[i] = o.describeStranger(ctx, stranger, "")
	}
	return strings.Join(lines, "\n")
}

func (o operation) warnOfSpared(ctx context.Context, spared []admin.Spared) {
	if len(spared) == 0 {
		return
	}
	var lines []string
	for _, one := range spared {
		lines = append(lines, o.describeStranger(ctx, one.Stranger, ": "+one.Reason))
	}
	o.diags.AddAttributeWarning(path.Root("allowed"), "Some administrators who are not allowed will not be removed",
		strings.Join(lines, "\n")+"\n\nAdd them to allowed, or remove them in the console.")
}

func warnOfNextApply(strangers []admin.Stranger, diags *diag.Diagnostics) {
	if strangers = admin.Unmanaged(strangers); len(strangers) > 0 {
		diags.AddWarning("The next apply will remove administrators",
			"They are not in allowed. Add those who belong, and plan again:\n\n"+formatStrangers(strangers))
	}
}
