package citrixlog_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// dataSource is the start of the address of each block that search declares.
const dataSource = "data.subscriptions_citrix_system_log."

func search(name, arguments string) string {
	return fmt.Sprintf("data \"subscriptions_citrix_system_log\" %q {\n%s\n}\n", name, arguments)
}

// assertFound asserts the IDs of the records that the search with this name found, and whether it left any out.
func assertFound(t *testing.T, w *acctest.Workspace, name string, ids []any, truncated bool) {
	t.Helper()
	found := w.State()[dataSource+name]
	assert.NotNil(t, found["records"], name)
	assert.Equal(t, ids, found.Column("records", "id"), name)
	assert.Equal(t, truncated, found["truncated"], name)
}

func march(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }

// A range includes its start and excludes its end.
func TestSystemLog_readsEveryPageOfTheRange(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{PageSize: 2, EmptyPages: true})
	apitest.KeepOldRecords(w.Box)
	for day := 1; day <= 9; day++ {
		w.Box.AddRecords(sandbox.Record{ID: fmt.Sprint(day), Time: march(day)})
	}

	w.Config(search("range", "start_time = \"2026-03-02\"\nend_time = \"2026-03-08T01:00:00+01:00\"") +
		search("over_limit", "since = \"4d\"\nend_time = \"2026-03-08\"\nmax_records = 3") +
		search("at_limit", "since = \"3d\"\nend_time = \"2026-03-08\"\nmax_records = 3")).Apply()
	assertFound(t, w, "range", []any{"7", "6", "5", "4", "3", "2"}, false)
	assertFound(t, w, "over_limit", []any{"7", "6", "5"}, true)
	assertFound(t, w, "at_limit", []any{"7", "6", "5"}, false)
	assert.Zero(t, w.Box.Writes())
}

func TestSystemLog_givesTheLastDayInTheLocale(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	apitest.KeepOldRecords(box)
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
							"customer_id":          knownvalue.StringExact("sandbox"),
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
					statecheck.ExpectKnownValue(dataSource+"swedish", tfjsonpath.New("records"), knownvalue.ListExact([]knownvalue.Check{
						knownvalue.ObjectPartial(map[string]knownvalue.Check{"message": knownvalue.StringExact("Event administrator/update: Ops")}),
					})),
				},
			},
		},
	})
}

func TestSystemLog_filtersOverTheWholeRange(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	apitest.KeepOldRecords(w.Box)
	apitest.FillLog(w.Box, 3000, march(1), march(9))
	for i, eventType := range []string{"platform/clientadministrator/create", "Administrator/Update", "delegatedadministration:administrator/create"} {
		w.Box.AddRecords(sandbox.Record{ID: fmt.Sprint("found-", i), Time: march(1 + 3*i), EventType: eventType, Actor: fmt.Sprint("Actor-", i%2), TargetEmail: fmt.Sprint("target-", i/2)})
	}
	const sinceMarch = "start_time = \"2026-03-01\"\n"

	w.Box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 7, Reply: sandbox.Forbidden})
	w.Config(search("test", sinceMarch+`actor = "nobody"`)).Run("apply").Fails("Cannot search the system log", "Access denied")

	for name, test := range map[string]struct {
		arguments string
		ids       []any
		truncated bool
	}{
		"one_type":         {`event_types = ["*administrator/create"]`, []any{"found-2", "found-0"}, false},
		"several_types":    {`event_types = ["administrator/*", "*client*", "nothing"]`, []any{"found-1", "found-0"}, false},
		"limited":          {"event_types = [\"*administrator/*\"]\nmax_records = 2", []any{"found-2", "found-1"}, true},
		"actor_and_target": {"event_types = []\nactor = \"actor-0\"\ntarget = \"TARGET-0\"", []any{"found-0"}, false},
		"no_match":         {`actor = "nobody"`, []any{}, false},
	} {
		w.Config(search(name, sinceMarch+test.arguments)).Run("apply").Succeeds()
		assertFound(t, w, name, test.ids, test.truncated)
	}
}

func TestSystemLog_findsWhatAPersonDidByTheirAddress(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", Pending: true})
	_, err := apitest.Citrix(w.Box).Administrators.DeleteInvitation(t.Context(), "kim@example.com", nil)
	require.NoError(t, err)
	at := time.Now().Add(-time.Hour)
	w.Box.AddRecords(
		sandbox.Record{ID: "act", Time: at, ActorID: "OID:/citrix/7", Actor: "Lou", After: map[string]string{"AuthHeaders": "Basic s3cret"}},
		sandbox.Record{Time: at.Add(time.Minute), EventType: "administrator/delete", TargetID: "7", TargetEmail: "lou@example.com"},
	)

	applied := w.Config(search("owner", `actor = "Owner@Example.com"`) + search("left", `actor = "lou@example.com"`)).Apply()
	assert.Empty(t, applied.Warnings)
	state := w.State()
	assert.Equal(t, []any{"Sandbox owner"}, state[dataSource+"owner"].Column("records", "actor_display_name"))
	assert.Equal(t, []any{"act"}, state[dataSource+"left"].Column("records", "id"))
	assert.Equal(t, []any{map[string]any{"AuthHeaders": "********"}}, state[dataSource+"left"].Column("records", "after_changes"))
	assert.NotContains(t, w.ReadFile("terraform.tfstate"), "s3cret")
}

func TestSystemLog_doesNotWarnWhenMaxRecordsTruncates(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	apitest.FillLog(w.Box, 3, time.Now().Add(-time.Hour), time.Now())
	assert.Empty(t, w.Config(search("test", "max_records = 2")).Plan().Warnings)
}

func TestSystemLog_warnsOfOddRecordsAndOfAnOldStart(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	at := time.Now().Add(-time.Hour)
	w.Box.AddRecords(
		sandbox.Record{Time: at, TargetID: "undated", Odd: map[string]string{"UtcTimestamp": `"soon"`}},
		sandbox.Record{Time: at.Add(time.Minute), Odd: map[string]string{"TargetId": "7", "AfterChanges": `""`}},
	)

	warnings := fmt.Sprint(w.Config(search("test", `since = "91d"`)).Apply().Warnings)
	assert.Contains(t, warnings, "unexpected shape")
	assert.Contains(t, warnings, "over 90 days ago")
	found := w.State()[dataSource+"test"]
	assert.Equal(t, []any{"7", "undated"}, found.Column("records", "target_id"))
	assert.Nil(t, found.Column("records", "timestamp")[1])
}

func TestSystemLog_badRangesAreNamedAtPlan(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	for arguments, texts := range map[string][]string{
		"start_time = \"03/01/2026\"\nend_time = \"2026-03-01 09:00\"": {"Invalid start_time", "Invalid end_time", "YYYY-MM-DD"},
		"since = \"a week\"\nmax_records = 50001":                      {"Invalid since", `"36h"`, "Attribute max_records"},
		"start_time = \"2026-03-02\"\nend_time = \"2026-03-01\"":       {"start_time is 2026-03-02"},
		`start_time = "2999-01-01"`:                                    {"The start is after the end"},
		"start_time = \"2026-03-02\"\nsince = \"1h\"":                  {"Both since and start_time"},
	} {
		w.Config(search("test", arguments)).Run("plan").Fails(texts...)
	}
	assert.Zero(t, w.Box.Requests())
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
			apitest.KeepOldRecords(w.Box)
			apitest.FillLog(w.Box, run.records, march(1), march(31))
			w.Config(search("test", "since = \"30d\"\nend_time = \"2026-03-31\"\n"+run.arguments)).Measure().Report(b)
		})
	}
}
