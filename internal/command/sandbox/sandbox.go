// Package sandbox is the sandbox command. It copies real customers and their state, or reads the files of policies and
// administrators, starts the sandbox, and either runs the user's command against it or serves until stopped.
//
// It is separate from internal/sandbox because it uses the API clients. The sandbox checks those clients, so it shares
// no code with them.
package sandbox

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/settings"
)

// PowerShellCommand starts a PowerShell that has the sandbox's variables. A profile could set real credentials again.
const PowerShellCommand = "terraform-provider-subscriptions sandbox -- pwsh -NoProfile"

// Options are the command's flags and environment.
type Options struct {
	Addr      string
	Customers []string
	// PoliciesFile and AdministratorsFile are nil without their flags. An empty path is an error.
	PoliciesFile, AdministratorsFile *string
	// Copy serves copies of the Customers, or of AllCustomers, which are read through Source.
	Copy, AllCustomers bool
	Source             customers.Options
	// StateFile is the state to copy into Dir, which is the current folder by default.
	StateFile, Dir string
	// Command is the program to run and its arguments. Without one, Run serves until it is stopped.
	Command []string

	Environ        []string
	Getenv         func(string) string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Run returns the exit code of the user's command, or 0 if there is no command.
func Run(ctx context.Context, options Options) (exitCode int, err error) {
	start := startWithFiles
	if options.Copy {
		start = startRehearsal
	}
	box, err := start(ctx, options)
	if err != nil {
		return 0, err
	}
	defer box.Close()
	if len(options.Command) > 0 {
		environ := box.Environ(options.Environ)
		if options.Copy && storesNothing(options.Command) {
			environ = append(environ, settings.StoresNothingVariable+"=1")
		}
		return runCommand(ctx, environ, options)
	}

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	variables := box.Env()
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		fmt.Fprintf(options.Stdout, "export %s=%s\n", name, quoteForShell(variables[name]))
	}
	fmt.Fprintf(options.Stderr, "The sandbox is serving at %s. Paste the lines above into another shell; Ctrl-C stops it.\n", box.URL)
	fmt.Fprintf(options.Stderr, "For PowerShell, stop it and run: %s\n", PowerShellCommand)
	<-ctx.Done()
	return 0, nil
}

func startWithFiles(ctx context.Context, options Options) (_ *sandbox.Sandbox, err error) {
	boxOptions := sandbox.Options{Addr: options.Addr, Customers: options.Customers}
	if options.PoliciesFile != nil {
		if boxOptions.Policies, err = ReadPolicies(*options.PoliciesFile); err != nil {
			return nil, advice.After(fmt.Errorf("cannot use --policies: %w", err), "To make the file, apply this to your real tenant:\n"+PoliciesRecipe)
		}
	}
	if options.AdministratorsFile != nil {
		customer, err := ReadAdministrators(*options.AdministratorsFile, boxOptions.Policies)
		if err != nil {
			return nil, advice.After(fmt.Errorf("cannot use --administrators: %w", err), "Use --copy, which needs no file, or apply this to your real tenant, in a folder of its own:\n"+administratorsRecipe)
		}
		boxOptions.Copies = []sandbox.Copy{*customer}
	}
	return sandbox.Start(ctx, boxOptions)
}

// runCommand runs the user's command and waits for it to exit, even after a signal, because the command still needs
// the sandbox while it shuts down.
func runCommand(ctx context.Context, environ []string, options Options) (exitCode int, err error) {
	// Catch Ctrl-C, but do not pass it on. The terminal already sends it to the command, and a second interrupt makes
	// Terraform exit without saving its state.
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
	defer stop()

	command := exec.CommandContext(ctx, options.Command[0], options.Command[1:]...) //nolint:gosec // running the user's command is the point
	command.Env, command.Stdin, command.Stdout, command.Stderr = environ, options.Stdin, options.Stdout, options.Stderr
	command.Dir = options.Dir
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }

	err = command.Run()
	if command.ProcessState == nil {
		return 0, fmt.Errorf("cannot run %s: %w", options.Command[0], err)
	}
	if status, ok := command.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal()), nil // as a shell reports it
	}
	return command.ProcessState.ExitCode(), nil
}

// quoteForShell quotes the JSON among the sandbox's variables, which holds no single quote. The others need no quotes.
func quoteForShell(value string) string {
	if strings.HasPrefix(value, "{") {
		return "'" + value + "'"
	}
	return value
}
