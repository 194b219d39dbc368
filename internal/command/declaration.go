package command

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"
)

// declaration is one command.
type declaration struct {
	// summary is a line in the list of commands. help has {flags} where the list of flags goes.
	name, summary, help string
	flags               []*flag
	// arguments receives what follows the flags. Where it is nil, nothing may.
	arguments *[]string
	// warnings receives the warnings about flags, for a command that has a log. Where it is nil, they are printed.
	warnings *[]string
	// run is called once the flags have filled the options.
	run func(context.Context) error
}

func (d declaration) build() *cli.Command {
	command := &cli.Command{
		Name: d.name, Usage: d.summary, Description: commandHelp(d), CustomHelpTemplate: helpTemplate,
		HideHelpCommand: true, CommandNotFound: printHelp, OnUsageError: asUsageError, Action: d.action,
		StopOnNthArg: new(1), // the flags of sandbox's program are not ours
	}
	for _, f := range d.flags {
		command.Flags = append(command.Flags, &cli.GenericFlag{Name: f.name, Usage: f.help, Value: f})
	}
	return command
}

func (d declaration) action(ctx context.Context, command *cli.Command) error {
	typed, arguments := command.Root().Args().Tail(), command.Args().Slice()
	flagCount := len(typed) - len(arguments)
	if !slices.Equal(typed[flagCount:], arguments) {
		flagCount-- // the parser has dropped a -- from among the arguments, as in: sandbox git -- file
	}
	switch {
	case d.arguments != nil:
		*d.arguments = typed[flagCount:]
	case len(arguments) > 0:
		return usageErrorf("it takes only flags, and %q is none. Put quotes around a value that has spaces or *", arguments[0])
	}

	for _, f := range d.flags {
		warnings, err := f.apply(typed[:flagCount])
		switch {
		case err != nil:
			return usageError{err}
		case d.warnings != nil:
			*d.warnings = append(*d.warnings, warnings...)
		case len(warnings) > 0:
			fmt.Fprintf(command.ErrWriter, "%s: warning: %s\n", d.name, strings.Join(warnings, ". "))
		}
	}
	return d.run(ctx)
}

func asUsageError(_ context.Context, _ *cli.Command, err error, _ bool) error { return usageError{err} }
