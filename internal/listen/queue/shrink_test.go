package queue_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/queue"
)

func TestShrink_givesSpaceBackAndACrashAtAnyStepLosesNothing(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	q, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, q.Append(bytes.Repeat(append(bytes.Repeat([]byte("x"), 50_000), '\n'), 100)))
	require.NoError(t, q.Append([]byte("last\n")))
	require.NoError(t, q.Remove(100))
	before := os.DirFS(copyOf(t, folder))
	require.NoError(t, q.Shrink())
	small, err := os.ReadFile(filepath.Join(folder, "queue.db"))
	require.NoError(t, err)
	assert.Less(t, len(small), 1<<20)

	// Until the rename, a crash leaves the old database and any part of its copy.
	for _, written := range []int{0, 5000, len(small)} {
		crashed := t.TempDir()
		require.NoError(t, os.CopyFS(crashed, before))
		require.NoError(t, os.WriteFile(filepath.Join(crashed, "queue.db.new"), small[:written], 0o600))
		reopened, err := queue.Open(crashed)
		require.NoError(t, err)
		require.NoError(t, reopened.Shrink())
		assert.NoFileExists(t, filepath.Join(crashed, "queue.db.new"))
		assert.Equal(t, "last\n", string(drain(t, reopened)))
	}

	require.NoError(t, q.Append([]byte("later\n")))
	_, err = queue.Open(folder)
	require.ErrorContains(t, err, "another process")
	reopened, err := queue.Open(copyOf(t, folder))
	require.NoError(t, err)
	assert.Equal(t, "last\nlater\n", string(drain(t, reopened)))
	assert.Equal(t, "last\nlater\n", string(drain(t, q)))
}

func copyOf(t *testing.T, folder string) string {
	t.Helper()
	copied := t.TempDir()
	require.NoError(t, os.CopyFS(copied, os.DirFS(folder)))
	return copied
}

// unopenable returns a queue that holds "last", and whose file went missing while Shrink had it closed. restore puts
// the file back.
func unopenable(t *testing.T, folder string) (q *queue.Queue, restore func()) {
	t.Helper()
	q, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, q.Append(append(bytes.Repeat([]byte("x"), 3<<20), "\nlast\n"...)))
	require.NoError(t, q.Remove(1))
	path, elsewhere := filepath.Join(folder, "queue.db"), filepath.Join(folder, "elsewhere")
	q.RenameWhileClosed(func(from, to string) error { return errors.Join(os.Rename(from, to), os.Rename(to, elsewhere)) })
	require.ErrorContains(t, q.Shrink(), "will keep trying")
	assert.True(t, q.IsDamaged(), "the alert fires")
	require.ErrorContains(t, q.Append([]byte("refused\n")), "will keep trying")
	assert.NoFileExists(t, path)
	return q, func() { require.NoError(t, os.Rename(elsewhere, path)) }
}

func TestShrink_aFailedReopenIsTriedAgainByEachUse(t *testing.T) {
	t.Parallel()
	for wanted, use := range map[string]func(*queue.Queue) error{
		"last\nlater\n": func(q *queue.Queue) error { return q.Append([]byte("later\n")) },
		"last\n":        func(q *queue.Queue) error { _, err := q.Next(0, 1); return err },
		"":              func(q *queue.Queue) error { return q.Remove(2) },
	} {
		q, restore := unopenable(t, t.TempDir())
		restore()
		require.NoError(t, use(q))
		assert.False(t, q.IsDamaged())
		assert.Equal(t, wanted, string(drain(t, q)))
	}
}

func TestShrink_aReopenCountsWhatAnotherProcessAdded(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	q, restore := unopenable(t, folder)
	restore()
	other, err := queue.Open(folder)
	require.NoError(t, err)
	require.NoError(t, errors.Join(other.Append([]byte("other\n")), other.Close()))

	require.NoError(t, q.Append([]byte("later\n")))
	assert.EqualValues(t, 3, q.Len())
	assert.Equal(t, "last\nother\nlater\n", string(drain(t, q)))
}
