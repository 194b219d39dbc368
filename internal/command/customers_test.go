package command_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestAllCustomers_takesOrNamesTheCustomerWithoutAnEntry(t *testing.T) {
	t.Parallel()
	for line, isTaken := range map[string]bool{
		"review --all-customers":                      true,
		"log --all-customers":                         false,
		"doctor --all-customers":                      false,
		"export --all-customers DIR":                  false,
		"sandbox --copy --all-customers -- /bin/true": false,
	} {
		north := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
		environ := append(north.Environ(nil), `CITRIX_CREDENTIALS={"south": {}}`)
		_, _, stderr := run(t, environ, strings.Fields(strings.Replace(line, "DIR", t.TempDir(), 1))...)
		assert.Equal(t, isTaken, north.Requests(sandbox.ListAdministrators, sandbox.ReadLog) > 0, line)
		assert.Equal(t, !isTaken, strings.Contains(stderr, `warning: --all-customers leaves out "north"`), line)
	}
}

func TestDefaultCustomer_reviewAndOffboardWarnThatThereAreOthers(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		line, entries string
		warns         bool
	}{
		{"offboard --person kim@example.com", `{"north": {}, "south": {}}`, true},
		{"review --person kim@example.com --absent", `{"south": {}}`, true},
		{"offboard --person kim@example.com --customer north", `{"north": {}, "south": {}}`, false},
		{"review", `{"NORTH": {}}`, false},
		{"log", `{"north": {}, "south": {}}`, false},
	} {
		north := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
		_, _, stderr := run(t, append(north.Environ(nil), "CITRIX_CREDENTIALS="+test.entries), strings.Fields(test.line)...)
		assert.Equal(t, test.warns, strings.Contains(stderr, `warning: this takes only "north"`), test.line)
	}
}

func TestExport_saysHowToGoOnWithoutACustomerThatFails(t *testing.T) {
	t.Parallel()
	north := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
	environ := append(north.Environ(nil), `CITRIX_CREDENTIALS={"north": {}, "south": {"client_id": "id", "client_secret": "wrong"}}`)
	const wayOn = "name them with --customer"
	_, _, stderr := run(t, environ, "export", "--all-customers", t.TempDir())
	assert.Contains(t, stderr, wayOn)
	_, _, stderr = run(t, environ, "export", "--customer", "south", t.TempDir())
	assert.Contains(t, stderr, "Nothing was written.")
	assert.NotContains(t, stderr, wayOn)
}

func TestInterrupt_isNoFaultOfTheNetwork(t *testing.T) {
	t.Parallel()
	for _, line := range []string{"export DIR", "export --all-customers DIR", "review", "log --all-customers", "doctor --all-customers", "sandbox --copy"} {
		box := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
		ctx, interrupt := context.WithCancel(t.Context())
		box.Inject(sandbox.Fault{On: sandbox.CitrixSignIn, First: interrupt, Reply: sandbox.Hang})
		var stdout, stderr strings.Builder
		code := command.Run(ctx, strings.Fields(strings.Replace(line, "DIR", t.TempDir(), 1)), command.Process{Environ: box.Environ(nil), Stdout: &stdout, Stderr: &stderr})
		interrupt()
		assert.NotZero(t, code, line)
		assert.Contains(t, stderr.String(), "interrupted", line)
		assert.NotContains(t, stdout.String()+stderr.String(), "network", line)
	}
}
