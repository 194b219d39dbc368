package citrixlog_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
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

func TestSystemLog_filtersOverTheWholeRange(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	apitest.FillLog(w.Box, 3000, march(1), march(9))
	for i, eventType := range []string{"platform/clientadministrator/create", "Administrator/Update", "delegatedadministration:administrator/create"} {
		w.Box.AddRecords(sandbox.Record{ID: fmt.Sprint("found-", i), Time: march(1 + 3*i), EventType: eventType, Actor: fmt.Sprint("Actor-", i%2), TargetEmail: fmt.Sprint("target-", i/2)})
	}

	for arguments, ids := range map[string][]any{
		`event_types = ["*administrator/create"]`:                      {"found-2", "found-0"},
		`event_types = ["administrator/*", "*client*", "nothing"]`:     {"found-1", "found-0"},
		"event_types = [\"*administrator/*\"]\nmax_records = 2":        {"found-2", "found-1"},
		"event_types = []\nactor = \"actor-0\"\ntarget = \"TARGET-0\"": {"found-0"},
		`actor = "nobody"`: {},
	} {
		found := search(w, "start_time = \"2026-03-01\"\n"+arguments)
		assert.Equal(t, ids, found.Column("records", "id"), arguments)
		assert.Equal(t, strings.Contains(arguments, "max_records"), found["truncated"], arguments)
	}

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 7, Reply: sandbox.Forbidden})
	w.Run("plan").Fails("Cannot search the system log", "Access denied")
}

func TestGuide_checkWarnsOfChangesOutsideThePipeline(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["TF_VAR_pipeline"] = "Pipeline"
	at := time.Now().Add(-time.Hour)
	w.Box.AddRecords(
		sandbox.Record{Time: at, EventType: "platform/administrator/update", Actor: "pipeline"},
		sandbox.Record{Time: at, EventType: "platform/domain/update", Actor: "lead@example.com"},
	)
	w.Config(acctest.ReadFile(t, acctest.Path("examples", "guides", "watching-the-log.tf")))
	assert.Empty(t, w.Apply().Warnings)

	w.Box.AddRecords(sandbox.Record{Time: at, EventType: "platform/clientadministrator/create", Actor: "lead@example.com", Target: "Backups"})
	w.Settled().Warns("lead@example.com: Event platform/clientadministrator/create: Backups")
}

// BenchmarkSystemLog runs a plan with one search, at 150 ms a request.
func BenchmarkSystemLog(b *testing.B) {
	const selective = `actor = "person-7@example.com"`
	for _, run := range []struct {
		name, arguments string
		records         int
	}{
		{"filter-60000", selective, 60_000},
		{"filter-600000", selective, 600_000},
		{"return-10000", "max_records = 10000", 60_000},
		{"return-50000", "max_records = 50000", 60_000},
	} {
		b.Run(run.name, func(b *testing.B) {
			w := acctest.NewWithBinary(b, sandbox.Behaviour{Latency: 150 * time.Millisecond})
			apitest.FillLog(w.Box, run.records, march(1), march(31))
			w.Config(config("since = \"30d\"\nend_time = \"2026-03-31\"\n" + run.arguments)).Measure().Report(b)
		})
	}
}
