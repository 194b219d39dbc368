package log_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/sandbox"
)

type failure string

const (
	noFailure    failure = "none"
	serviceFails failure = "the service fails"
	writeFails   failure = "a write fails midway"
	syncFails    failure = "a sync fails and loses what was written"
	saveFails    failure = "a save fails"
	killed       failure = "the process is killed"
	powerCut     failure = "the power is cut"
)

func TestExport_printsEachRecordOnceIfEveryRunSucceeds(t *testing.T) {
	property.Check(t, 25, func(rt *rapid.T) {
		w := newWorld(t, rt)
		w.play(noFailure)
		printed, torn := w.printed()
		require.Equal(rt, w.pageByPage(), printed)
		require.Zero(rt, torn)
	})
}

func TestExport_skipsNoRecordWhateverFails(t *testing.T) {
	property.Check(t, 80, func(rt *rapid.T) {
		w := newWorld(t, rt)
		w.play(killed, writeFails, syncFails, powerCut, serviceFails, saveFails, noFailure)
		printed, _ := w.printed()
		for record, count := range w.pageByPage() {
			require.GreaterOrEqual(rt, printed[record], count, record)
		}
	})
}

// world is a log that grows, and a timer that runs `log --cursor FILE >> OUTPUT`.
type world struct {
	*rapid.T
	box            *sandbox.Sandbox
	cursor, output string
	now            time.Time
	// added counts the records that have been drawn.
	added int
}

func newWorld(t *testing.T, rt *rapid.T) *world {
	t.Helper()
	box, err := sandbox.Start(rt.Context(), sandbox.Options{Behaviour: sandbox.Behaviour{
		// Small pages make a run split its range, and so write several batches.
		PageSize: rapid.IntRange(2, 4).Draw(rt, "page size"),
		Assumptions: sandbox.Assumptions{
			LogKeepsEverything: true,
			LogOldestFirst:     rapid.IntRange(0, 4).Draw(rt, "order") == 4,
			LogByArrival:       rapid.Bool().Draw(rt, "by arrival"), LogPagesStable: rapid.IntRange(0, 4).Draw(rt, "stable pages") == 4,
			LogEstimateWrong: rapid.Bool().Draw(rt, "wrong estimate"),
			LogExcludesStart: rapid.Bool().Draw(rt, "excludes start"), LogExcludesEnd: rapid.Bool().Draw(rt, "excludes end"),
		},
	}})
	require.NoError(rt, err)
	rt.Cleanup(box.Close)
	folder := t.TempDir()
	return &world{T: rt, box: box, cursor: filepath.Join(folder, "cursor"), output: filepath.Join(folder, "output"), now: noon}
}

// play has some runs that each meet one of the failures, and then one that succeeds.
func (w *world) play(failures ...failure) {
	for range rapid.IntRange(1, 5).Draw(w.T, "runs") {
		w.listRecords()
		w.shiftPages()
		w.run(rapid.SampledFrom(failures).Draw(w.T, "failure"))
	}
	w.listRecords()
	w.now = w.now.Add(time.Minute)
	w.run(noFailure)
}

// listRecords adds records as time passes. They have few distinct values, so many are tied or identical. The first are
// listed just after the last run began, and may be as late as is allowed.
func (w *world) listRecords() {
	for range rapid.IntRange(1, 3).Draw(w.T, "periods") {
		for range rapid.IntRange(0, 8).Draw(w.T, "records") {
			w.box.AddRecords(w.drawRecord())
		}
		w.now = w.now.Add(time.Duration(rapid.SampledFrom([]int{5, 0, 10, 15, 60}).Draw(w.T, "minutes")) * time.Minute)
	}
}

// drawRecord returns a record that arrives now.
func (w *world) drawRecord() sandbox.Record {
	late := rapid.SampledFrom([]time.Duration{15 * time.Minute, 0, 100, time.Second, 5 * time.Minute, 10 * time.Minute}).Draw(w.T, "late")
	record := sandbox.Record{
		Time: w.now.Add(-late), Late: late, ID: rapid.SampledFrom([]string{"", "", "1", "2"}).Draw(w.T, "ID"),
		Target: rapid.SampledFrom([]string{"a", "b"}).Draw(w.T, "target"),
		Odd: rapid.SampledFrom([]map[string]string{
			nil, nil, nil, nil, nil, {"AfterChanges": `""`}, {"TargetId": "7"}, {"Message": `["a"]`, "ActorId": "{}"}, {"UtcTimestamp": `"soon"`},
		}).Draw(w.T, "shape"),
	}
	if w.added++; record.Odd["UtcTimestamp"] != "" {
		// With neither a time nor an ID, a new record could not be told from one that an earlier run printed.
		record.ID = fmt.Sprint("undated ", w.added)
	}
	return record
}

// shiftPages lists some records between the pages of the next run, if it reads that many.
func (w *world) shiftPages() {
	for range rapid.IntRange(0, 3).Draw(w.T, "shifts") {
		record := w.drawRecord()
		w.box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: rapid.IntRange(1, 6).Draw(w.T, "pages before the shift"), First: func() { w.box.AddRecords(record) }})
	}
}

func describe(at time.Time, id, target string) string {
	return fmt.Sprintf("%s %q %s", at.Format(time.RFC3339Nano), id, target)
}

// pageByPage counts the records that following the tokens of one request gives, once the log is at rest.
func (w *world) pageByPage() map[string]int {
	records, client := map[string]int{}, apitest.Citrix(w.box)
	request := citrix.LogRequest{Start: minute(-60), End: w.now, Limit: citrix.MaxLogPageSize}
	for {
		page, err := client.Log.Page(w.Context(), request)
		require.NoError(w, err)
		for _, record := range page.Items {
			records[describe(record.Timestamp.Time, record.ID, record.TargetDisplayName)]++
		}
		if request.Token = page.ContinuationToken; request.Token == "" {
			return records
		}
	}
}

// printed counts the records in the output, and the lines that a collector could not parse.
func (w *world) printed() (records map[string]int, torn int) {
	content, err := os.ReadFile(w.output)
	require.NoError(w, err)
	records = map[string]int{}
	for text := range strings.Lines(string(content)) {
		require.NotEqual(w, "\n", text)
		var line struct {
			ID        string
			Timestamp time.Time
			Target    string `json:"target_display_name"`
		}
		if json.Unmarshal([]byte(text), &line) != nil {
			torn++
			continue
		}
		records[describe(line.Timestamp, line.ID, line.Target)]++
	}
	return records, torn
}

func (w *world) run(f failure) {
	file, err := os.OpenFile(w.output, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	require.NoError(w, err)
	info, err := file.Stat()
	require.NoError(w, err)
	d := &disk{
		File: file, cursorPath: w.cursor, failure: f, size: info.Size(), synced: info.Size(), now: w.now,
		skip: rapid.IntRange(0, 2).Draw(w.T, "steps before the failure"), percent: rapid.IntRange(0, 99).Draw(w.T, "percent written"),
		writeTime: rapid.SampledFrom([]time.Duration{10 * time.Second, 0}).Draw(w.T, "time of a write"),
	}
	if f == serviceFails {
		w.box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: rapid.IntRange(0, 8).Draw(w.T, "pages"), Times: sandbox.Always, Reply: sandbox.ServerError})
	}
	options := optionsAt(w.box, w.now)
	options.Start, options.CursorFile, options.Stdout, options.Stderr, options.Clock = minute(-60), w.cursor, d, io.Discard, clock(d.observe)
	err = log.Run(w.Context(), options)
	d.observe()
	require.NoError(w, file.Close())
	w.box.Heal()

	d.mu.Lock()
	defer d.mu.Unlock()
	if d.failed {
		require.Error(w, err)
	} else if f != serviceFails {
		require.NoError(w, err)
	}
	if f == saveFails && d.failed {
		require.NoError(w, unblockSaves(w.cursor))
	}
	if f == killed || f == powerCut {
		// The number of states depends on the order of concurrent replies, and a draw's range must not.
		w.restore(d.states[len(d.states)-1-rapid.IntRange(0, 15).Draw(w.T, "steps undone")%len(d.states)], f)
	}
}

// restore leaves the files as they would be if the run had ended in that state.
func (w *world) restore(s state, f failure) {
	if f == powerCut {
		s.size = s.synced
	}
	require.NoError(w, os.Truncate(w.output, s.size))
	for path, content := range map[string]string{w.cursor: s.cursor, w.cursor + ".tmp-1": s.temporary} {
		require.NoError(w, os.RemoveAll(path))
		if content != "" {
			require.NoError(w, os.WriteFile(path, []byte(content), 0o600))
		}
	}
}

// state is what the files hold between two steps of a run.
type state struct {
	cursor, temporary string
	// size is the length of the output, and synced how much of that would outlast a power cut.
	size, synced int64
}

// disk is the output and the clock of one run. It makes one step fail, and notes each state that the run passes through.
type disk struct {
	*os.File
	cursorPath    string
	failure       failure
	skip, percent int
	// writeTime decides whether the run lasts long enough to save its cursor after each batch.
	writeTime time.Duration

	mu           sync.Mutex
	now          time.Time
	size, synced int64
	failed       bool
	states       []state
}

func (d *disk) observe() time.Time {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.noteState()
	return d.now
}

func (d *disk) noteState() {
	content, _ := os.ReadFile(d.cursorPath)
	current := state{cursor: string(content), size: d.size, synced: d.synced}
	if len(d.states) > 0 {
		last := d.states[len(d.states)-1]
		if last == current {
			return
		}
		if last.cursor != current.cursor {
			// Before the rename, the new cursor was in a temporary file, in part or in full.
			last.temporary = current.cursor[:min(len(content), len(content)*d.percent/50)]
			d.states = append(d.states, last)
		}
	}
	d.states = append(d.states, current)
}

func (d *disk) failsNow(f failure) bool {
	if d.failure != f || d.failed {
		return false
	}
	d.skip--
	d.failed = d.skip < 0
	return d.failed
}

func (d *disk) Write(lines []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.noteState()
	d.now = d.now.Add(d.writeTime)
	cut, written := len(lines)*d.percent/100, 0
	for _, part := range [][]byte{lines[:cut], lines[cut:]} {
		n, err := d.File.Write(part)
		written, d.size = written+n, d.size+int64(n)
		d.noteState()
		if err != nil || d.failsNow(writeFails) {
			return written, errors.Join(err, errors.New("the disk is full"))
		}
	}
	return written, nil
}

// Sync comes just before each save, so it is also where a save is made to fail.
func (d *disk) Sync() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.noteState()
	if d.failsNow(syncFails) {
		d.size = d.synced
		return errors.Join(d.Truncate(d.size), errors.New("the disk is faulty"))
	}
	d.synced = d.size
	d.noteState()
	if d.failsNow(saveFails) {
		return blockSaves(d.cursorPath)
	}
	return nil
}

// blockSaves moves any cursor aside and puts a folder in its place, which no file can replace.
func blockSaves(cursor string) error {
	_ = os.Rename(cursor, cursor+".aside")
	return os.Mkdir(cursor, 0o700)
}

func unblockSaves(cursor string) error {
	err := os.Remove(cursor)
	_ = os.Rename(cursor+".aside", cursor)
	return err
}
