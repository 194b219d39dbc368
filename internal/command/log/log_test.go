package log_test

import (
	"context"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/provider/citrixlog"
	"terraform-provider-subscriptions/internal/sandbox"
)

// noon is in the past, because a cursor never passes the real time, which the sandbox's replies carry.
var noon = time.Date(2025, 3, 1, 12, 0, 0, 0, time.UTC)

func minute(n int) time.Time { return noon.Add(time.Duration(n) * time.Minute) }

// clock tells the time by a function, and skips every wait.
type clock func() time.Time

func (c clock) Now() time.Time                                 { return c() }
func (clock) Sleep(ctx context.Context, _ time.Duration) error { return ctx.Err() }

func optionsAt(box *sandbox.Sandbox, now time.Time) log.Options {
	env := box.Env()
	return log.Options{Options: customers.Options{
		Command: "log", Getenv: func(name string) string { return env[name] }, Clock: clock(func() time.Time { return now }),
	}}
}

type result struct {
	stdout, stderr string
	err            error
}

func run(t *testing.T, options log.Options) result {
	t.Helper()
	var stdout, stderr strings.Builder
	if options.Stdout == nil {
		options.Stdout = &stdout
	}
	options.Stderr = &stderr
	err := log.Run(t.Context(), options)
	return result{stdout.String(), stderr.String(), err}
}

// lines returns the records of a run that must have succeeded.
func (r result) lines(t *testing.T) (lines []map[string]any) {
	t.Helper()
	require.NoError(t, r.err)
	for text := range strings.Lines(r.stdout) {
		var line map[string]any
		require.NoError(t, json.Unmarshal([]byte(text), &line))
		lines = append(lines, line)
	}
	return lines
}

func (r result) ids(t *testing.T) (ids []any) {
	t.Helper()
	for _, line := range r.lines(t) {
		ids = append(ids, line["id"])
	}
	return ids
}

func TestRun_printsTheLastDayOldestFirst(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 2})
	apitest.KeepOldRecords(box)
	for id, at := range map[string]int{"too old": -1441, "a": -1440, "b": -600, "c": -2, "d": -1, "too new": 0} {
		box.AddRecords(sandbox.Record{ID: id, Time: minute(at)})
	}
	got := run(t, optionsAt(box, noon))
	assert.Equal(t, []any{"a", "b", "c", "d"}, got.ids(t))
	assert.Empty(t, got.stderr)
}

func TestRun_printsTheDataSourcesKeysWithNullsAndNoSecret(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	apitest.KeepOldRecords(box)
	box.AddRecords(sandbox.Record{
		Time: minute(-1), EventType: "webhook/update", TargetID: "w1", Target: "<hook>", ActorID: "OID:/citrix/k1", Actor: "Kim", NoMessage: true,
		After: map[string]string{"AuthHeaders": "Bearer hush", "Name": "new"},
	})
	got := run(t, optionsAt(box, noon))
	assert.JSONEq(t, `{
		"id": null, "timestamp": "2025-03-01T11:59:00.0000000Z", "event_type": "webhook/update", "message": null,
		"target_id": "w1", "target_display_name": "<hook>", "target_email": null, "target_user_id": null, "target_type": "webhook",
		"actor_id": "OID:/citrix/k1", "actor_display_name": "Kim", "actor_type": "administrator", "agent_id": "sandbox",
		"customer_id": "sandbox", "service_profile_name": null, "before_changes": null, "after_changes": {"AuthHeaders": "********", "Name": "new"}
	}`, got.stdout)

	var response datasource.SchemaResponse
	citrixlog.NewDataSource().Schema(t.Context(), datasource.SchemaRequest{}, &response)
	records, ok := response.Schema.Attributes["records"].(schema.ListNestedAttribute)
	require.True(t, ok)
	assert.Equal(t, slices.Sorted(maps.Keys(records.NestedObject.Attributes)), slices.Sorted(maps.Keys(got.lines(t)[0])))
}

func TestRun_showsProgressOnStandardError(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	apitest.KeepOldRecords(box)
	box.AddRecords(sandbox.Record{ID: "kept", Time: minute(-2), EventType: "a"}, sandbox.Record{Time: minute(-1), EventType: "b"})
	options := optionsAt(box, noon)
	options.ShowProgress, options.Filter.EventTypes = true, []string{"a"}
	got := run(t, options)
	assert.Equal(t, []any{"kept"}, got.ids(t))
	assert.Equal(t, "0 read, 0 printed, up to 2025-02-28T12:00:00Z (0%)\r2 read, 1 printed, up to 2025-03-01T12:00:00Z (100%)\r\n", got.stderr)
}

func TestRun_failsOnAClosedPipeAndKeepsItsPlace(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	box.AddRecords(sandbox.Record{ID: "a", Time: minute(-60)})
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	require.NoError(t, reader.Close())
	options := at(0)
	options.Stdout = writer
	require.ErrorContains(t, run(t, options).err, "cannot write the output")
	require.NoError(t, writer.Close())
	assert.Equal(t, []any{"a"}, run(t, at(1)).ids(t))
}
