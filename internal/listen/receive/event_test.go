package receive_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/cloudevents/sdk-go/v2/event"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// callback is a request body, and the event that it must become. An empty time means the time of arrival.
type callback struct {
	route, body                       string
	kind, source, subject, time, data string
}

func callbacks() []callback {
	const user = `"username": "$ACME-7", "distributor": "ACME", "email": "zoë@example.com", "language": "de", "department": null, "reference": null, "authid": null}`
	const invoice = `{"EventName": "invoice-ready", "ResourceUri": "https://example.com/v1/invoices/G1?a=1&b=2", "ResourceName": "invoice", "AuditUri": null,
		"ResourceChangeUtcDate": "2026-03-01T10:30:00.1234567+01:00"}`
	const sparse = `{"EventName": "usagerecords-thresholdExceeded", "AuditUrl": "https://example.com/audit", "ResourceChangeUtcDate": "2026-03-01T09:30:00"}`
	return []callback{
		{
			route: "/citrix", kind: "com.citrix.cloud.Notifications.Create", source: "/citrix/acme", time: "2026-03-01T09:30:00.493Z",
			body: `{"CustomerId": "acme", "Type": "Notifications", "ChangeType": "Create", "TransactionId": "t-1", "Identity": "Zoë", "BeforeChange": null,
				"AfterChange": "{\"Destination\":\"acme;*\",\n\"Severity\":2,\"Categories\":[],\"Content\":[{\"LanguageTag\":\"en-US\",\"Title\":\"A <b>\",\"DetailUri\":null}]}",
				"TimeStamp": "2026-03-01T09:30:00.493Z"}`,
			data: `{"CustomerId": "acme", "Type": "Notifications", "ChangeType": "Create", "TransactionId": "t-1", "Identity": "Zoë", "BeforeChange": null,
				"AfterChange": {"Destination": "acme;*", "Severity": 2, "Categories": [], "Content": [{"LanguageTag": "en-US", "Title": "A <b>", "DetailUri": null}]},
				"TimeStamp": "2026-03-01T09:30:00.493Z"}`,
		},
		{
			route: "/citrix", kind: "com.citrix.cloud.Administrator.Login", source: "/citrix/a%20b",
			body: `{"CustomerId": "a b", "Type": "Administrator", "ChangeType": "Login", "AfterChange": "{\"OrgId\":\"51a\",\"Principal\":\"ACME\\\\ops\"}", "TimeStamp": "soon"}`,
			data: `{"CustomerId": "a b", "Type": "Administrator", "ChangeType": "Login", "AfterChange": {"OrgId": "51a", "Principal": "ACME\\ops"}, "TimeStamp": "soon"}`,
		},
		{
			route: "/citrix", kind: "com.citrix.cloud.Domains.Update", source: "/citrix",
			body: `{"Type": "Domains", "ChangeType": "Update", "BeforeChange": "{\"Id\":1}", "AfterChange": "no JSON", "TimeStamp": "0001-01-01T00:00:00", "_new": [1]}`,
			data: `{"Type": "Domains", "ChangeType": "Update", "BeforeChange": {"Id": 1}, "AfterChange": "no JSON", "TimeStamp": "0001-01-01T00:00:00", "_new": [1]}`,
		},
		{route: "/partner-center", kind: "com.microsoft.partnercenter.invoice-ready", source: "/partner-center", subject: "invoices/G1", time: "2026-03-01T09:30:00.1234567Z", body: invoice, data: invoice},
		{route: "/partner-center", kind: "com.microsoft.partnercenter.usagerecords-thresholdExceeded", source: "/partner-center", time: "2026-03-01T09:30:00Z", body: sparse, data: sparse},
		{
			route: "/teamdrive", kind: "net.teamdrive.user.inserted", source: "/teamdrive/ACME", subject: "$ACME-7",
			body: `{"inserted": true, "status": "not-activated", ` + user, data: `{"inserted": true, "status": ["not-activated"], ` + user,
		},
		{
			route: "/teamdrive", kind: "net.teamdrive.user.updated", source: "/teamdrive/ACME", subject: "$ACME-7",
			body: `{"updated": "status, email", "status": "not-activated,disabled", ` + user,
			data: `{"updated": ["status", "email"], "status": ["not-activated", "disabled"], ` + user,
		},
		{
			route: "/teamdrive", kind: "net.teamdrive.user.deleted", source: "/teamdrive/ACME", subject: "$ACME-7",
			body: `{"deleted": true, "inserted": false, "updated": "", "status": null, ` + user,
			data: `{"deleted": true, "inserted": false, "updated": [], "status": null, ` + user,
		},
	}
}

// deliver sends an authenticated callback, requires a 200 and exactly one new event, and returns that event.
func deliver(t require.TestingT, r listentest.AllRoutes, route, body, contentType string) event.Event {
	headers := []string{"Authorization", listentest.CitrixHeader}
	switch route {
	case "/teamdrive":
		route += "/" + listentest.Token
	case "/partner-center":
		headers = listentest.SignedHeaders(r.Microsoft.Signer, body)
	}
	r.Output.Reset()

	require.Equal(t, http.StatusOK, r.Post(route, body, append(headers, "Content-Type", contentType)...), body)
	written := listentest.ParseEvents(t, r.Output.String())
	require.Len(t, written, 1)
	return written[0]
}

func flipKeyCase(body string) string {
	return regexp.MustCompile(`"[A-Za-z]+": `).ReplaceAllStringFunc(body, func(key string) string { return `"` + string(key[1]^0x20) + key[2:] })
}

func TestEvents_eachCallbackInEachSpelling(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	for _, c := range callbacks() {
		ids := map[string]bool{}
		spellings := [][2]string{
			{c.body, "application/json"},
			{c.body, ""},
			{"\ufeff" + c.body + "\r\n", "application/json; charset=utf-8"},
			{flipKeyCase(c.body), `Application/JSON; charset="ISO-8859-1"`},
			{listentest.Encode(t, charmap.ISO8859_1, c.body), "application/json; charset=iso-8859-1"},
			{listentest.Encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), c.body), "application/json"},
			{listentest.Encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), c.body), "application/json; charset=utf-16"},
		}
		for _, spelling := range spellings {
			before := time.Now()
			got := deliver(t, r, c.route, spelling[0], spelling[1])
			assert.Equal(t, []string{c.kind, c.source, c.subject, "application/json"}, []string{got.Type(), got.Source(), got.Subject(), got.DataContentType()}, spelling)
			assert.JSONEq(t, c.data, string(got.Data()), spelling)
			if c.time == "" {
				assert.WithinRange(t, got.Time(), before, time.Now())
			} else {
				assert.Equal(t, c.time, got.Time().Format(time.RFC3339Nano))
			}
			ids[got.ID()] = true
		}
		if c.route == "/teamdrive" {
			assert.Len(t, ids, len(spellings), "equal bodies can be two changes")
		} else {
			assert.Len(t, ids, 1, "a callback sent again has the same ID")
		}
	}
}

// Users keep these lines, and drop duplicates by ID across upgrades.
func TestEvents_keepTheReleasedFormat(t *testing.T) {
	t.Parallel()
	r := listentest.StartReceiver(t, receive.Receiver{})
	r.PostCitrix(`{"type": "Administrator", "ChangeType": "Login", "CustomerId": "a&b", "AfterChange": "{\"N\": 1.0}", "TimeStamp": "2026-03-01T09:30:00.490Z"}`)
	const data = `{"AfterChange":{"N":1.0},"ChangeType":"Login","CustomerId":"a&b","TimeStamp":"2026-03-01T09:30:00.490Z","Type":"Administrator"}`
	//nolint:testifylint // the format fixes the exact bytes, so JSONEq would be too loose
	assert.Equal(t, fmt.Sprintf(`{"specversion":"1.0","id":"%x","source":"/citrix/a&b","type":"com.citrix.cloud.Administrator.Login",`+
		`"time":"2026-03-01T09:30:00.49Z","datacontenttype":"application/json","data":%s}`+"\n", sha256.Sum256([]byte(data)), data), r.Output.String())
}

func TestEvents_nestedJSONIsParsedWithItsNumbersIntact(t *testing.T) {
	r := listentest.StartAllRoutes(t)
	ids := map[string]string{}
	property.Check(t, 100, func(t *rapid.T) {
		number, text := rapid.StringMatching(`-?[1-9][0-9]{0,30}(\.[0-9]{1,20})?`).Draw(t, "number"), rapid.String().Draw(t, "text")
		inner, _ := json.MarshalIndent(map[string]any{"n": json.Number(number), "s": text}, "", " ")
		quoted, _ := json.Marshal(string(inner))
		got := deliver(t, r, "/citrix", fmt.Sprintf(`{"Type": "T", "ChangeType": "C", "Count": %s, "AfterChange": %s}`, number, quoted), "")

		var data struct {
			Count       json.Number
			AfterChange struct {
				N json.Number
				S string
			}
		}
		require.NoError(t, got.DataAs(&data))
		assert.Equal(t, []string{number, number, text}, []string{string(data.Count), string(data.AfterChange.N), data.AfterChange.S})
		if earlier, seen := ids[got.ID()]; seen {
			assert.Equal(t, earlier, string(inner), "two bodies have one ID")
		}
		ids[got.ID()] = string(inner)
	})
}

func unparsable() []string {
	return []string{
		"", "null", "[]", "{}", `"text"`, "a=1&b=2\n", `{"Type": "A", "ChangeType": `, "\xff\xfe\x00", "{\"Type\": \"\xe9\"}",
		`{"Type": 1, "ChangeType": "Create", "EventName": ["a"], "inserted": true}`,
		`{"Type": "A\n", "ChangeType": "B", "EventName": " ", "inserted": true, "deleted": true, "username": "a"}`,
		`{"Type": "A", "type": "B", "ChangeType": "C", "EventName": "a", "eventName": "b", "deleted": true, "username": "a", "Username": "b"}`,
		`{"Type": "A", "ChangeType": "B", "EventName": "a", "deleted": true, "username": "a", "deep": ` + strings.Repeat("[", 40) + strings.Repeat("]", 40) + "}",
	}
}

func TestEvents_anUnparsableBodyIsKeptUnchanged(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	for route, prefix := range map[string]string{"/citrix": "com.citrix.cloud", "/partner-center": "com.microsoft.partnercenter", "/teamdrive": "net.teamdrive"} {
		for _, body := range append(unparsable(), strings.Repeat("[", 1<<20)) {
			got := deliver(t, r, route, body, "application/json; charset=utf-8")
			assert.Equal(t, []string{prefix + ".unrecognized", route, body}, []string{got.Type(), got.Source(), string(got.Data())})
		}
	}
}

func TestEvents_aWebhooksCredentialIsMasked(t *testing.T) {
	r := listentest.StartAllRoutes(t)
	property.Check(t, 100, func(t *rapid.T) {
		credential := rapid.StringMatching(`[ -~]{0,8}`).Draw(t, "start") + "s3cr3t"
		encoded, _ := json.Marshal(map[string]string{rapid.SampledFrom([]string{"authHeaders", "AuthHeaders"}).Draw(t, "key"): credential, "url": "kept"})
		for range rapid.IntRange(0, 2).Draw(t, "nestings") {
			if encoded = fmt.Appendf(nil, `{"in": [%s]}`, encoded); rapid.Bool().Draw(t, "in a string") {
				encoded, _ = json.Marshal(string(encoded))
			}
		}
		start := rapid.SampledFrom([]string{`{"Type": "Webhooks", "ChangeType": "Create", `, `{`, `broken {`}).Draw(t, "body")
		data := string(deliver(t, r, "/citrix", start+`"AfterChange": `+string(encoded)+"}", "").Data())
		require.NotContains(t, data, "s3cr3t")
		require.Contains(t, data, "********")
	})
	got := deliver(t, r, "/citrix", `{"Type": "Webhooks", "ChangeType": "Create", "BeforeChange": "{\"authHeaders\":null}", "AfterChange": "{\"authHeaders\":\"a\",\"n\":1.0}"}`, "")
	assert.Contains(t, string(got.Data()), `"AfterChange":{"authHeaders":"********","n":1.0},"BeforeChange":{"authHeaders":null}`)
}
