package citrixlog_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func config(arguments string) string {
	return "data \"subscriptions_citrix_system_log\" \"test\" {\n" + arguments + "\n}\n"
}

func search(w *acctest.Workspace, arguments string) acctest.Attributes {
	w.Config(config(arguments)).Apply()
	return w.State()["data.subscriptions_citrix_system_log.test"]
}

func march(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }

func TestSystemLog_readsEveryPageOfTheRange(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{PageSize: 2, EmptyPages: true})
	for day := 1; day <= 9; day++ {
		w.Box.AddRecords(sandbox.Record{ID: fmt.Sprint(day), Time: march(day)})
	}

	found := search(w, "start_time = \"2026-03-02\"\nend_time = \"2026-03-08T01:00:00+01:00\"")
	assert.Equal(t, []any{"7", "6", "5", "4", "3", "2"}, found.Column("records", "id"), "the start is included, and the end is not")
	assert.Equal(t, false, found["truncated"])

	found = search(w, "since = \"4d\"\nend_time = \"2026-03-08\"\nmax_records = 3")
	assert.Equal(t, []any{"7", "6", "5"}, found.Column("records", "id"))
	assert.Equal(t, true, found["truncated"])

	assert.Equal(t, false, search(w, "since = \"3d\"\nend_time = \"2026-03-08\"\nmax_records = 3")["truncated"], "nothing is left out")
}

func TestSystemLog_givesTheLastDayInTheLocale(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	at := time.Now().Add(-23 * time.Hour).UTC().Truncate(time.Second)
	w.Box.AddRecords(
		sandbox.Record{Time: at.Add(-2 * time.Hour)},
		sandbox.Record{
			Time: at, EventType: "administrator/update", TargetID: "7", Target: "Ops", TargetEmail: "ops@example.com",
			ActorID: "8", Actor: "lead@example.com", After: map[string]string{"AccessType": "Full"},
		},
	)

	assert.Equal(t, []any{map[string]any{
		"id": nil, "timestamp": at.Format("2006-01-02T15:04:05") + ".0000000Z", "event_type": "administrator/update",
		"message": "Ereignis administrator/update: Ops", "agent_id": "sandbox", "service_profile_name": nil,
		"target_id": "7", "target_display_name": "Ops", "target_email": "ops@example.com", "target_user_id": nil, "target_type": "administrator",
		"actor_id": "8", "actor_display_name": "lead@example.com", "actor_type": "administrator",
		"before_changes": nil, "after_changes": map[string]any{"AccessType": "Full"},
	}}, search(w, `locale = "de-de"`)["records"])
	assert.Equal(t, []any{"Event administrator/update: Ops"}, search(w, `locale = "sv-SE"`).Column("records", "message"))
}

func TestSystemLog_badRangesAreNamedAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	for arguments, errors := range map[string][]string{
		"start_time = \"03/01/2026\"\nend_time = \"2026-03-01 09:00\"": {"Invalid start_time", "Invalid end_time", "YYYY-MM-DD"},
		"since = \"a week\"\nmax_records = 50001":                      {"Invalid since", `"36h"`, "max_records"},
		"start_time = \"2026-03-02\"\nend_time = \"2026-03-01\"":       {"start_time is 2026-03-02"},
		"start_time = \"2999-01-01\"":                                  {"The start is after the end"},
		"start_time = \"2026-03-02\"\nsince = \"1h\"":                  {"Both since and start_time"},
	} {
		w.Config(config(arguments)).Run("plan").Fails(errors...)
	}
	assert.Zero(t, w.Box.Requests())
}
