package command_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestCustomerFlag_picksTheCustomer(t *testing.T) {
	t.Parallel()
	acme := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
	citrixOnly := slices.DeleteFunc(acme.Environ(nil), func(entry string) bool { return !strings.HasPrefix(entry, "CITRIX_") })
	for _, name := range []string{"doctor", "log"} {
		code, _, stderr := run(t, citrixOnly, name, "--customer", "globex")
		assert.Zero(t, code, stderr)
		code, _, _ = run(t, citrixOnly, name, "--customer", "acme,globex")
		assert.Equal(t, 2, code, name)
	}
	assert.Zero(t, acme.Requests())
}

func TestDoctor_namesNoCustomerOfTheCredentials(t *testing.T) {
	t.Parallel()
	box := apitest.Start(t, sandbox.Options{Customers: []string{"acme"}})
	for _, entries := range []string{`{"globex": {}}`, `{"acme": 1}`, `{"acme": {"client_id": "a", "client_secret": "wrong"}}`} {
		code, stdout, _ := run(t, []string{"CITRIX_API_URL=" + box.URL, "CITRIX_WEBHOOKS_URL=" + box.URL, "CITRIX_CREDENTIALS=" + entries}, "doctor", "--json", "--customer", "acme")
		assert.Equal(t, 1, code)
		assert.Contains(t, stdout, "entry for the customer in CITRIX_CREDENTIALS")
		assert.NotRegexp(t, "acme|globex", stdout)
	}
}
