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
	if len(os.Args) != 3 || !rest.Loopback(sandboxURL()) || os.Getenv("PARTNER_CENTER_API_URL") != sandboxURL() {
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
	if err := s.drift(ctx); err != nil {
		return err
	}
	if err := s.receiveEvents(ctx); err != nil {
		return err
	}
	fmt.Println("\nThe demo is over, and has left nothing behind.")
	return nil
}

// sandboxURL serves both vendors.
func sandboxURL() string { return os.Getenv("CITRIX_API_URL") }
