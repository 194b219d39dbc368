// Package command owns the flags, help and exit codes of the binary's commands.
package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

const program = "terraform-provider-subscriptions"

const usage = `A Terraform and OpenTofu provider for Citrix Cloud and Microsoft Partner Center.
Terraform starts it by itself. By hand, it has these commands:

  ` + program + ` doctor      check a real tenant against what the provider assumes
  ` + program + ` log         print Citrix Cloud's system log as JSON lines
  ` + program + ` sandbox     run a stand-in for both vendors
  ` + program + ` listen      receive webhooks, and write them as CloudEvents
  ` + program + ` --version   print the version
  ` + program + ` -debug      serve the provider for a debugger

Each command has its own --help.
`

// The exit codes besides 0.
const (
	exitFailure = 1
	exitUsage   = 2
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
	if len(args) == 0 {
		fmt.Fprint(process.Stderr, usage)
		return exitUsage
	}

	var err error
	switch args[0] {
	case "doctor":
		err = runDoctor(ctx, args[1:], process)
	case "log":
		err = runLog(ctx, args[1:], process)
	case "sandbox":
		err = runSandbox(ctx, args[1:], process)
	case "listen":
		err = runListen(ctx, args[1:], process)
	case "version", "-version", "--version":
		fmt.Fprintln(process.Stdout, program, process.Version)
	case "help", "-h", "-help", "--help":
		fmt.Fprint(process.Stdout, usage)
	default:
		fmt.Fprintf(process.Stderr, "There is no command %q.\n\n%s", args[0], usage)
		return exitUsage
	}

	if err == nil || errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if code, ok := errors.AsType[exitCode](err); ok {
		return int(code)
	}
	fmt.Fprintf(process.Stderr, "%s: %v\n", args[0], err)
	if errors.As(err, new(usageError)) {
		fmt.Fprintf(process.Stderr, "See %s %s --help.\n", program, args[0])
		return exitUsage
	}
	return exitFailure
}

// parse parses a command's flags. For --help it prints the help, and returns flag.ErrHelp.
func (p Process) parse(flags *flag.FlagSet, args []string, help string) error {
	flags.SetOutput(io.Discard)
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Fprint(p.Stdout, strings.TrimPrefix(help, "\n"))
	} else if err != nil {
		err = usageError{err}
	}
	return err
}

func (p Process) getenv(name string) string {
	for _, entry := range slices.Backward(p.Environ) {
		if key, value, _ := strings.Cut(entry, "="); key == name {
			return value
		}
	}
	return ""
}
