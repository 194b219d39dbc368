package admin

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPrivateFolder_isUsableOrAnError(t *testing.T) {
	t.Parallel()
	parent := t.TempDir()
	missing := filepath.Join(parent, "missing")
	folder, err := privateFolder("locks", missing, parent)
	require.NoError(t, err)
	assert.Equal(t, filepath.Join(parent, "locks"), folder)

	_, err = privateFolder("locks", missing)
	assert.ErrorIs(t, err, os.ErrNotExist)
	require.NoError(t, os.Symlink(folder, filepath.Join(parent, "link")))
	_, err = privateFolder("link", parent)
	assert.ErrorContains(t, err, "only its owner")
}
