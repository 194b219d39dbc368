package log_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/command/log"
	"terraform-provider-subscriptions/internal/sandbox"
)

// Each folder in testdata holds a page of the log, and the cursor that one release wrote after printing it at noon.
// Never edit these folders.
func releases(t *testing.T) []string {
	t.Helper()
	folders, err := filepath.Glob(filepath.Join("testdata", "[0-9]*"))
	require.NoError(t, err)
	require.NotEmpty(t, folders)
	return folders
}

// servingPageOf returns the options with which a release's cursor was made, for a sandbox that answers with its page.
func servingPageOf(t *testing.T, release string) log.Options {
	t.Helper()
	box, at := withCursor(t)
	page := acctest.ReadFile(t, filepath.Join(release, "page.json"))
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Times: sandbox.Always, Reply: sandbox.Answer(http.StatusOK, page)})
	options := at(0)
	options.Filter = log.Filter{EventTypes: []string{"platform/*"}, Actor: "Kim Émile", Target: "t1"}
	return options
}

func TestCursor_ofEachReleaseRepeatsNoRecord(t *testing.T) {
	t.Parallel()
	for _, release := range releases(t) {
		options := servingPageOf(t, release)
		require.NotEmpty(t, run(t, options).ids(t), release)
		sample := acctest.ReadFile(t, filepath.Join(release, "citrix.cursor"))
		require.NoError(t, os.WriteFile(options.CursorFile, []byte(sample), 0o600))
		options.Locale = "de-DE"
		assert.Empty(t, run(t, options).ids(t), release)
	}
}

func TestCursor_isWrittenAsARecordedOneIs(t *testing.T) {
	t.Parallel()
	var written string
	for _, release := range releases(t) {
		options := servingPageOf(t, release)
		require.NoError(t, run(t, options).err)
		written = acctest.ReadFile(t, options.CursorFile)
		if written == acctest.ReadFile(t, filepath.Join(release, "citrix.cursor")) {
			return
		}
	}
	t.Errorf("The format has changed. Raise cursorVersion, and add a folder to testdata with page.json and this citrix.cursor:\n%s", written)
}
