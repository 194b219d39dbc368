package log_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withCursor returns a sandbox, and the options of a run at some minutes after noon. The runs share one cursor.
func withCursor(t *testing.T) (*sandbox.Sandbox, func(minutes int) log.Options) {
	t.Helper()
	box, path := apitest.Sandbox(t, sandbox.Behaviour{}), filepath.Join(t.TempDir(), "citrix.cursor")
	apitest.KeepOldRecords(box)
	return box, func(minutes int) log.Options {
		options := optionsAt(box, minute(minutes))
		options.CursorFile = path
		return options
	}
}

func TestCursor_keepsTheStartOfAFirstRunThatFailed(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	box.AddRecords(sandbox.Record{ID: "a", Time: minute(-1440)})
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Times: sandbox.Always, Reply: sandbox.ServerError})
	require.Error(t, run(t, at(0)).err)
	box.Heal()
	assert.Equal(t, []any{"a"}, run(t, at(600)).ids(t))
}

func TestCursor_skipsNothingIfThisMachinesClockIsFast(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	options := at(0)
	options.Clock = clock(func() time.Time { return time.Now().Add(time.Hour) })
	require.Empty(t, run(t, options).ids(t))
	box.AddRecords(sandbox.Record{ID: "a", Time: time.Now()})
	assert.Equal(t, []any{"a"}, run(t, options).ids(t))
}

func TestCursor_waitsForAnAddressThatCannotBeLookedUp(t *testing.T) {
	t.Parallel()
	kim := sandbox.Administrator{Email: "kim@example.com", UserID: "k1"}
	for _, listRefused := range []bool{false, true} {
		box, at := withCursor(t)
		runFor := func(minutes int) result {
			options := at(minutes)
			options.Filter.Actor = kim.Email
			return run(t, options)
		}
		box.AddRecords(sandbox.Record{ID: "by ID", Time: minute(-60), ActorID: "OID:/citrix/k1"})
		if listRefused {
			box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: sandbox.Always, Reply: sandbox.Forbidden})
		}
		box.AddRecords(sandbox.Record{ID: "by address", Time: minute(-50), Actor: kim.Email})
		first := runFor(0)
		assert.Equal(t, []any{"by address"}, first.ids(t))
		assert.Contains(t, first.stderr, "The cursor stays at 2025-02-28T12:00:00Z")

		box.Heal()
		box.AddAdministrator(kim)
		second := runFor(60)
		assert.Equal(t, []any{"by ID"}, second.ids(t))
		assert.Empty(t, second.stderr)
		assert.Contains(t, acctest.ReadFile(t, at(0).CursorFile), `"start":"2025-03-01T12:45:00Z"`)
	}
}

func TestCursor_movesOnForAnIDIfTheListIsRefused(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: sandbox.Always, Reply: sandbox.Forbidden})
	options := at(0)
	options.Filter.Actor = "OID:/citrix/k1"
	require.NoError(t, run(t, options).err)
	assert.Contains(t, acctest.ReadFile(t, options.CursorFile), `"start":"2025-03-01T11:45:00Z"`)
}

func TestCursor_thatIsDamagedIsAnErrorAndIsLeftAsItIs(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	box.AddRecords(sandbox.Record{Time: minute(-1)})
	require.NoError(t, run(t, at(0)).err)
	path := at(0).CursorFile
	good := acctest.ReadFile(t, path)
	const advice = ". Restore a copy, or move it away"
	for content, wanted := range map[string]string{
		"":                 "it is empty" + advice,
		good[:len(good)/2]: "not the JSON of a cursor" + advice,
		good + good:        "not the JSON of a cursor" + advice,
		`{"id":"a"}`:       "not the JSON of a cursor" + advice,
		strings.Replace(good, "11:45", "11:55", 1):         "checksum does not match" + advice,
		strings.Replace(good, `"count":1`, `"count":2`, 1): "checksum does not match" + advice,
		`{"version":3,"start":7}`:                          "newer release, in version 3 of the format. Run that release",
	} {
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		got := run(t, at(1))
		require.ErrorContains(t, got.err, wanted)
		require.ErrorContains(t, got.err, filepath.Base(path))
		assert.Empty(t, got.stdout)
		assert.Equal(t, content, acctest.ReadFile(t, path))
	}
}

func TestCursor_refusesAnotherCustomerOrFilter(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	options := at(0)
	options.Filter.EventTypes = []string{"a/*", "b/*"}
	require.NoError(t, run(t, options).err)
	before := acctest.ReadFile(t, options.CursorFile)

	for given, filter := range map[string]log.Filter{
		"no filter":          {},
		`--event-type "a/*"`: {EventTypes: []string{"a/*"}},
		`--event-type "a/*" --event-type "b/*" --actor "kim"`:  {EventTypes: options.Filter.EventTypes, Actor: "kim"},
		`--event-type "a/*" --event-type "b/*" --target "kim"`: {EventTypes: options.Filter.EventTypes, Target: "kim"},
	} {
		other := at(60)
		other.Filter = filter
		require.ErrorContains(t, run(t, other).err, "this run has "+given+". Use the same filter")
	}
	other, env := options, box.Env()
	env["CITRIX_CUSTOMER_ID"] = "other"
	other.Getenv = func(name string) string { return env[name] }
	require.ErrorContains(t, run(t, other).err, `is for customer "sandbox", not "other"`)
	assert.Equal(t, before, acctest.ReadFile(t, options.CursorFile))

	options.Filter.EventTypes = []string{"B/*", " a/*", "a/*"}
	require.NoError(t, run(t, options).err, "another spelling of the same filter")
}

func TestCursor_refusesASecondRunAtOnce(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	box.AddRecords(sandbox.Record{ID: "a", Time: minute(-1)})
	second := make(chan result, 1)
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, First: func() { second <- run(t, at(0)) }})
	assert.Equal(t, []any{"a"}, run(t, at(0)).ids(t))
	require.ErrorContains(t, (<-second).err, "another run is using the cursor")
	assert.Empty(t, run(t, at(1)).ids(t))
}

func TestCursor_refusesAPathThatCannotHoldIt(t *testing.T) {
	t.Parallel()
	_, at := withCursor(t)
	folder := t.TempDir()
	link := filepath.Join(folder, "link")
	require.NoError(t, os.Symlink(filepath.Join(folder, "unmounted", "cursor"), link))
	for path, wanted := range map[string]string{
		folder: "not a regular file", filepath.Join(folder, "missing", "cursor"): "Check that its folder exists", link: "Restore that file",
	} {
		options := at(0)
		options.CursorFile = path
		require.ErrorContains(t, run(t, options).err, wanted)
	}
}

func TestCursor_printsOddRecordsOnceAndMovesOn(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	box.AddRecords(
		sandbox.Record{ID: "odd", Time: minute(-3), Odd: map[string]string{"TargetId": "7", "AfterChanges": `""`}},
		sandbox.Record{ID: "undated", Time: minute(-2), Odd: map[string]string{"UtcTimestamp": `"soon"`}},
		sandbox.Record{ID: "plain", Time: minute(-1)},
	)
	first := run(t, at(0))
	assert.ElementsMatch(t, []any{"odd", "undated", "plain"}, first.ids(t))
	assert.Contains(t, first.stderr, "afterChanges, targetId, utcTimestamp")
	for _, minutes := range []int{5, 13, 14, 30, 60} {
		assert.Empty(t, run(t, at(minutes)).ids(t))
	}
	assert.Contains(t, acctest.ReadFile(t, at(0).CursorFile), `"start":"2025-03-01T12:45:00Z"`)
}
