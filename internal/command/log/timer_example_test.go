package log_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestTimerExample_printsTheBacklogAndThenOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	unit := acctest.ReadFile(t, "../../../examples/log-export/citrix-log.service")
	execStart := regexp.MustCompile(`(?m)^ExecStart=\S+ (.*)$`).FindStringSubmatch(unit)
	require.NotNil(t, execStart)
	args := strings.Fields(strings.NewReplacer("/var/lib/citrix-log/", "", "/var/log/citrix-log/", "").Replace(execStart[1]))

	box, stateDirectory := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}}), t.TempDir()
	runService := func() string {
		command := exec.CommandContext(t.Context(), acctest.Binary(t), args...)
		command.Dir, command.Env = stateDirectory, box.Environ(nil)
		messages, err := command.CombinedOutput()
		require.NoError(t, err)
		require.Empty(t, string(messages))
		output := filepath.Join(stateDirectory, "citrix.jsonl")
		defer func() { require.NoError(t, os.Rename(output, output+".1")) }()
		return acctest.ReadFile(t, output)
	}

	box.AddRecords(sandbox.Record{ID: "old", Time: time.Now().AddDate(0, 0, -80)}, sandbox.Record{ID: "recent", Time: time.Now().Add(-time.Minute)})
	assert.Regexp(t, `^\{"id":"old".*\n\{"id":"recent".*\n$`, runService())
	assert.Empty(t, runService())
	box.Customer("globex").AddRecords(sandbox.Record{ID: "late", Time: time.Now().Add(-10 * time.Minute)})
	assert.Regexp(t, `^\{"id":"late".*"globex"\}\n$`, runService())
}
