package receive_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

const (
	newUser   = `{"inserted": true, "username": "kim", "distributor": "ACME"}`
	testEvent = `{"EventName": "test-created"}`
)

func login(customer string) string {
	return fmt.Sprintf(`{"CustomerId": %q, "Type": "Administrator", "ChangeType": "Login"}`, customer)
}

// startWithKey starts a receiver whose routes have the key, and Citrix's and TeamDrive's their own secrets too.
func startWithKey(t *testing.T) listentest.AllRoutes {
	t.Helper()
	microsoft, key := listentest.NewMicrosoft(), receive.NewSecret(listentest.Key)
	return listentest.AllRoutes{Microsoft: microsoft, Receiver: listentest.StartReceiver(t, receive.Receiver{Routes: []receive.Route{
		receive.Citrix(receive.NewSecret(listentest.CitrixHeader), key), receive.TeamDrive(receive.NewSecret(listentest.Token), key),
		receive.PartnerCenter(microsoft.Verifier(""), nil, key),
	}})}
}

func sourcesAndTypes(r *listentest.Receiver) (all []string) {
	for _, event := range r.Events() {
		all = append(all, event.Source()+" "+event.Type())
	}
	return all
}

func TestTokens_eachOf300CustomersSpeaksForItselfAlone(t *testing.T) {
	t.Parallel()
	r := startWithKey(t)
	var want []string
	for i := range 300 {
		customer, next := fmt.Sprint("customer", i), fmt.Sprint("customer", (i+1)%300)
		own := listentest.TokenOf("/citrix/" + customer)
		require.Equal(t, []int{200, 200, 401}, []int{
			r.Post("/citrix", login(strings.ToUpper(customer)), "Authorization", "Bearer "+own),
			r.Post("/citrix", login(next), "Authorization", "bearer  "+own),
			r.Post("/citrix", login(next), "Authorization", "Bearer "+next+strings.TrimPrefix(own, customer)),
		})
		want = append(want, "/citrix/"+customer+" com.citrix.cloud.Administrator.Login", "/citrix/"+customer+" com.citrix.cloud.unrecognized")
	}
	assert.Equal(t, want, sourcesAndTypes(r.Receiver))
	assert.Contains(t, r.Log.String(), `its token is for customer0, and its CustomerId is \"customer1\"`)
}

func TestTokens_workOnTheirOwnRouteAloneAndGiveTheSource(t *testing.T) {
	t.Parallel()
	r := startWithKey(t)
	signed := listentest.SignedHeaders(r.Microsoft.Signer, testEvent)
	for route, want := range map[string][]int{"/citrix": {200, 401, 401}, "/partner-center": {401, 200, 401}, "/teamdrive": {401, 401, 200}} {
		token := listentest.TokenOf(route + "/north")
		assert.Equal(t, want, []int{
			r.Post("/citrix", login("north"), "Authorization", "Bearer "+token), r.Post("/partner-center/"+token, testEvent, signed...), r.Post("/teamdrive/"+token, newUser),
		}, route)
		assert.Equal(t, []int{401, 404}, []int{r.Post("/citrix/"+token, login("north")), r.Post("/"+token, login("north"))})
		assert.NotContains(t, r.Log.String(), token)
	}
	assert.Equal(t, http.StatusUnauthorized, r.Post("/partner-center", testEvent, signed...), "the key makes the route need a token")
	assert.Equal(t, http.StatusUnauthorized, r.Post("/partner-center/"+listentest.TokenOf("/partner-center/north"), testEvent), "and it still needs the signature")
	assert.Equal(t, []int{200, 200}, []int{r.PostCitrix(login("south")), r.Post("/teamdrive/"+listentest.Token, newUser)})

	assert.ElementsMatch(t, []string{
		"/citrix/north com.citrix.cloud.Administrator.Login", "/partner-center/north com.microsoft.partnercenter.test-created", "/teamdrive/north net.teamdrive.user.inserted",
		"/citrix/south com.citrix.cloud.Administrator.Login", "/teamdrive/ACME net.teamdrive.user.inserted",
	}, sourcesAndTypes(r.Receiver))
}

func TestTokens_noSpellingOfAnotherCustomerPasses(t *testing.T) {
	t.Parallel()
	r := startWithKey(t)
	for _, fields := range []string{
		`"customerid": "south"`, `"CustomerId": "north", "customerId": "south"`, `"CustomerId": ["south"]`, `"CustomerId": 7`, `"CustomerId": "north\nsouth"`,
		`"CustomerId": "south", "CustomerId": "south"`,
	} {
		r.Output.Reset()
		body := `{"Type": "Webhooks", "ChangeType": "Create", "AfterChange": "{\"authHeaders\":\"Basic inner-secret\"}", ` + fields + `}`
		require.Equal(t, http.StatusOK, r.Post("/citrix", body, "Authorization", "Bearer "+listentest.TokenOf("/citrix/north")))
		assert.Equal(t, []string{"/citrix/north com.citrix.cloud.unrecognized"}, sourcesAndTypes(r.Receiver), fields)
		assert.NotContains(t, r.Output.String(), "inner-secret")
	}
}

func TestRoutes_ignoreSurplusSlashesAndNeverRedirect(t *testing.T) {
	t.Parallel()
	r := startWithKey(t)
	partner := listentest.TokenOf("/partner-center/north")
	for _, path := range []string{"//citrix", "/citrix/", "/citrix//", "/./citrix", "/citrix?a=b"} {
		assert.Equal(t, http.StatusOK, r.Post(path, login("north"), "Authorization", listentest.CitrixHeader), path)
	}
	for _, path := range []string{"/partner-center/%s/", "//partner-center/%s", "/partner-center//%s"} {
		assert.Equal(t, http.StatusOK, r.Post(fmt.Sprintf(path, partner), testEvent, listentest.SignedHeaders(r.Microsoft.Signer, testEvent)...), path)
	}
	assert.Equal(t, http.StatusOK, r.Post("/teamdrive//"+listentest.Token+"/", newUser))
	assert.Len(t, r.Events(), 9)

	for i, path := range []string{"/", "//", "/other/", "//other", "/healthz/more", "/Citrix"} {
		assert.Equal(t, http.StatusNotFound, r.Post(path, login("north")), path)
		assert.Equal(t, i+1, strings.Count(r.Log.String(), "No such route"), path)
	}
	status, _ := listentest.Get(t, r.URL+"/citrix")
	assert.Equal(t, http.StatusMethodNotAllowed, status)
	assert.Contains(t, r.Log.String(), "method=GET path=/citrix status=405")
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	return packed.String()
}

func TestBodies_areUnpackedWithinTheLimitAndThenMasked(t *testing.T) {
	t.Parallel()
	r := listentest.StartReceiver(t, receive.Receiver{})
	const body = `{"CustomerId": "acme", "Type": "Webhooks", "ChangeType": "Create", "AfterChange": "{\"authHeaders\":\"Basic inner-secret\"}"}`
	full := body + strings.Repeat(" ", 1<<20-len(body))
	assert.Equal(t, []int{200, 200, 200, 200, 413}, []int{
		r.PostCitrix(body), r.PostCitrix(gzipped(t, body)), r.Post("/citrix", gzipped(t, body), "Authorization", listentest.CitrixHeader, "Content-Encoding", "gzip"),
		r.PostCitrix(gzipped(t, full)), r.PostCitrix(gzipped(t, full+" ")),
	})
	events := r.Events()
	require.Len(t, events, 4)
	for _, event := range events {
		assert.Equal(t, events[0].ID(), event.ID())
	}
	assert.NotContains(t, r.Output.String(), "inner-secret")

	damaged := gzipped(t, listentest.LoginBody)[:30]
	require.Equal(t, http.StatusOK, r.PostCitrix(damaged))
	assert.Equal(t, []byte(damaged), r.Events()[4].Data())
}

func TestPartnerCenter_saysWhatAnEventIsAbout(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	const api = "https://api.partnercenter.microsoft.com"
	for uri, want := range map[string][2]string{
		`"` + api + `/webhooks/v1/customers/c1/subscriptions/s1"`:                            {"customers/c1/subscriptions/s1", "c1"},
		`"http://api.partnercenter.microsoft.com/v1/Customers/c1/"`:                          {"Customers/c1", "c1"},
		`"` + api + `/v1/customers/usagerecords"`:                                            {"customers/usagerecords"},
		`"` + api + `/engagements/v1/referrals/r1"`:                                          {"referrals/r1"},
		`"https://partner.microsoft.com/granularAdminRelationships/g1/accessAssignments/a1"`: {"granularAdminRelationships/g1/accessAssignments/a1"},
		`"` + api + `/v1/fraudEvents?SubscriptionId=s1&EventStatus=Active"`:                  {"fraudEvents"},
		`"` + api + `/v1/invoices/a%0Ab"`:                                                    {},
		`null`:                                                                               {}, `7`: {}, `""`: {}, `"://"`: {},
	} {
		r.Output.Reset()
		body := `{"EventName": "some-event", "ResourceUri": ` + uri + `}`
		require.Equal(t, http.StatusOK, r.Post("/partner-center", body, listentest.SignedHeaders(r.Microsoft.Signer, body)...))
		event := r.Events()[0]
		customer, _ := event.Extensions()["customerid"].(string)
		assert.Equal(t, want, [2]string{event.Subject(), customer}, uri)
	}
	assert.ElementsMatch(t, []string{listentest.SignerURL, listentest.IssuerURL}, r.Microsoft.Requests(), "no URI of an event is requested")
}
