package command

import (
	"context"
	"fmt"
	"strings"

	"github.com/mitchellh/go-wordwrap"
	"github.com/urfave/cli/v3"
)

// helpTemplate replaces the library's layout, which does not wrap a flag's help.
const helpTemplate = "{{.Description}}"

func rootHelp(declarations []declaration) string {
	help := "A Terraform and OpenTofu provider for Citrix Cloud and Microsoft Partner Center.\n" +
		"Terraform starts it by itself. By hand, run " + program + " with:\n\n"
	for _, d := range declarations {
		help += helpEntry(d.name, d.summary)
	}
	return help + helpEntry("completion", completionSummary) + helpEntry("--version", "print the version") +
		helpEntry("-debug", "serve the provider for a debugger") + "\nEach command has its own --help.\n"
}

func commandHelp(d declaration) string {
	var flags string
	for _, f := range d.flags {
		flags += helpEntry("--"+f.name+" "+f.value, f.help)
	}
	return strings.Replace(strings.TrimPrefix(d.help, "\n"), "{flags}\n", flags, 1)
}

// helpEntry lays out a term and its text in two columns. A long term has a line to itself.
func helpEntry(term, text string) string {
	const termWidth, textWidth = 23, 55
	newLine := "\n" + strings.Repeat(" ", termWidth+2)
	if len(term) >= termWidth {
		term += newLine
	}
	return fmt.Sprintf("  %-*s%s\n", termWidth, term, strings.ReplaceAll(wordwrap.WrapString(text, textWidth), "\n", newLine))
}

// printHelp answers a --help that is followed by a word that names no command.
func printHelp(_ context.Context, command *cli.Command, _ string) {
	fmt.Fprint(command.Writer, command.Description)
}
