package sandbox_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// send makes a well-formed request, but for the headers given as "Name: value".
func send(tb testing.TB, box *sandbox.Sandbox, line, body string, headers ...string) (int, string) {
	tb.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(tb.Context(), method, box.URL+path, strings.NewReader(body))
	require.NoError(tb, err)
	authorization := "CWSAuth bearer=" + box.CitrixToken()
	if strings.HasPrefix(path, "/webhooks") {
		authorization = "Bearer " + box.PartnerCenterToken()
	}
	for _, header := range append([]string{"Authorization: " + authorization, "Citrix-CustomerId: sandbox", "Accept: application/json", "Content-Type: application/json"}, headers...) {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}

	response, err := http.DefaultClient.Do(request)
	require.NoError(tb, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	require.NoError(tb, err)
	return response.StatusCode, string(content)
}

func TestSandbox_refusesWhatTheServicesRefuse(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	form := "grant_type=client_credentials&client_id=" + sandbox.ClientID + "&client_secret=" + box.Secrets.Citrix
	const invite = `{"type":"AdministratorUser","providerType":"CitrixSts","email":"a@example.com",`

	for _, c := range []struct {
		line, body, header string
		status             int
	}{
		{"POST /cctrustoauth2/sandbox/tokens/clients", form, "Content-Type: application/x-www-form-urlencoded", 200},
		{"POST /cctrustoauth2/sandbox/tokens/clients", form, "Content-Type: application/x-www-form-urlencoded; charset=utf-8", 415},
		{"POST /cctrustoauth2/other/tokens/clients", form, "Content-Type: application/x-www-form-urlencoded", 400},
		{"GET /administrators", "", "", 200},
		{"GET /administrators", "", "Authorization: Bearer " + box.CitrixToken(), 401},
		{"GET /administrators", "", "Authorization: CWSAuth bearer=" + box.PartnerCenterToken(), 401},
		{"GET /administrators", "", "Citrix-CustomerId: ", 400},
		{"GET /administrators", "", "Citrix-CustomerId: other", 403},
		{"GET /administrators", "", "Accept: */*", 406},
		{"GET /administrators?requestContinuation=+RID", "", "", 400},
		{"POST /administrators/$create", invite + `"accessType":"Full","policies":[]}`, "", 400},
		{"POST /administrators/$create", invite + `"accessType":"Full","role":"x"}`, "", 400},
		{"POST /administrators/$create", invite + `"accessType":"Custom","policies":[{"name":"x","serviceName":"Platform","checkable":{}}]}`, "", 400},
		{"POST /administrators/$create", invite + `"accessType":"Full"}`, "", 200},
		{"POST /administrators/$create", invite + `"accessType":"Full"}`, "", 409},
		{"GET /administrators/a@example.com/access", "", "", 404},
		{"POST /sandbox/subscriptions", `{"customerId":"other","url":"https://example.com","eventType":"*","changeType":"*"}`, "", 400},
		{"DELETE /sandbox/subscriptions/none", "", "", 404},
		{"GET /systemlog/records?limit=201", "", "", 400},
		{"GET /systemlog/records?StartDateTime=2026-03-01T00:00:00.5Z", "", "", 200},
		{"GET /systemlog/records?StartDateTime=2026-03-01&EndDateTime=2026-03-02T00:00:00.000Z", "", "", 200},
		{"GET /systemlog/records?StartDateTime=03/01/2026", "", "", 400},
		{"GET /systemlog/records?StartDateTime=2026-03-02T00:00:00Z&EndDateTime=2026-03-01T00:00:00Z", "", "", 400},
		{"GET /webhooks/v1/registration", "", "Authorization: Bearer " + box.CitrixToken(), 401},
		{"PUT /webhooks/v1/registration", `{"WebhookUrl":"https://example.com","WebhookEvents":["test-created"]}`, "", 404},
		{"POST /webhooks/v1/registration", `{"WebhookUrl":"https://example.com","WebhookEvents":[]}`, "", 400},
		{"POST /webhooks/v1/registration", `{"WebhookUrl":"https://example.com","WebhookEvents":["none"]}`, "", 400},
		{"POST /webhooks/v1/registration", `{"WebhookUrl":"https://example.com","WebhookEvents":["test-created"]}`, "", 200},
		{"POST /webhooks/v1/registration", `{"WebhookUrl":"https://example.com","WebhookEvents":["test-created"]}`, "", 409},
		{"DELETE /webhooks/v1/registration", "", "", 405},
	} {
		status, body := send(t, box, c.line, c.body, strings.FieldsFunc(c.header, func(r rune) bool { return r == '\n' })...)
		assert.Equal(t, c.status, status, "%s %s %s: %s", c.line, c.header, c.body, body)
	}
}

func TestSandbox_tokensLastAnHour(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	header := "Authorization: CwsAuth Bearer=" + box.CitrixToken()
	for _, wanted := range []int{http.StatusOK, http.StatusOK, http.StatusUnauthorized} {
		status, _ := send(t, box, "GET /administrators", "", header)
		assert.Equal(t, wanted, status)
		box.Clock.Skip(31 * time.Minute)
	}
}

func TestSandbox_acceptsAnInvitationOverHTTPAndLogsIt(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddAdministrator(sandbox.Administrator{Email: "a+b@example.com", Pending: true})
	for _, wanted := range []int{http.StatusNoContent, http.StatusNotFound} {
		status, _ := send(t, box, "POST /sandbox/invitations/accept?email=a+b@example.com", "")
		assert.Equal(t, wanted, status)
	}

	row, _ := box.Administrator("a+b@example.com")
	assert.NotEmpty(t, row.UserID)
	_, log := send(t, box, "GET /systemlog/records", "")
	assert.Contains(t, log, `"EventType":"platform/administrator/create"`)
}

func TestSandbox_changesTheEncodingWhenAsked(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{OtherKeyCase: true, ByteOrderMark: true})
	_, body := send(t, box, "GET /administrators", "")
	assert.Regexp(t, "^\ufeff\\{\"ContinuationToken\":null,\"Items\":\\[\\{\"AccessType\"", body)

	box.Set(func(b *sandbox.Behaviour) { b.GzipCitrix = true })
	_, body = send(t, box, "GET /administrators", "", "Accept-Encoding: gzip")
	assert.True(t, strings.HasPrefix(body, "\x1f\x8b"))
}

func TestSandbox_refusesARequestOfUnknownLength(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	for rest, status := range map[string]int{
		"Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n": http.StatusLengthRequired,
		"\r\n":                      http.StatusLengthRequired,
		"Content-Length: 0\r\n\r\n": http.StatusUnauthorized,
	} {
		connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(box.URL, "http://"))
		require.NoError(t, err)
		fmt.Fprint(connection, "POST /webhooks/v1/registration/validationEvents HTTP/1.1\r\nHost: sandbox\r\n"+rest)
		line, err := bufio.NewReader(connection).ReadString('\n')
		require.NoError(t, errors.Join(err, connection.Close()))
		assert.Contains(t, line, strconv.Itoa(status), rest)
	}
}
