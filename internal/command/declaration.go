package command

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

// declaration is one command.
type declaration struct {
	// summary is a line in the list of commands. help has {flags} where the list of flags goes.
	name, summary, help string
	flags               []*flag
	// arguments, if set, receives all that follows the flags, which is another program's command line.
	arguments *[]string
	// operand, if set, receives the one argument, which flags may precede and follow. operandChoices, if set, returns
	// the values that Tab offers for it, each as VALUE:HELP.
	operand        *string
	operandChoices func() []string
	// variables, if set, returns those that the command reads with these options, for settings.CheckVariables.
	variables func() []string
	// unusedFlags, if set, returns the flags that would have no effect with these options, and the reason.
	unusedFlags func() (names []string, reason string)
	// warnings receives the warnings about flags and variables, for a command that has a log. Where it is nil, they
	// are printed.
	warnings *[]string
	// run is called once the flags have filled the options.
	run func(context.Context) error
}

func (d declaration) build(process Process) *cli.Command {
	command := &cli.Command{
		Name: d.name, Usage: d.summary, Description: commandHelp(d), CustomHelpTemplate: helpTemplate,
		HideHelpCommand: true, CommandNotFound: printHelp, OnUsageError: asUsageError,
		Action: func(ctx context.Context, command *cli.Command) error { return d.action(ctx, command, process) }, ShellComplete: d.complete,
	}
	if d.operand == nil {
		command.StopOnNthArg = new(1) // the flags of sandbox's program are not ours
	}
	for _, f := range d.flags {
		command.Flags = append(command.Flags, &cli.GenericFlag{Name: f.name, Usage: f.help, Value: f})
	}
	return command
}

func (d declaration) action(ctx context.Context, command *cli.Command, process Process) error {
	typed, arguments := command.Root().Args().Tail(), command.Args().Slice()
	flagCount := len(typed) - len(arguments)
	if d.operand != nil {
		flagCount = len(typed)
	} else if !slices.Equal(typed[flagCount:], arguments) {
		flagCount-- // the parser has dropped a -- from among the arguments, as in: sandbox git -- file
	}
	d.warn(process, d.swallowedFlagWarnings(typed[:flagCount])...)
	switch {
	case d.arguments != nil:
		*d.arguments = typed[flagCount:]
	case d.operand != nil && len(arguments) > 1:
		return usageErrorf("it takes one argument, and %q is a second. Put quotes around a value that has spaces or *", arguments[1])
	case d.operand != nil:
		*d.operand = command.Args().First()
	case len(arguments) > 0:
		return usageErrorf("it takes only flags, and %q is none. Put quotes around a value that has spaces or *", arguments[0])
	}

	for _, f := range d.flags {
		warnings, err := f.apply(typed[:flagCount])
		if err != nil {
			return usageError{err}
		}
		d.warn(process, warnings...)
	}
	d.warn(process, d.unusedFlagWarnings()...)
	d.warn(process, d.variableWarnings(process)...)
	return d.run(ctx)
}

// complete offers the operand's choices where it is due, and otherwise the flags.
func (d declaration) complete(ctx context.Context, command *cli.Command) {
	typed := command.Root().Args().Tail()
	awaitsValue := false
	if len(typed) > 0 {
		f := d.flagIn(typed[len(typed)-1])
		awaitsValue = f != nil && !f.IsBoolFlag()
	}
	if d.operandChoices == nil || command.Args().Present() || awaitsValue {
		cli.DefaultCompleteWithFlags(ctx, command)
		return
	}
	fmt.Fprintln(command.Root().Writer, strings.Join(d.operandChoices(), "\n"))
}

func (d declaration) warn(process Process, warnings ...string) {
	if d.warnings != nil {
		*d.warnings = append(*d.warnings, warnings...)
		return
	}
	for _, warning := range warnings {
		fmt.Fprintf(process.Stderr, "%s: warning: %s\n", d.name, warning)
	}
}

// swallowedFlagWarnings finds a flag that has taken the next flag as its value, as in --actor $UNSET --json. A value
// that is meant so can be written after an equals sign.
func (d declaration) swallowedFlagWarnings(typed []string) (warnings []string) {
	for i := 0; i+1 < len(typed); i++ {
		f := d.flagIn(typed[i])
		if f == nil || f.IsBoolFlag() || strings.Contains(typed[i], "=") {
			continue
		}
		if i++; d.flagIn(typed[i]) != nil {
			warnings = append(warnings, fmt.Sprintf("--%s has no value of its own, so it took --%s as its value. Give it one, or leave it out", f.name, d.flagIn(typed[i]).name))
		}
	}
	return warnings
}

// flagIn returns the flag that an argument names, or nil.
func (d declaration) flagIn(argument string) *flag {
	name, _, _ := strings.Cut(argument, "=")
	for _, f := range d.flags {
		if name == "--"+f.name || name == "-"+f.name {
			return f
		}
	}
	return nil
}

func (d declaration) unusedFlagWarnings() (warnings []string) {
	if d.unusedFlags == nil {
		return nil
	}
	names, reason := d.unusedFlags()
	for _, f := range d.flags {
		if len(f.given) > 0 && slices.Contains(names, f.name) {
			warnings = append(warnings, fmt.Sprintf("--%s has no effect, as %s", f.name, reason))
		}
	}
	return warnings
}

func (d declaration) variableWarnings(process Process) (warnings []string) {
	if d.variables != nil {
		for _, warning := range settings.CheckVariables(process.Environ, d.variables(), process.getenv) {
			warnings = append(warnings, advice.Join(warning.Summary, warning.Detail))
		}
	}
	for _, fault := range rest.CheckEnvironment(process.getenv) {
		warnings = append(warnings, fault.Error())
	}
	return warnings
}

func asUsageError(_ context.Context, _ *cli.Command, err error, _ bool) error { return usageError{err} }
