package systemlog_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

// Kim is invited, accepts, is changed and is removed. Then her address goes to someone else.
const twoHoldersOfAnAddress = `[
	{"utcTimestamp": "2026-03-01T00:00:00Z", "eventType": "platform/administrator/invite", "targetId": "acme/Kim@example.com/citrixsts", "actorDisplayName": "Ann"},
	{"utcTimestamp": "2026-03-02T00:00:00Z", "eventType": "delegatedadministration:administrator/create", "targetId": "a9", "targetEmail": "kim@example.com",
	 "afterChanges": {"UserId": "1"}, "actorDisplayName": "CwcSystem", "actorType": "system"},
	{"utcTimestamp": "2026-03-03T00:00:00Z", "eventType": "administrator/update", "targetUserId": "1", "actorDisplayName": "CwcSystem", "actorType": "administrator"},
	{"utcTimestamp": "2026-03-04T00:00:00Z", "eventType": "platform/networklocation/update", "targetId": "1", "actorDisplayName": "Ann"},
	{"utcTimestamp": "2026-03-05T00:00:00Z", "eventType": "platform/administrator/delete", "targetId": "OID:/citrix/1", "actorDisplayName": "Bob"},
	{"utcTimestamp": "2026-03-06T00:00:00Z", "eventType": "platform/administrator/invite", "targetId": "acme/kim@example.com/citrixsts", "actorDisplayName": "Cy"},
	{"utcTimestamp": "2026-03-07T00:00:00Z", "eventType": "platform/administrator/create", "targetUserId": "2", "targetEmail": "kim@example.com", "actorType": "system"}]`

func TestHistory_followsThePersonAndNotTheAddress(t *testing.T) {
	t.Parallel()
	var records []citrix.Record
	require.NoError(t, json.Unmarshal([]byte(twoHoldersOfAnAddress), &records))
	days := func(changes []systemlog.Change) (days []int) {
		for _, change := range changes {
			days = append(days, change.Time.Day())
		}
		return days
	}
	kim, next := admin.Person{UserID: "1", Email: "kim@example.com"}, admin.Person{UserID: "2", Email: "kim@example.com"}

	history := systemlog.NewHistory(records)
	assert.Equal(t, []int{5, 3, 2, 1}, days(history.ChangesToRow(kim)))
	assert.Equal(t, []int{7, 6}, days(history.ChangesToRow(next)))
	assert.Empty(t, history.ChangesToRow(admin.Person{UserID: "3"}))

	change, _ := systemlog.MostTelling(systemlog.NewHistory(records[:3]).ChangesToRow(kim))
	assert.Equal(t, "Ann", change.Actor, "the invitation says more than Citrix's own acts")
	change, _ = systemlog.MostTelling(systemlog.NewHistory(records[1:3]).ChangesToRow(kim))
	assert.Equal(t, "update", change.Action())
}

func TestReadRecentHistory_takesAtMost25Requests(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 10})
	now := box.Clock.Now()
	apitest.FillLog(box, 400, now.Add(-48*time.Hour), now.Add(-time.Hour))
	box.AddRecords(sandbox.Record{Time: now.Add(-time.Minute), EventType: "platform/administrator/update", TargetID: "1"})
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 2, Times: 3, Reply: sandbox.ServerError})

	history, err := systemlog.ReadRecentHistory(t.Context(), apitest.Citrix(box).Log, now)
	require.NoError(t, err)
	assert.Equal(t, 25, box.Requests(sandbox.ReadLog))
	assert.True(t, history.IsPartial)
	assert.Len(t, history.Changes, 1)
}
