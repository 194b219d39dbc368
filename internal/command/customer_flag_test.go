package command_test

import (
	"net/http"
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

func TestDoctor_findsTheCustomerWhoseSecretHasExpired(t *testing.T) {
	t.Parallel()
	box := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex", "initech"}})
	box.Customer("globex").Inject(sandbox.Fault{On: sandbox.CitrixSignIn, Times: sandbox.Always, Reply: sandbox.Answer(http.StatusBadRequest, `{"error": "invalid_client"}`)})
	citrixOnly := slices.DeleteFunc(box.Environ(nil), func(entry string) bool { return !strings.HasPrefix(entry, "CITRIX_") })

	code, stdout, stderr := run(t, citrixOnly, "doctor", "--all-customers")
	assert.Equal(t, 1, code)
	assert.Regexp(t, `Customer 2\nfailed +citrix.sign_in .*has not expired`, stdout)
	assert.Contains(t, stdout, "1 failed (version")
	assert.Contains(t, stdout, "A check has failed for customer 2.")
	assert.NotRegexp(t, "acme|globex|initech", stdout)
	assert.Equal(t, "Customer 1 is acme.\nCustomer 2 is globex, and a check has failed.\nCustomer 3 is initech.\n", stderr)

	code, stdout, stderr = run(t, citrixOnly, "doctor", "--json", "--customer", "initech", "--customer", "acme")
	assert.Zero(t, code, stderr)
	assert.Contains(t, stdout, `"customer": 2`)
	assert.NotRegexp(t, "acme|globex|initech", stdout)

	code, _, stderr = run(t, citrixOnly, "doctor", "--all-customers", "--webhook", "https://hooks.example.com")
	assert.Equal(t, 1, code)
	assert.Contains(t, stderr, "takes one customer")
	assert.Zero(t, box.Writes())
}
