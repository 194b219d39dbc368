package log

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzCursor checks that an edited cursor is refused or means what it did. It then corrects the checksum, and checks that
// a cursor which opens keeps its place and its records when it is saved.
func FuzzCursor(f *testing.F) {
	paths, err := filepath.Glob("testdata/*/citrix.cursor")
	require.NoError(f, err)
	require.NotEmpty(f, paths)
	var released []*storedCursor
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(f, err)
		c, err := decodeCursor(content)
		require.NoError(f, err)
		released = append(released, c.stored())
		f.Add(content)
	}
	f.Add([]byte(`{"version":2,"customer":"A","filter":{"event_types":[" B","b"]},"start":"2025-03-01T12:45:00+01:00","provisional":true,` +
		`"writing":true,"known_ids":{"actor":["1"]},"before_sandbox":{"version":1,"start":"2025-03-01T11:00:00Z"}}`))

	f.Fuzz(func(t *testing.T, content []byte) {
		if c, err := decodeCursor(content); err == nil {
			require.Contains(t, released, c.stored())
		}

		var stored storedCursor
		if json.Unmarshal(content, &stored) != nil {
			return
		}
		var err error
		if stored.Checksum, err = stored.checksum(); err != nil {
			return
		}
		content, err = json.Marshal(stored)
		require.NoError(t, err)
		c, err := decodeCursor(content)
		if err != nil {
			return
		}
		saved, err := encodeCursor(c)
		if err != nil {
			require.ErrorContains(t, err, "year outside of range", "only an offset can move a time past what JSON holds")
			return
		}
		again, err := decodeCursor(saved)
		require.NoError(t, err)
		require.Equal(t, stored.Start.UTC(), again.start.UTC())
		require.Equal(t, c.owner, again.owner)
		require.Equal(t, c.printed, again.printed)
		savedAgain, err := encodeCursor(again)
		require.NoError(t, err)
		require.Equal(t, string(saved), string(savedAgain))
	})
}
