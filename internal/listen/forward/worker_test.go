package forward_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

func TestQueue_losesNothingThroughOutagesRefusalsAndKills(t *testing.T) {
	t.Parallel()
	const seed, events = 1, 600
	random, folder, target := rand.New(rand.NewPCG(seed, 0)), t.TempDir(), listentest.NewTarget(t) //nolint:gosec // a seeded test
	target.Refuses = func(number int) bool { return number%17 == 0 }
	launch := func() *listentest.Command {
		return listentest.NewCommand(t, "", "--output", os.DevNull, "--forward", target.URL, "--queue", folder).Launch()
	}

	var accepted []int
	c := launch()
	for number := 1; number <= events; number++ {
		if random.IntN(25) == 0 {
			target.Status.Store([]int64{0, 0, 0, 0, 500, 401, 404, 429, listentest.DropConnection}[random.IntN(9)])
		}
		killed := random.IntN(60) == 0
		if process := c.Process; killed {
			time.AfterFunc(time.Duration(random.IntN(2000))*time.Microsecond, func() { _ = process.Kill() })
		}
		status := c.Post("/teamdrive/"+listentest.Token, fmt.Sprintf(`{"inserted": true, "username": "u", "Number": %d}`, number))
		if status == http.StatusOK {
			accepted = append(accepted, number)
		}
		if killed {
			require.Error(t, c.Wait())
			c = launch()
		} else {
			require.Equal(t, http.StatusOK, status, "TeamDrive is never held up")
		}
	}
	target.Status.Store(0)
	require.Equal(t, http.StatusOK, c.PostCitrix(listentest.NumberedBody(events+1)))
	listentest.Eventually(t, func() bool { return slices.Contains(target.Numbers(), events+1) }, c.Log.String)

	taken, setAside := target.Numbers(), []int{}
	for line := range strings.Lines(acctest.ReadFile(t, filepath.Join(folder, "refused.jsonl"))) {
		setAside = append(setAside, listentest.NumberOf([]byte(line)))
	}
	assert.True(t, slices.IsSorted(taken), "out of order: %v", taken)
	for _, number := range accepted {
		assert.Equal(t, []bool{!target.Refuses(number), target.Refuses(number)}, []bool{slices.Contains(taken, number), slices.Contains(setAside, number)}, number)
	}
}

func TestQueue_hasOneProcessAndShowsItsBacklog(t *testing.T) {
	t.Parallel()
	target := listentest.NewTarget(t)
	target.Status.Store(http.StatusTooManyRequests)
	flags := []string{"--forward", target.URL, "--queue", t.TempDir(), "--metrics-addr", "127.0.0.1:0"}
	c := listentest.NewCommand(t, "", flags...).Launch()
	assert.Equal(t, []int{200, 200}, []int{c.PostCitrix(listentest.NumberedBody(1)), c.PostCitrix(listentest.NumberedBody(2))})
	c.WaitForLog(`next_try=1s reason=".*answered 429`)
	_, metrics := listentest.Get(t, c.WaitForLog(`Serving metrics" url=(\S+)`)[1])
	assert.Regexp(t, `(?s)listen_queue_age_seconds \d+\.\d+.*listen_queue_length 2\n`, metrics)

	second := listentest.NewCommand(t, "", flags...)
	require.Error(t, second.Run())
	assert.Contains(t, second.Log.String(), "another process is using the queue")
	listentest.Terminate(t, c.Cmd)
	c.WaitForLog(`Closed the queue" waiting=2`)
}
