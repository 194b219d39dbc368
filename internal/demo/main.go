// Command demo shows the provider at work. `make demo` runs it under the
// sandbox command, whose variables it reads.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"

	"terraform-provider-subscriptions/internal/api/rest"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run() error {
	if len(os.Args) != 3 || !rest.IsLoopback(sandboxURL()) || os.Getenv("PARTNER_CENTER_API_URL") != sandboxURL() {
		return errors.New("this runs against the sandbox only; start it with `make demo`")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	scratch, err := os.MkdirTemp("", "subscriptions-demo")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	s := workspace{cli: os.Args[1], binary: os.Args[2], scratch: scratch}

	if err := s.install(); err != nil {
		return err
	}
	if err := s.openExample(ctx, "quickstart"); err != nil {
		return err
	}
	teams := newTeams()
	listen, err := s.receiveEvents(ctx, teams)
	if listen != nil {
		defer func() {
			_ = listen.Process.Kill()
			_ = listen.Wait()
		}()
	}
	if err != nil {
		return err
	}

	return runSteps(ctx,
		step{"Apply examples/quickstart to the sandbox, which simulates both vendors", s.terraform(outcome, 0, "apply", "-auto-approve")},
		step{"An invoice is ready, and someone signs in. listen gives each team its own", s.raiseEvents(teams)},
		step{"A colleague makes three changes behind Terraform's back", changeByHand},
		step{"The next plan catches all three", s.terraform(changes(3), 2, "plan", "-detailed-exitcode")},
		step{"Apply repairs them, and the plan is empty again", inTurn(
			s.terraform(outcome, 0, "apply", "-auto-approve"), s.terraform(outcome, 0, "plan", "-detailed-exitcode"))},
		step{"Destroy", s.terraform(outcome, 0, "destroy", "-auto-approve")},
		step{"What to do next", showNextSteps},
	)
}

func showNextSteps(context.Context) error {
	show(
		"Install the provider:      make install",
		"Check your real tenant:    terraform-provider-subscriptions doctor",
		"Import what it has:        docs/guides/adopting.md",
	)
	return nil
}

// sandboxURL serves both vendors.
func sandboxURL() string { return os.Getenv("CITRIX_API_URL") }
