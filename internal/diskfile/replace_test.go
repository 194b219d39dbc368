package diskfile

import (
	"bytes"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func namesIn(t *testing.T, folder string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestReplace_runsAtOnceEachLeaveAWholeFile(t *testing.T) {
	t.Parallel()
	const size = 64 << 10
	folder := t.TempDir()
	path := filepath.Join(folder, "review.csv")
	var runs sync.WaitGroup
	for _, letter := range []byte("abcd") {
		runs.Go(func() {
			for range 10 {
				assert.NoError(t, Replace(path, bytes.Repeat([]byte{letter}, size)))
				content, err := os.ReadFile(path)
				if assert.NoError(t, err) && assert.Equal(t, size, len(content)) { //nolint:testifylint // Len would print the content
					assert.Equal(t, size, bytes.Count(content, content[:1]))
				}
			}
		})
	}
	runs.Wait()
	assert.Equal(t, []string{"review.csv"}, namesIn(t, folder))
}

func TestReplace_removesOnlyWhatAKilledRunLeft(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for name, age := range map[string]time.Duration{
		"state.tmp-1": 2 * abandonedAfter, "state.tmp-2": 0, "state.tmp-mine": 2 * abandonedAfter, "other.tmp-1": 2 * abandonedAfter,
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), nil, 0o600))
		require.NoError(t, os.Chtimes(filepath.Join(folder, name), time.Time{}, time.Now().Add(-age)))
	}
	require.NoError(t, Replace(filepath.Join(folder, "state"), []byte("new")))
	assert.Equal(t, []string{"other.tmp-1", "state", "state.tmp-2", "state.tmp-mine"}, namesIn(t, folder))
}

func TestReplace_thatFailsLeavesNoTemporaryFile(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(folder, "taken"), 0o700))
	require.Error(t, Replace(filepath.Join(folder, "taken"), []byte("new")))
	assert.Equal(t, []string{"taken"}, namesIn(t, folder))
}
