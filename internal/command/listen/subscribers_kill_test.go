package listen_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
)

// The number of an event decides its customer and its type, and who sent it.
const senders = 4

func customerOf(number int) string { return []string{"north", "south", "east"}[number%3] }
func kindOf(number int) string {
	return []string{"Domains", "Forests", "Domains", "Webhooks", "Domains"}[number%5]
}

// newUnreliableTarget returns a target that now and then fails, stalls past its time-out, or drops the connection.
func newUnreliableTarget(t *testing.T, seed uint64) *listentest.Target {
	t.Helper()
	target, random, mu := listentest.NewTarget(t), rand.New(rand.NewPCG(seed, 0)), new(sync.Mutex) //nolint:gosec // a seeded test
	target.Requires = func(http.Header, []byte) bool {
		mu.Lock()
		draw := random.IntN(300)
		mu.Unlock()
		switch draw {
		case 0:
			panic(http.ErrAbortHandler)
		case 1:
			time.Sleep(600 * time.Millisecond)
		}
		return draw > 2
	}
	return target
}

func TestSubscribers_loseNoEventThroughKillsFailuresAndReloads(t *testing.T) {
	t.Parallel()
	subscribers := []struct {
		filter string
		fits   func(number int) bool
		target *listentest.Target
	}{
		{filter: ``, fits: func(int) bool { return true }},
		{filter: `sources = ["/citrix/north"]`, fits: func(n int) bool { return customerOf(n) == "north" }},
		{filter: `types = ["*.Forests.*", "*.Webhooks.*"]`, fits: func(n int) bool { return kindOf(n) != "Domains" }},
		{filter: "types = [\"*.domains.*\"]\nsources = [\"*th\"]", fits: func(n int) bool { return kindOf(n) == "Domains" && customerOf(n) != "east" }},
	}
	for i := range subscribers {
		subscribers[i].target = newUnreliableTarget(t, uint64(i))
	}
	hanging, _ := newHangingTarget(t)
	r, random := newRouter(t), rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a seeded test
	// Each version of the file gives some subscribers another URL, and has a guest who may leave with events waiting.
	writeNextVersion := func() {
		blocks := []string{subscriber("down", hanging, `timeout = "1h"`), subscriber(fmt.Sprint("guest", random.IntN(2)), hanging)}
		for i, s := range subscribers {
			blocks = append(blocks, subscriber(fmt.Sprint("team", i), fmt.Sprint(s.target.URL, "/", random.IntN(2)), s.filter, `timeout = "500ms"`))
		}
		r.write(blocks...)
	}

	var accepted [senders][]int
	next := [senders]int{1, 2, 3, 4}
	for range 6 {
		writeNextVersion()
		c := r.launch("--quiet")
		progress, killed := make(chan struct{}), make(chan struct{})
		var sending sync.WaitGroup
		for sender := range senders {
			sending.Go(func() {
				for {
					number := next[sender]
					next[sender] += senders
					if status := c.PostCitrix(numberedEvent(number, customerOf(number), kindOf(number))); status != http.StatusOK {
						assert.Zero(t, status, "only a kill may fail a callback")
						return
					}
					accepted[sender] = append(accepted[sender], number)
					select {
					case progress <- struct{}{}:
					case <-killed:
					}
				}
			})
		}
		for range 20 + random.IntN(100) {
			if <-progress; random.IntN(25) == 0 {
				writeNextVersion()
				require.NoError(t, c.Process.Signal(syscall.SIGHUP))
			}
		}
		require.NoError(t, c.Process.Kill())
		close(killed)
		sending.Wait()
		require.Error(t, c.Wait())
	}

	c := r.launch("--quiet")
	for i, s := range subscribers {
		assertGetsWhatFits(t, fmt.Sprint("team", i), s.target, slices.Concat(accepted[:]...), s.fits, c.Log.String)
	}
	waiting := c.WaitForLog(`subscriber=down waiting=(\d+)`)[1]
	assert.NotEqual(t, "0", waiting)
	assert.NotContains(t, strings.ToLower(c.Log.String()), "damaged")
}

// assertGetsWhatFits waits until a target has each accepted event that fits it. It must have no others, and each sender's in order.
func assertGetsWhatFits(t *testing.T, name string, target *listentest.Target, accepted []int, fits func(number int) bool, log func() string) {
	t.Helper()
	missing := func() []int {
		got := target.Numbers()
		return slices.DeleteFunc(slices.Clone(accepted), func(n int) bool { return !fits(n) || slices.Contains(got, n) })
	}
	listentest.Eventually(t, func() bool { return len(missing()) == 0 }, func() string { return fmt.Sprint(name, " lacks ", missing(), "\n", log()) })
	var bySender [senders][]int
	for _, number := range target.Numbers() {
		assert.True(t, fits(number), "%s got event %d", name, number)
		bySender[number%senders] = append(bySender[number%senders], number)
	}
	for _, numbers := range bySender {
		require.NotEmpty(t, numbers)
		assert.IsIncreasing(t, numbers, name)
	}
}
