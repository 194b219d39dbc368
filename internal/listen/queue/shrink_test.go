package queue_test

import (
	"bytes"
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
