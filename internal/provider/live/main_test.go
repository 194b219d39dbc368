//go:build testacc

// Package live_test is `make testacc`. It creates, updates, imports and destroys each resource in the real tenant that
// the environment names, and changes only what it created.
package live_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/settings"
)

var (
	// environment is as the run found it, before acctest.Main hid the credentials from the CLI.
	environment = map[string]string{}
	// marker distinguishes the objects that this run created from all others in the tenant.
	marker = "testacc-" + strings.ToLower(rand.Text()[:10])
	// interrupted ends at the first Ctrl-C.
	interrupted context.Context
)

func TestMain(m *testing.M) {
	for _, entry := range os.Environ() {
		name, value, _ := strings.Cut(entry, "=")
		environment[name] = value
	}
	if !settings.Citrix().InEnvironment(getenv) && !settings.PartnerCenter().InEnvironment(getenv) {
		fmt.Fprintf(os.Stderr, "make testacc needs a tenant, and the environment names none. Set the variables of one vendor, or both:\n\n%s\n\n%s\n\n"+
			"\"Testing against a tenant\" in CONTRIBUTING.md has the other variables, and shows how to try it with no account.\n",
			settingsProblem(settings.Citrix()), settingsProblem(settings.PartnerCenter()))
		os.Exit(1)
	}

	var restore func()
	interrupted, restore = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(interrupted, func() {
		restore()
		fmt.Fprintf(os.Stderr, "Finishing this step, then cleaning up. Another Ctrl-C stops at once, and may leave behind what is named %s.\n", marker)
	})
	// Ctrl-C also ends a program that the output is piped to, and the clean-up must outlive that.
	signal.Ignore(syscall.SIGPIPE)
	acctest.Main(m)
}
