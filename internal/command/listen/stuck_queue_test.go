package listen_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

// newHangingTarget returns the URL of a target that never answers, and a channel that has a value once it has an event.
func newHangingTarget(t *testing.T) (url string, received <-chan struct{}) {
	t.Helper()
	arrivals := make(chan struct{}, 1)
	target := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		select {
		case arrivals <- struct{}{}:
		default:
		}
		<-r.Context().Done()
	}))
	t.Cleanup(target.Close)
	return target.URL, arrivals
}

func waitForNumbers(t *testing.T, target *listentest.Target, numbers ...int) {
	t.Helper()
	listentest.Eventually(t, func() bool { return slices.Contains(target.Numbers(), numbers[len(numbers)-1]) }, func() string { return "the last event never came" })
	assert.Equal(t, numbers, target.Numbers())
}

func TestForwardTimeout_limitsEachKindOfForwardAndTheLogNamesTheEvent(t *testing.T) {
	t.Parallel()
	url, _ := newHangingTarget(t)
	for name, flags := range map[string][]string{
		"direct": {"--forward", url}, "queued": {"--forward", url, "--queue", t.TempDir()}, "JetStream": {"--forward", "nats" + strings.TrimPrefix(url, "http") + "/events"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			output := filepath.Join(t.TempDir(), "events")
			c := listentest.NewCommand(t, "", append(flags, "--quiet", "--forward-timeout", "50ms", "--output", output)...).Launch()
			assert.Equal(t, name == "queued", c.PostCitrix(listentest.LoginBody) == http.StatusOK)
			c.WaitForLog(`Could not .* id=` + listentest.ParseEvents(t, acctest.ReadFile(t, output))[0].ID())
			if name != "JetStream" {
				c.WaitForLog("more than 50ms, raise --forward-timeout")
			}
		})
	}
}

func TestStop_doesNotWaitForAQueuedForward(t *testing.T) {
	t.Parallel()
	url, received := newHangingTarget(t)
	c := listentest.NewCommand(t, "", "--forward", url, "--forward-timeout", "1h", "--queue", t.TempDir()).Launch()
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.LoginBody))
	<-received
	listentest.Terminate(t, c.Cmd)
	c.WaitForLog(`Closed the queue" waiting=1`)
}

func TestSetAside_freesTheEventsBehindAndAMistakeChangesNothing(t *testing.T) {
	t.Parallel()
	folder, target := t.TempDir(), listentest.NewTarget(t)
	target.Status.Store(http.StatusInternalServerError)
	flags := []string{"--forward", target.URL, "--queue", folder, "--quiet"}
	c := listentest.NewCommand(t, "", flags...).Launch()
	for number := 1; number <= 3; number++ {
		require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(number)))
	}
	id := c.WaitForLog(`Could not forward from the queue" id=(\S+)`)[1]
	setAside := func(id string) (string, error) {
		command := listentest.NewCommand(t, "")
		command.Args, command.Path, command.Stderr = []string{"provider", "listen", "--queue", folder, "--set-aside", id}, acctest.Binary(t), nil
		text, err := command.CombinedOutput()
		return string(text), err
	}
	database, refused := acctest.ReadFile(t, filepath.Join(folder, "queue.db")), filepath.Join(folder, "refused.jsonl")

	text, err := setAside(id)
	require.Error(t, err)
	assert.Contains(t, text, "another process is using the queue")
	listentest.Terminate(t, c.Cmd)
	text, err = setAside("unknown")
	require.Error(t, err)
	assert.Contains(t, text, `has the ID "unknown"`)
	assert.Equal(t, database, acctest.ReadFile(t, filepath.Join(folder, "queue.db")))
	assert.NoFileExists(t, refused)

	text, err = setAside(id)
	require.NoError(t, err, text)
	assert.Equal(t, 1, listentest.NumberOf([]byte(acctest.ReadFile(t, refused))))
	target.Status.Store(0)
	listentest.NewCommand(t, "", flags...).Launch()
	waitForNumbers(t, target, 2, 3)
}

func TestDamagedQueue_theGuidesCureLosesNothingAndKeepsTheOrder(t *testing.T) {
	t.Parallel()
	dir, target := t.TempDir(), listentest.NewTarget(t)
	output, backlog, folder := filepath.Join(dir, "events.jsonl"), filepath.Join(dir, "backlog.jsonl"), filepath.Join(dir, "queue")
	flags := []string{"--forward", target.URL, "--queue", folder, "--output", output}
	replay := func(file string) {
		command := listentest.NewCommand(t, "")
		command.Args, command.Path = []string{"provider", "listen", "--replay", file, "--forward", target.URL, "--forward-timeout", "1m"}, acctest.Binary(t)
		require.NoError(t, command.Run(), command.Log.String())
	}
	target.Status.Store(http.StatusBadGateway)
	c := listentest.NewCommand(t, "", flags...).Launch()
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
	require.NoError(t, os.Truncate(filepath.Join(folder, "queue.db"), 0))
	require.Equal(t, http.StatusServiceUnavailable, c.PostCitrix(listentest.NumberedBody(2)))
	target.Status.Store(0)

	require.NoError(t, os.Rename(output, backlog))
	replay(backlog)
	c.PostCitrix(listentest.NumberedBody(3))
	listentest.Terminate(t, c.Cmd)
	replay(output)
	for _, name := range []string{"queue.db", "mark"} { // the folder may hold the subscribers' queues too
		require.NoError(t, os.Rename(filepath.Join(folder, name), filepath.Join(t.TempDir(), name)))
	}
	require.Equal(t, http.StatusOK, listentest.NewCommand(t, "", flags...).Launch().PostCitrix(listentest.NumberedBody(4)))
	waitForNumbers(t, target, 1, 2, 3, 4)
}

func TestQueue_underAFileSizeLimitNamesItAndOpensOnceItIsRaised(t *testing.T) {
	t.Parallel()
	for _, limit := range []string{"ulimit -f 8", "ulimit -f 40"} {
		flags := []string{"--forward", listentest.NewTarget(t).URL, "--queue", t.TempDir()}
		c := listentest.NewCommand(t, limit, flags...)
		require.Error(t, c.Run())
		assert.Contains(t, c.Log.String(), "raise ulimit -f")
		assert.NotContains(t, c.Log.String(), "damaged")
		assert.Equal(t, http.StatusOK, listentest.NewCommand(t, "", flags...).Launch().PostCitrix(listentest.LoginBody))
	}
}

func TestQueue_givesItsSpaceBackOnceDrained(t *testing.T) {
	t.Parallel()
	folder, target := t.TempDir(), listentest.NewTarget(t)
	size := func() int64 {
		info, err := os.Stat(filepath.Join(folder, "queue.db"))
		require.NoError(t, err)
		return info.Size()
	}
	target.Status.Store(http.StatusBadGateway)
	c := listentest.NewCommand(t, "", "--forward", target.URL, "--queue", folder).Launch()
	for range 5 {
		require.Equal(t, http.StatusOK, c.PostCitrix(strings.Repeat("x", 1<<20)))
	}
	require.Greater(t, size(), int64(4<<20))
	target.Status.Store(0)
	listentest.Eventually(t, func() bool { return size() <= 2<<20 }, c.Log.String)
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(1)))
	waitForNumbers(t, target, 0, 1)
}
