package queue_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/listen/queue"
)

// drain returns all the lines of a queue, and closes it.
func drain(t require.TestingT, q *queue.Queue) (lines []byte) {
	for q.Len() > 0 {
		events, err := q.Next(0, 200)
		require.NoError(t, err)
		require.NotEmpty(t, events)
		for _, event := range events {
			lines = append(lines, event.Line...)
		}
		require.NoError(t, q.Remove(events[len(events)-1].Number))
	}
	require.Zero(t, q.Bytes())
	require.NoError(t, q.Close())
	return lines
}

// Each folder in testdata holds a queue with a backlog, as one release wrote it, and the lines in that queue. Never
// edit these folders.
func TestQueue_opensEachReleasesQueueWithAllEvents(t *testing.T) {
	t.Parallel()
	releases, err := os.ReadDir("testdata")
	require.NoError(t, err)
	require.NotEmpty(t, releases)
	for _, release := range releases {
		folder := t.TempDir()
		require.NoError(t, os.CopyFS(folder, os.DirFS(filepath.Join("testdata", release.Name()))))
		q, err := queue.Open(folder)
		require.NoError(t, err)
		assert.Positive(t, q.Age())
		wanted, err := os.ReadFile(filepath.Join(folder, "waiting.jsonl"))
		require.NoError(t, err)
		assert.Equal(t, string(wanted), string(drain(t, q)))
	}
}

func TestQueue_isFullAtItsLimitUntilEventsLeave(t *testing.T) {
	t.Parallel()
	q, err := queue.Open(t.TempDir())
	require.NoError(t, err)
	q.Limit = 4
	require.NoError(t, q.Append([]byte("1\n2\n")))
	require.ErrorIs(t, q.Append([]byte("3\n")), queue.ErrFull)
	oldest, err := q.Next(0, 1)
	require.NoError(t, err)
	require.NoError(t, q.Remove(oldest[0].Number))
	require.NoError(t, q.Append([]byte("4\n")))
	assert.Equal(t, "2\n4\n", string(drain(t, q)))
}

// newFilledQueue creates a queue of 300 events, and returns its folder, its database file's content and its lines.
func newFilledQueue(t *testing.T) (folder string, database, lines []byte) {
	t.Helper()
	for i := range 300 {
		lines = fmt.Appendf(lines, "event %d %s\n", i, bytes.Repeat([]byte("x"), 100))
	}
	folder = t.TempDir()
	q, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, q.Append(lines))
	require.NoError(t, q.Close())
	database, err = os.ReadFile(filepath.Join(folder, "queue.db"))
	require.NoError(t, err)
	return folder, database, lines
}

func TestQueue_damageLosesNoEventSilentlyAndChangesNoFile(t *testing.T) {
	folder, database, lines := newFilledQueue(t)
	path := filepath.Join(folder, "queue.db")
	property.Check(t, 150, func(t *rapid.T) {
		broken, at := bytes.Clone(database), rapid.IntRange(0, len(database)-1).Draw(t, "at")
		switch rapid.SampledFrom([]string{"cut", "flip", "zero", "page"}).Draw(t, "damage") {
		case "cut":
			broken = broken[:at]
		case "flip":
			broken[at] ^= 0x10
		case "zero":
			clear(broken[at:min(at+512, len(broken))])
		case "page":
			copy(broken[at/4096*4096:], bytes.Repeat([]byte{0xa5}, 4096))
		}
		require.NoError(t, os.WriteFile(path, broken, 0o600))

		q, err := queue.Open(folder)
		if err == nil {
			require.True(t, bytes.Equal(lines, drain(t, q)), "events are lost with no error")
			return
		}
		require.ErrorContains(t, err, "Move the files queue.db and mark out of that folder")
		left, _ := os.ReadFile(path)
		require.True(t, bytes.Equal(broken, left), "the file was changed")
	})

	require.NoError(t, os.Remove(path))
	_, err := queue.Open(folder)
	assert.ErrorContains(t, err, "missing")
}

func TestQueue_damageWhileOpenIsAnErrorAndNeverAWrongEvent(t *testing.T) {
	folder, database, lines := newFilledQueue(t)
	mark, err := os.ReadFile(filepath.Join(folder, "mark"))
	require.NoError(t, err)
	property.Check(t, 100, func(t *rapid.T) {
		// A queue whose bbolt has panicked keeps its lock, so each case needs a new file.
		path := filepath.Join(folder, "queue.db")
		require.NoError(t, errors.Join(os.Remove(path), os.WriteFile(path, database, 0o600), os.WriteFile(filepath.Join(folder, "mark"), mark, 0o600)))
		q, err := queue.Open(folder)
		require.NoError(t, err)
		defer q.Close() //nolint:errcheck // the queue is damaged
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		require.NoError(t, err)
		switch at := rapid.Int64Range(0, int64(len(database))-1).Draw(t, "at"); rapid.SampledFrom([]string{"cut", "byte", "page"}).Draw(t, "damage") {
		case "cut":
			err = file.Truncate(at)
		case "byte":
			_, err = file.WriteAt([]byte{database[at] ^ 0x10}, at)
		case "page":
			_, err = file.WriteAt(bytes.Repeat([]byte{0xa5}, 4096), at/4096*4096)
		}
		require.NoError(t, errors.Join(err, file.Close()))

		var read []byte
		for err = q.Append([]byte("new\n")); err == nil && q.Len() > 0; {
			var events []queue.Event
			if events, err = q.Next(0, 100); err == nil {
				for _, event := range events {
					read = append(read, event.Line...)
				}
				err = q.Remove(events[len(events)-1].Number)
			}
		}
		all := string(lines) + "new\n"
		if err == nil {
			require.Equal(t, all, string(read))
			return
		}
		require.Equal(t, all[:len(read)], string(read))
		require.ErrorContains(t, err, "is damaged")
		require.ErrorContains(t, q.Append([]byte("later\n")), "is damaged")
		require.True(t, q.IsDamaged())
		require.Positive(t, q.Age())
	})
}

func TestQueue_removedWhileOpenTakesNoEventButGivesUpThoseItHas(t *testing.T) {
	t.Parallel()
	folder, _, lines := newFilledQueue(t)
	q, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, os.RemoveAll(folder))
	require.ErrorContains(t, q.Append([]byte("new\n")), "was removed")
	assert.Equal(t, string(lines), string(drain(t, q)))
}

func TestQueue_isOpenedAgainAfterItsFileCouldNotBeMapped(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	q, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, q.Append([]byte("before\n")))
	large := append(bytes.Repeat([]byte("x"), 1<<20), '\n')

	q.FailNextMapping()
	require.ErrorContains(t, q.Append(large), "mmap")
	assert.True(t, q.IsDamaged(), "the alert fires")
	_, err = queue.Open(folder)
	require.ErrorContains(t, err, "another process")

	require.NoError(t, q.Append(large))
	assert.False(t, q.IsDamaged())
	assert.Equal(t, "before\n"+string(large), string(drain(t, q)))
}

func TestExtract_takesEventsFromAnyPlaceAndKeepsTheOrder(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	q, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, errors.Join(q.Append([]byte("sent\n1\nx\n2\nx\n3\n")), q.Remove(1), q.Close()))
	isX := func(line []byte) bool { return line[0] == 'x' }

	_, err = queue.Extract(folder, isX, func([]byte) error { return os.ErrPermission })
	require.ErrorIs(t, err, os.ErrPermission)
	var saved string
	count, err := queue.Extract(folder, isX, func(lines []byte) error { saved = string(lines); return nil })
	require.NoError(t, err)
	assert.Equal(t, 2, count)
	assert.Equal(t, "x\nx\n", saved)
	q, err = queue.Open(folder)
	require.NoError(t, err)
	assert.Equal(t, "1\n2\n3\n", string(drain(t, q)))
}
