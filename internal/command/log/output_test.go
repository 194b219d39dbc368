package log_test

import (
	"encoding/csv"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withOutput is withCursor for runs that append to one file.
func withOutput(t *testing.T, format string) (box *sandbox.Sandbox, at func(minutes int) log.Options, path string) {
	t.Helper()
	box, withoutOutput := withCursor(t)
	path = filepath.Join(t.TempDir(), "output")
	return box, func(minutes int) log.Options {
		options := withoutOutput(minutes)
		options.OutputFile, options.Format = path, format
		return options
	}, path
}

func readCSV(t *testing.T, path string) [][]string {
	t.Helper()
	text, hasMark := strings.CutPrefix(acctest.ReadFile(t, path), "\ufeff")
	require.True(t, hasMark)
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord = -1
	rows, err := reader.ReadAll()
	require.NoError(t, err)
	return rows
}

func TestCSV_hasOneHeaderAndTheValuesOfTheJSONAsText(t *testing.T) {
	t.Parallel()
	box, at, path := withOutput(t, log.CSV)
	require.Equal(t, result{}, run(t, at(0)))
	box.AddRecords(sandbox.Record{
		ID: "007", Time: minute(1), EventType: "a/b", Actor: "=1+1", ActorID: "k1", Target: "Zoë,\n\"Z\"", TargetID: "t1",
		TargetEmail: "zoe@example.com", TargetUserID: "u1", After: map[string]string{"k": "<v>"},
	})
	require.Equal(t, result{}, run(t, at(2)))

	rows := readCSV(t, path)
	require.Len(t, rows, 2)
	wanted := run(t, optionsAt(box, minute(2))).lines(t)[0]
	assert.ElementsMatch(t, slices.Collect(maps.Keys(wanted)), rows[0])
	maps.Copy(wanted, map[string]any{
		"id": "'007", "actor_display_name": "'=1+1", "after_changes": `{"k":"<v>"}`, "before_changes": "", "service_profile_name": "",
	})
	for i, key := range rows[0] {
		assert.Equal(t, wanted[key], rows[1][i], key)
	}
}

func TestCSV_goesOnAfterATearAtAnyByte(t *testing.T) {
	t.Parallel()
	box, at, path := withOutput(t, log.CSV)
	box.AddRecords(sandbox.Record{ID: "a", Time: minute(-1), Target: "\"Z\",", NoMessage: true})
	options := at(0)
	options.CursorFile = ""
	require.NoError(t, run(t, options).err)
	whole, wanted := acctest.ReadFile(t, path), readCSV(t, path)
	for size := range len(whole) {
		require.NoError(t, os.WriteFile(path, []byte(whole[:size]), 0o600))
		require.NoError(t, run(t, options).err, size)
		rows := readCSV(t, path)
		require.Equal(t, wanted, [][]string{rows[0], rows[len(rows)-1]}, size)
		require.NotContains(t, acctest.ReadFile(t, path), "\r\n\r\n", size)
	}
}

func TestOutput_refusesTheOtherFormatAndTheCursor(t *testing.T) {
	t.Parallel()
	for first, second := range map[string]string{log.CSV: log.JSON, log.JSON: log.CSV} {
		box, at, path := withOutput(t, first)
		box.AddRecords(sandbox.Record{ID: "a", Time: minute(-1)}, sandbox.Record{ID: "b", Time: minute(1)})
		require.NoError(t, run(t, at(0)).err)
		before := acctest.ReadFile(t, path)

		options := at(60)
		options.Format = second
		require.ErrorContains(t, run(t, options).err, "--format "+first)
		options.OutputFile = options.CursorFile
		require.ErrorContains(t, run(t, options).err, "the output is the cursor")
		assert.Equal(t, before, acctest.ReadFile(t, path))

		options.Format, options.OutputFile = log.JSON, ""
		assert.Equal(t, []any{"b"}, run(t, options).ids(t))
	}
}

// writeOnlyFile cannot be opened again by its name. It fails after writing room bytes, if that is not 0.
type writeOnlyFile struct {
	*os.File
	room int
}

func (writeOnlyFile) Name() string { return "" }

func (f writeOnlyFile) Write(lines []byte) (int, error) {
	if f.room == 0 {
		return f.File.Write(lines)
	}
	n, err := f.File.Write(lines[:min(f.room, len(lines))])
	return n, errors.Join(err, errors.New("the disk is full"))
}

func TestOutput_thatCannotBeReadGetsNoBlankLineAndLosesNoRecord(t *testing.T) {
	t.Parallel()
	const torn, wholeLine = 7, 1 << 20
	for room, wanted := range map[int]string{
		0:         `^\{"id":"a".*\n\{"id":"b".*\n\{"id":"c".*\n$`,
		torn:      `^\{"id":"a".*\n\{"id":"\{"id":"b".*\n\{"id":"b".*\n\{"id":"c".*\n$`,
		wholeLine: `^\{"id":"a".*\n(\{"id":"b".*\n)+\{"id":"c".*\n$`,
	} {
		box, at := withCursor(t)
		file, err := os.Create(filepath.Join(t.TempDir(), "output"))
		require.NoError(t, err)
		box.AddRecords(sandbox.Record{ID: "a", Time: minute(-1)}, sandbox.Record{ID: "b", Time: minute(0)}, sandbox.Record{ID: "c", Time: minute(2)})
		for minutes, room := range []int{0, room, 0, 0} {
			options := at(minutes)
			options.Stdout = writeOnlyFile{file, room}
			require.Equal(t, room != 0, run(t, options).err != nil)
		}
		require.NoError(t, file.Close())
		assert.Regexp(t, wanted, acctest.ReadFile(t, file.Name()))
	}
}
