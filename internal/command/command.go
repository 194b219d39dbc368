// Package command owns the flags, help and exit codes of the binary's commands. Each command is one declaration, in
// a file of its name. Its flags fill an options value, which a plain function in the package of that name runs.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"
)

const program = "terraform-provider-subscriptions"

// The exit codes besides 0.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// Process holds the version, environment and standard streams that a command runs with. Tests supply their own.
type Process struct {
	Version        string
	Environ        []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// usageError is a mistake on the command line.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// exitCode is an error that only sets the exit code. Its cause has already been printed.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit status %d", int(c)) }

// Run runs the command in args until it is done or the context ends, and returns the exit code.
func Run(ctx context.Context, args []string, process Process) int {
	if len(args) > 0 && slices.Contains([]string{"version", "-version", "--version"}, args[0]) {
		fmt.Fprintln(process.Stdout, program, process.Version)
		return 0
	}
	root := newRoot(process,
		declareDoctor(process), declareLog(process), declareExport(process), declareReview(process), declareOffboard(process),
		declareSandbox(process), declareListen(process), declareTrigger(process))
	err := root.Run(ctx, append([]string{program}, args...))
	if code, ok := errors.AsType[exitCode](err); ok || err == nil {
		return int(code)
	}
	fmt.Fprintf(process.Stderr, "%s: %v\n", args[0], err)
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(process.Stderr, "See %s %s --help.\n", program, args[0])
		return exitUsage
	}
	return exitFailure
}

func newRoot(process Process, declarations ...declaration) *cli.Command {
	root := &cli.Command{
		Name: program, Writer: process.Stdout, ErrWriter: process.Stderr,
		Description: rootHelp(declarations), CustomRootCommandHelpTemplate: helpTemplate, CommandNotFound: printHelp,
		EnableShellCompletion: true, ConfigureShellCompletionCommand: configureCompletion,
		ExitErrHandler: func(context.Context, *cli.Command, error) {}, // the default calls os.Exit
	}
	for _, d := range declarations {
		root.Commands = append(root.Commands, d.build(process))
	}
	root.Action = func(context.Context, *cli.Command) error {
		if root.Args().Present() {
			fmt.Fprintf(process.Stderr, "There is no command %q.\n\n", root.Args().First())
		}
		fmt.Fprint(process.Stderr, root.Description)
		return exitCode(exitUsage)
	}
	root.OnUsageError = func(ctx context.Context, _ *cli.Command, err error, _ bool) error {
		fmt.Fprintf(process.Stderr, "%v\n\n", err)
		return root.Action(ctx, root)
	}
	return root
}

func (p Process) getenv(name string) string {
	value, _ := p.lookupEnv(name)
	return value
}

func (p Process) lookupEnv(name string) (value string, isSet bool) {
	for _, entry := range slices.Backward(p.Environ) {
		if key, value, _ := strings.Cut(entry, "="); key == name {
			return value, true
		}
	}
	return "", false
}
