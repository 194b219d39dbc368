package citrixlog_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// dataSource is the start of the address of each block that search declares.
const dataSource = "data.subscriptions_citrix_system_log."

func search(name, arguments string) string {
	return fmt.Sprintf("data \"subscriptions_citrix_system_log\" %q {\n%s\n}\n", name, arguments)
}

// recordsWith expects one record for each value, in order, with that value in the attribute.
func recordsWith(attribute string, values ...string) knownvalue.Check {
	records := []knownvalue.Check{}
	for _, value := range values {
		records = append(records, knownvalue.ObjectPartial(map[string]knownvalue.Check{attribute: knownvalue.StringExact(value)}))
	}
	return knownvalue.ListExact(records)
}

func march(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }

// A range includes its start and excludes its end.
func TestSystemLog_readsEveryPageOfTheRange(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 2, EmptyPages: true})
	for day := 1; day <= 9; day++ {
		box.AddRecords(sandbox.Record{ID: fmt.Sprint(day), Time: march(day)})
	}

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: search("range", "start_time = \"2026-03-02\"\nend_time = \"2026-03-08T01:00:00+01:00\"") +
					search("over_limit", "since = \"4d\"\nend_time = \"2026-03-08\"\nmax_records = 3") +
					search("at_limit", "since = \"3d\"\nend_time = \"2026-03-08\"\nmax_records = 3"),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource+"range", tfjsonpath.New("records"), recordsWith("id", "7", "6", "5", "4", "3", "2")),
					statecheck.ExpectKnownValue(dataSource+"range", tfjsonpath.New("truncated"), knownvalue.Bool(false)),
					statecheck.ExpectKnownValue(dataSource+"over_limit", tfjsonpath.New("records"), recordsWith("id", "7", "6", "5")),
					statecheck.ExpectKnownValue(dataSource+"over_limit", tfjsonpath.New("truncated"), knownvalue.Bool(true)),
					statecheck.ExpectKnownValue(dataSource+"at_limit", tfjsonpath.New("records"), recordsWith("id", "7", "6", "5")),
					statecheck.ExpectKnownValue(dataSource+"at_limit", tfjsonpath.New("truncated"), knownvalue.Bool(false)),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
		},
	})
}

func TestSystemLog_givesTheLastDayInTheLocale(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	at := time.Now().Add(-23 * time.Hour).UTC().Truncate(time.Second)
	box.AddRecords(
		sandbox.Record{Time: at.Add(-2 * time.Hour)},
		sandbox.Record{
			Time: at, EventType: "administrator/update", TargetID: "7", Target: "Ops", TargetEmail: "ops@example.com",
			ActorID: "8", Actor: "lead@example.com", After: map[string]string{"AccessType": "Full"},
		},
	)

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: search("german", `locale = "de-de"`) + search("swedish", `locale = "sv-SE"`),
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource+"german", tfjsonpath.New("records"), knownvalue.ListExact([]knownvalue.Check{
						knownvalue.ObjectExact(map[string]knownvalue.Check{
							"id":                   knownvalue.Null(),
							"timestamp":            knownvalue.StringExact(at.Format("2006-01-02T15:04:05") + ".0000000Z"),
							"event_type":           knownvalue.StringExact("administrator/update"),
							"message":              knownvalue.StringExact("Ereignis administrator/update: Ops"),
							"agent_id":             knownvalue.StringExact("sandbox"),
							"service_profile_name": knownvalue.Null(),
							"target_id":            knownvalue.StringExact("7"),
							"target_display_name":  knownvalue.StringExact("Ops"),
							"target_email":         knownvalue.StringExact("ops@example.com"),
							"target_user_id":       knownvalue.Null(),
							"target_type":          knownvalue.StringExact("administrator"),
							"actor_id":             knownvalue.StringExact("8"),
							"actor_display_name":   knownvalue.StringExact("lead@example.com"),
							"actor_type":           knownvalue.StringExact("administrator"),
							"before_changes":       knownvalue.Null(),
							"after_changes":        knownvalue.MapExact(map[string]knownvalue.Check{"AccessType": knownvalue.StringExact("Full")}),
						}),
					})),
					statecheck.ExpectKnownValue(dataSource+"swedish", tfjsonpath.New("records"), recordsWith("message", "Event administrator/update: Ops")),
				},
			},
		},
	})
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
		w.Config(search("test", "start_time = \"2026-03-01\"\n"+arguments)).Apply()
		found := w.State()[dataSource+"test"]
		assert.Equal(t, ids, found.Column("records", "id"), arguments)
		assert.Equal(t, strings.Contains(arguments, "max_records"), found["truncated"], arguments)
	}

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 7, Reply: sandbox.Forbidden})
	w.Run("plan").Fails("Cannot search the system log", "Access denied")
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
		w.Config(search("test", arguments)).Run("plan").Fails(errors...)
	}
	assert.Zero(t, w.Box.Requests())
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
	w.RequireEmptyPlan().Warns("lead@example.com: Event platform/clientadministrator/create: Backups")
}

// BenchmarkSystemLog runs a plan with one search, at 150 ms a request.
func BenchmarkSystemLog(b *testing.B) {
	const selective = `actor = "person-7"`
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
			w.Config(search("test", "since = \"30d\"\nend_time = \"2026-03-31\"\n"+run.arguments)).Measure().Report(b)
		})
	}
}
