package log_test

import (
	"context"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestCursor_warnsIfItIsOlderThanTheLog(t *testing.T) {
	t.Parallel()
	const day = 24 * 60
	_, at := withCursor(t)
	first := at(0)
	first.Since = 90 * 24 * time.Hour
	assert.Equal(t, result{}, run(t, first))
	assert.Equal(t, result{}, run(t, at(89*day)))
	assert.Equal(t, result{stderr: "log: warning: This run starts at 2025-05-29T11:45:00Z, and Citrix keeps the log for 90 days. " +
		"Records before 2025-06-08T12:00:00Z may be gone.\n"}, run(t, at(189*day)))
	assert.Equal(t, result{}, run(t, at(190*day)))
}

func fastBy(lead time.Duration) clock { return func() time.Time { return time.Now().Add(lead) } }

func TestRun_countsSinceFromCitrixsClockIfThisMachinesIsFast(t *testing.T) {
	t.Parallel()
	for name, prepare := range map[string]func(*sandbox.Sandbox, *log.Options){
		"a first run": func(*sandbox.Sandbox, *log.Options) {},
		"no cursor":   func(_ *sandbox.Sandbox, o *log.Options) { o.CursorFile = "" },
		"no sign-in": func(box *sandbox.Sandbox, o *log.Options) {
			env := box.Env()
			env["CITRIX_ACCESS_TOKEN"], env["CITRIX_CLIENT_ID"], env["CITRIX_CLIENT_SECRET"], env["CITRIX_CREDENTIALS"] = box.CitrixToken(), "", "", ""
			o.Getenv = func(name string) string { return env[name] }
		},
		"after a run that reached nobody": func(_ *sandbox.Sandbox, o *log.Options) {
			stopped, stop := context.WithCancel(t.Context())
			stop()
			first := *o
			first.Stdout, first.Stderr = io.Discard, io.Discard
			require.ErrorContains(t, log.Run(stopped, first), "interrupted before the end")
			require.FileExists(t, o.CursorFile)
		},
	} {
		box, at := withCursor(t)
		options := at(0)
		options.Clock, options.Since = fastBy(2*time.Hour), time.Hour
		box.AddRecords(sandbox.Record{ID: "too old", Time: time.Now().Add(-61 * time.Minute)}, sandbox.Record{ID: "a", Time: time.Now().Add(-59 * time.Minute)})
		prepare(box, &options)
		got := run(t, options)
		assert.Equal(t, []any{"a"}, got.ids(t), name)
		assert.Contains(t, got.stderr, "This machine's clock is 2h0m", name)

		box.AddRecords(sandbox.Record{ID: "b", Time: time.Now().Add(-time.Second)})
		options.Clock = fastBy(0)
		assert.Contains(t, run(t, options).ids(t), "b", name)
	}
}

func TestCursor_neverStartsAheadOfCitrixsClock(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	options := at(0)
	options.Clock, options.Start = fastBy(2*time.Hour), time.Now().Add(time.Hour)
	require.Empty(t, run(t, options).ids(t))
	box.AddRecords(sandbox.Record{ID: "a", Time: time.Now().Add(time.Second)})
	assert.Equal(t, []any{"a"}, run(t, options).ids(t))
}

func TestCursor_followsAnAddressThroughRemovalAndReturn(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ listedAtFirst, removalIsLogged, returns bool }{
		"the list once had the ID":      {listedAtFirst: true, returns: true},
		"only the log has the ID":       {removalIsLogged: true, returns: true},
		"the person does not come back": {listedAtFirst: true},
	} {
		box, at := withCursor(t)
		runFor := func(minutes int) result {
			options := at(minutes)
			options.Filter.Actor = "kim@example.com"
			return run(t, options)
		}
		kim := sandbox.Administrator{Email: "kim@example.com", UserID: "k0"}
		if c.listedAtFirst {
			kim.UserID = "k1"
		}
		box.AddAdministrator(kim)
		require.Empty(t, runFor(0).ids(t))

		box.AddRecords(sandbox.Record{ID: "act", Time: minute(10), ActorID: "OID:/citrix/k1"})
		box.RemoveAdministrator(kim.Email)
		if c.removalIsLogged {
			box.AddRecords(sandbox.Record{Time: minute(20), EventType: "platform/administrator/delete", TargetID: "k1", TargetEmail: kim.Email})
		}
		if kim.UserID = "k2"; c.returns {
			box.AddAdministrator(kim)
		}
		got := runFor(60)
		assert.Equal(t, []any{"act"}, got.ids(t), name)
		assert.Empty(t, got.stderr, name)
	}
}

func TestCursor_ofTheRealServiceRefusesASandbox(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	require.NoError(t, run(t, at(0)).err)
	path := at(0).CursorFile
	log.EditCursor(t, path, func(c *log.StoredCursor) { c.Service = "citrix" })
	before := acctest.ReadFile(t, path)
	box.ResetRequests()
	require.ErrorContains(t, run(t, at(60)).err, "was made for the real Citrix Cloud, and this run reads a sandbox")
	assert.Equal(t, before, acctest.ReadFile(t, path))
	assert.Zero(t, box.Requests())
}

func TestCursor_thatCannotBeSavedIsReportedAfterASignal(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	options := at(0)
	options.Stdout, options.Stderr = io.Discard, io.Discard
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	// No reply comes, as one that overtook the signal would finish the run.
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Reply: func(_ http.ResponseWriter, r *http.Request) {
		assert.NoError(t, blockSaves(options.CursorFile))
		stop()
		<-r.Context().Done()
	}})
	err := log.Run(ctx, options)
	require.ErrorContains(t, err, "interrupted before the end")
	require.ErrorContains(t, err, "cannot save the cursor")
}

func TestCursor_thatIsAheadOfCitrixsClockStartsAnew(t *testing.T) {
	t.Parallel()
	box, at := withCursor(t)
	options := at(0)
	options.Clock = fastBy(0)
	require.NoError(t, run(t, options).err)
	log.EditCursor(t, options.CursorFile, func(c *log.StoredCursor) { c.Start = time.Now().Add(time.Hour) })
	box.AddRecords(sandbox.Record{ID: "a", Time: time.Now().Add(-30 * time.Minute)})
	got := run(t, options)
	assert.Equal(t, []any{"a"}, got.ids(t))
	assert.Contains(t, got.stderr, "which is ahead of Citrix's clock")
	assert.Equal(t, result{}, run(t, options))
}
