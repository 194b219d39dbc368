package log

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
)

func reloaded(t *testing.T, c *cursor) *cursor {
	t.Helper()
	content, err := encodeCursor(c)
	require.NoError(t, err)
	c, err = decodeCursor(content)
	require.NoError(t, err)
	return c
}

type StoredCursor = storedCursor

// EditCursor gives other tests a cursor that no run of theirs can make, such as the real service's.
func EditCursor(t *testing.T, path string, edit func(*StoredCursor)) {
	t.Helper()
	file := cursorFile{path: path}
	c, err := file.load()
	require.NoError(t, err)
	stored := c.stored()
	edit(stored)
	c, err = stored.cursor()
	require.NoError(t, err)
	require.NoError(t, file.save(c))
}

func TestCursor_ofASandboxRefusesTheRealService(t *testing.T) {
	t.Parallel()
	c := reloaded(t, newCursor(owner{customer: "acme", service: sandboxService}, time.Now()))
	_, err := c.claim(owner{customer: "acme", service: realService})
	require.ErrorContains(t, err, "was made in a sandbox")
}

func TestCursor_ofVersionOneKeepsItsPlaceThroughASandbox(t *testing.T) {
	t.Parallel()
	content, err := os.ReadFile("testdata/0.3.0/citrix.cursor")
	require.NoError(t, err)
	original, err := decodeCursor(content)
	require.NoError(t, err)
	c, run := reloaded(t, original), original.owner

	run.service = sandboxService
	for range 2 {
		c, err = c.claim(run)
		require.NoError(t, err)
		c.start = c.start.Add(time.Hour)
		clear(c.printed)
		c = reloaded(t, c)
	}

	run.service = realService
	c, err = c.claim(run)
	require.NoError(t, err)
	assert.Equal(t, original.start, c.start)
	assert.Equal(t, original.printed, c.printed)

	run.service = sandboxService
	_, err = reloaded(t, c).claim(run)
	require.ErrorContains(t, err, "was made for the real Citrix Cloud")
}

func TestCursorPath_isAPlainNameForAnyCustomer(t *testing.T) {
	options := Options{CursorDir: "cursors"}
	for id, name := range map[string]string{"Acme-1": "acme-1", "../x": "+2e++2e++2f+x", `C:\a`: "c+3a++5c+a", "NUL": "+6e756c+", "null": "null"} {
		assert.Equal(t, filepath.Join("cursors", name+".cursor"), options.cursorPath(id))
	}
	property.Check(t, 500, func(rt *rapid.T) {
		ids := rapid.SliceOfNDistinct(rapid.StringMatching(`[a2e+./\\:é]{1,4}`), 2, 2, rapid.ID).Draw(rt, "IDs")
		assert.Regexp(rt, `^cursors.[a-z0-9+]+\.cursor$`, options.cursorPath(ids[0]))
		assert.NotEqual(rt, options.cursorPath(ids[0]), options.cursorPath(ids[1]))
	})
}

func TestEscapeControls_leavesOnlyLineBreaks(t *testing.T) {
	t.Parallel()
	assert.Equal(t, `é\u001b[2J\u009b\u202e\u000d.`+"\n", string(escapeControls([]byte("é\x1b[2J\u009b\u202e\r.\r\n"))))
}
