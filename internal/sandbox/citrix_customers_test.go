package sandbox_test

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func twoCustomers(t *testing.T) (acme, globex *sandbox.Sandbox) {
	t.Helper()
	acme = apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
	return acme, acme.Customer("globex")
}

func TestCustomers_areSeparate(t *testing.T) {
	t.Parallel()
	acme, globex := twoCustomers(t)
	assert.Equal(t, "acme", acme.Env()["CITRIX_CUSTOMER_ID"])
	assert.Nil(t, acme.Customer("sandbox"))

	const header = "Citrix-CustomerId: Globex"
	status, _ := send(t, globex, "POST /administrators/$create", `{"type":"AdministratorUser","providerType":"CitrixSts","email":"a@example.com","accessType":"Full"}`, header)
	require.Equal(t, http.StatusOK, status)
	status, _ = send(t, globex, "POST /globex/subscriptions", `{"customerId":"globex","url":"http://127.0.0.1:1/a@example.com","eventType":"Domains","changeType":"*"}`)
	require.Equal(t, http.StatusOK, status)
	assert.Equal(t, []int{0, 2}, []int{acme.Requests(), globex.Writes()})

	for _, path := range []string{"/administrators", "/systemlog/records"} {
		_, body := send(t, globex, "GET "+path, "", header)
		assert.Contains(t, body, "a@example.com", path)
		status, body = send(t, acme, "GET "+path, "", "Citrix-CustomerId: acme")
		assert.Equal(t, http.StatusOK, status, path)
		assert.NotContains(t, body, "a@example.com", path)
	}
	assert.Equal(t, []int{0, 1}, []int{len(acme.Webhooks()), len(globex.Webhooks())})
}

func TestCustomers_shareTheSecretButNotTokens(t *testing.T) {
	t.Parallel()
	acme, _ := twoCustomers(t)
	form := "grant_type=client_credentials&client_id=" + sandbox.ClientID + "&client_secret=" + acme.Secrets.Citrix
	for customer, wanted := range map[string]int{"acme": http.StatusOK, "globex": http.StatusOK, "sandbox": http.StatusBadRequest} {
		status, _ := send(t, acme, "POST /cctrustoauth2/"+customer+"/tokens/clients", form, "Content-Type: application/x-www-form-urlencoded")
		assert.Equal(t, wanted, status, customer)
	}
	for _, line := range []string{"GET /administrators", "GET /globex/subscriptions", "GET /systemlog/records"} {
		status, _ := send(t, acme, line, "", "Citrix-CustomerId: globex")
		assert.Equal(t, http.StatusForbidden, status, line)
	}
}

func TestCustomers_ownServicePrincipalSignsInToNoOther(t *testing.T) {
	t.Parallel()
	acme, _ := twoCustomers(t)
	var entries map[string]map[string]string
	require.NoError(t, json.Unmarshal([]byte(acme.Env()["CITRIX_CREDENTIALS"]), &entries))
	require.Len(t, entries, 2)
	for owner, entry := range entries {
		form := "grant_type=client_credentials&client_id=" + entry["client_id"] + "&client_secret=" + entry["client_secret"]
		for customer := range entries {
			status, _ := send(t, acme, "POST /cctrustoauth2/"+customer+"/tokens/clients", form, "Content-Type: application/x-www-form-urlencoded")
			assert.Equal(t, customer == owner, status == http.StatusOK, "%s at %s", owner, customer)
		}
	}
}

func TestCustomers_acceptTheirOwnInvitationsOverHTTP(t *testing.T) {
	t.Parallel()
	acme, globex := twoCustomers(t)
	acme.AddAdministrator(sandbox.Administrator{Email: "a@example.com", Pending: true})
	globex.AddAdministrator(sandbox.Administrator{Email: "a@example.com", Pending: true})
	const accept = "POST /sandbox/invitations/accept?email=a@example.com"
	pending := func() []bool { return []bool{acme.Administrators()[1].Pending, globex.Administrators()[1].Pending} }

	status, body := send(t, acme, accept+"&customer=initech", "")
	assert.Equal(t, http.StatusNotFound, status)
	assert.Contains(t, body, "The sandbox has acme, globex.")
	send(t, acme, accept+"&customer=globex", "")
	assert.Equal(t, []bool{true, false}, pending())
	send(t, acme, accept, "")
	assert.Equal(t, []bool{false, false}, pending())
}

func TestCustomers_badIDsAreRefused(t *testing.T) {
	t.Parallel()
	for id, reason := range map[string]string{"": "is blank", " ": "is blank", "ACME": `"ACME" is given twice`, "a,b": "its own --customer", "--policies": "not a customer ID"} {
		_, err := sandbox.Start(t.Context(), sandbox.Options{Customers: []string{"acme", id}})
		assert.ErrorContains(t, err, reason)
	}
}
