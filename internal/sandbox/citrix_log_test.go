package sandbox_test

import (
	"encoding/json"
	"net/url"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

type loggedRecord struct {
	RecordID, EventType, TargetID, TargetUserID string
	ActorID, ActorDisplayName, ActorType        string
}

func logPage(tb testing.TB, box *sandbox.Sandbox, token string) (records []loggedRecord, next string) {
	tb.Helper()
	_, body := send(tb, box, "GET /systemlog/records?Limit=200&ContinuationToken="+url.QueryEscape(token), "")
	var page struct {
		Items             []loggedRecord
		ContinuationToken string
	}
	require.NoError(tb, json.Unmarshal([]byte(body), &page), body)
	return page.Items, page.ContinuationToken
}

func TestLog_listsWhatItsSwitchesSay(t *testing.T) {
	t.Parallel()
	type switches = sandbox.Assumptions
	for _, c := range []struct {
		assumptions switches
		// The late record arrives after the first page of the first reading.
		first, second string
	}{
		{switches{}, "dcbLa", "dcbLa"},
		{switches{LogKeepsEverything: true}, "dcbLaO", "dcbLaO"},
		{switches{LogByArrival: true}, "dccba", "Ldcba"},
		{switches{LogByArrival: true, LogPagesStable: true}, "dcba", "Ldcba"},
		{switches{LogOldestFirst: true}, "abbcd", "aLbcd"},
		{switches{LogOldestFirst: true, LogByArrival: true}, "abcdL", "abcdL"},
	} {
		box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 2, Assumptions: c.assumptions})
		ago := func(minutes time.Duration) time.Time { return time.Now().Add(-minutes * time.Minute) }
		box.AddRecords(
			sandbox.Record{ID: "O", Time: time.Now().AddDate(0, 0, -91)}, sandbox.Record{ID: "a", Time: time.Now().AddDate(0, 0, -89)},
			sandbox.Record{ID: "L", Time: ago(4), Late: 10 * time.Minute},
			sandbox.Record{ID: "b", Time: ago(3)}, sandbox.Record{ID: "c", Time: ago(2)}, sandbox.Record{ID: "d", Time: ago(1)},
		)
		read := func() (ids string) {
			for token := ""; ids == "" || token != ""; box.Clock.Skip(7 * time.Minute) {
				var records []loggedRecord
				records, token = logPage(t, box, token)
				for _, record := range records {
					ids += record.RecordID
				}
			}
			return ids
		}
		assert.Equal(t, []string{c.first, c.second}, []string{read(), read()}, "%+v", c.assumptions)
	}
}

func TestLog_servesOddFields(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddRecords(sandbox.Record{Time: time.Now(), TargetID: "replaced", Target: "kept", Odd: map[string]string{"AfterChanges": `""`, "targetId": "7"}})
	_, body := send(t, box, "GET /systemlog/records", "")
	for _, field := range []string{`"AfterChanges":""`, `"targetId":7`, `"TargetDisplayName":"kept"`} {
		assert.Contains(t, body, field)
	}
	assert.NotContains(t, body, "replaced")
}

func TestLog_wordsWritesAsCitrixDoes(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{LogOldestFirst: true}})
	const fullAccess = `{"accessType":"Full"}`
	send(t, box, "POST /administrators/$create", `{"type":"AdministratorUser","providerType":"CitrixSts","email":"kim@example.com","accessType":"Full"}`)
	require.True(t, box.Accept("kim@example.com"))
	kim, _ := box.Administrator("kim@example.com")
	send(t, box, "PUT /administrators/access?id="+kim.UserID, fullAccess)
	box.Set(func(b *sandbox.Behaviour) { b.LogUpdatesBySystem = true })
	send(t, box, "PUT /administrators/access?id="+kim.UserID, fullAccess)
	send(t, box, "DELETE /administrators/"+kim.UserID, "")
	send(t, box, "POST /administrators/$create", `{"type":"AdministratorGroup","providerType":"Ad","externalProviderId":"d","externalUserId":"g","accessType":"Full"}`)
	send(t, box, "POST /sandbox/subscriptions", `{"customerId":"sandbox","url":"https://example.com","eventType":"*","changeType":"*"}`)
	require.Len(t, box.Webhooks(), 1)

	records, _ := logPage(t, box, "")
	for i := range records {
		records[i].RecordID = ""
	}
	require.Len(t, records, 6)
	owner, _ := box.Administrator(sandbox.OwnerEmail)
	group, _ := box.Administrator("g")
	ownerID, secondID := "OID:/citrix/"+owner.UserID, records[1].TargetUserID
	assert.NotContains(t, []string{"", kim.UserID}, secondID)
	assert.Equal(t, []loggedRecord{
		{"", "platform/administrator/invite", "sandbox/kim@example.com/citrixsts", "", ownerID, owner.DisplayName, "administrator"},
		{"", "platform/administrator/create", kim.UserID, secondID, "", "CwcSystem", "system"},
		{"", "platform/administrator/update", kim.UserID, secondID, ownerID, owner.DisplayName, "administrator"},
		{"", "platform/administrator/update", kim.UserID, secondID, "", "CwcSystem", "administrator"},
		{"", "platform/administrator/delete", kim.UserID, secondID, ownerID, owner.DisplayName, "administrator"},
		{"", "platform/administratorgroup/create", group.UcOid, "", "", "", ""},
	}, records)
}

// BenchmarkLog_page reads the pages of a log of 600,000 records in turn.
func BenchmarkLog_page(b *testing.B) {
	for _, byArrival := range []bool{false, true} {
		b.Run("byArrival="+strconv.FormatBool(byArrival), func(b *testing.B) {
			box := apitest.Sandbox(b, sandbox.Behaviour{Assumptions: sandbox.Assumptions{LogByArrival: byArrival}})
			apitest.FillLog(box, 600_000, time.Now().AddDate(0, 0, -30), time.Now())
			_, token := logPage(b, box, "")
			for b.Loop() {
				_, token = logPage(b, box, token)
			}
		})
	}
}
