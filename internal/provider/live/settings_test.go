//go:build testacc

package live_test

import (
	"strings"
	"testing"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/settings"
)

func getenv(name string) string { return environment[name] }

// variableOrSkip returns a TESTACC_ variable, or skips the test and says what to set it to.
func variableOrSkip(t *testing.T, name, meaning string) string {
	t.Helper()
	value := strings.TrimSpace(getenv(name))
	if value == "" {
		t.Skipf("Set %s to %s.", name, meaning)
	}
	return value
}

// settingsProblem says what is wrong with a vendor's settings. These tests have no provider block.
func settingsProblem[C any](vendor settings.Vendor[C]) string {
	_, _, problem := vendor.Client(nil, getenv, rest.Options{})
	lines := []string{vendor.Title + ":"}
	for _, mistake := range problem.Invalid {
		lines = append(lines, diagnose.Wording().Mistake(mistake))
	}
	for _, missing := range problem.Missing {
		lines = append(lines, diagnose.Wording().Missing(missing))
	}
	return strings.Join(lines, "\n  ")
}

// connect returns a new client, which remembers no earlier list. A vendor with
// no settings skips the test, and one with wrong settings fails it.
func connect[C any](t *testing.T, vendor settings.Vendor[C]) *C {
	t.Helper()
	if !vendor.InEnvironment(getenv) {
		t.Skipf("Set the variables of %s", settingsProblem(vendor))
	}
	options := rest.Options{UserAgent: "terraform-provider-subscriptions/testacc", MaxRetries: 5, Timeout: time.Minute, Clock: rest.SystemClock{}}
	client, _, problem := vendor.Client(nil, getenv, options)
	if problem != nil {
		t.Fatalf("Correct or complete the variables of %s", settingsProblem(vendor))
	}
	return client
}
