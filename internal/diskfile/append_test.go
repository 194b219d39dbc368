package diskfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func TestAppend_keepsWhatTheFileHeld(t *testing.T) {
	t.Parallel()
	for held, wanted := range map[string]string{"": "new\n", "old\n": "old\nnew\n", "old\ntor": "old\ntor\nnew\n"} {
		path := filepath.Join(t.TempDir(), "events")
		require.NoError(t, os.WriteFile(path, []byte(held), 0o600))
		output, err := Open(path, 0o600)
		require.NoError(t, err)
		require.NoError(t, output.Append([]byte("new\n")))
		require.NoError(t, output.Close())
		assert.Equal(t, wanted, read(t, path))
	}
}

func TestAppend_followsItsPathThroughRotation(t *testing.T) {
	t.Parallel()
	folder := filepath.Join(t.TempDir(), "logs")
	path := filepath.Join(folder, "events")
	require.NoError(t, os.Mkdir(folder, 0o700))
	output, err := Open(path, 0o600)
	require.NoError(t, err)
	defer func() { assert.NoError(t, output.Close()) }()

	require.NoError(t, errors.Join(output.Append([]byte("1\n")), os.Rename(path, path+".1"), output.Append([]byte("2\n"))))
	assert.Equal(t, []string{"1\n", "2\n"}, []string{read(t, path+".1"), read(t, path)})

	require.NoError(t, os.RemoveAll(folder))
	assert.ErrorIs(t, output.Append([]byte("3\n")), os.ErrNotExist)
	require.NoError(t, errors.Join(os.Mkdir(folder, 0o700), output.Append([]byte("4\n"))))
	assert.Equal(t, "4\n", read(t, path))
}
