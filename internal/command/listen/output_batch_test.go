package listen_test

import (
	"bytes"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/command/listen"
)

func TestBatched_waitingCallersShareOneWriteAndItsError(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		var sizes []int
		outcomes := make(chan error)
		sink := listen.Batched("the output", func(lines []byte) error {
			sizes = append(sizes, bytes.Count(lines, []byte("\n")))
			return <-outcomes
		})
		var senders sync.WaitGroup
		var failed atomic.Int64
		for range 10 {
			senders.Go(func() {
				if sink(t.Context(), []byte("line\n")) != nil {
					failed.Add(1)
				}
			})
			synctest.Wait()
		}
		outcomes <- nil
		outcomes <- syscall.EIO
		senders.Wait()
		assert.Equal(t, []int{1, 9}, sizes)
		assert.EqualValues(t, 9, failed.Load())
	})
}

func TestBatched_waitsForMoreLinesOnlyWhileOtherQueuesAreBusy(t *testing.T) {
	t.Parallel()
	for callers, wanted := range map[int64][]string{2: {"1\n", "2\n"}, 64: {"1\n2\n"}} {
		synctest.Test(t, func(t *testing.T) {
			var allCallers atomic.Int64
			allCallers.Store(callers)
			var batches []string
			sink := listen.BatchedAmong(&allCallers, func(lines []byte) error {
				batches = append(batches, string(lines))
				return nil
			})
			var senders sync.WaitGroup
			for _, line := range []string{"1\n", "2\n"} {
				senders.Go(func() { assert.NoError(t, sink(t.Context(), []byte(line))) })
				time.Sleep(time.Millisecond)
			}
			senders.Wait()
			time.Sleep(time.Second) // the batcher pauses after its last write
			assert.Equal(t, wanted, batches)
		})
	}
}

// The clock of a synctest bubble is simulated, so these waits take no time.
func TestBatched_noCallerWaitsTenSeconds(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		write, secondArrival time.Duration
		first, second        string
	}{
		"two quick writes":      {write: 4 * time.Second, secondArrival: time.Second},
		"two slow writes":       {write: 9 * time.Second, secondArrival: time.Second, second: "the queue is too slow"},
		"a late second arrival": {write: 8 * time.Second, secondArrival: 7 * time.Second},
		"a stalled write":       {write: time.Minute, secondArrival: 20 * time.Second, first: "the queue has taken nothing", second: "the queue has taken nothing"},
	} {
		synctest.Test(t, func(t *testing.T) {
			written := make(chan string, 2)
			sink := listen.Batched("the queue", func(lines []byte) error {
				time.Sleep(c.write)
				written <- string(lines)
				return nil
			})
			send := func(line, wanted string) {
				began := time.Now()
				if err := sink(t.Context(), []byte(line)); wanted == "" {
					assert.NoError(t, err, name)
				} else {
					assert.ErrorContains(t, err, wanted, name)
				}
				assert.Less(t, time.Since(began), 10*time.Second, name)
			}
			go send("first\n", c.first)
			time.Sleep(c.secondArrival)
			send("second\n", c.second)
			assert.Equal(t, "first\nsecond\n", <-written+<-written, "%s: a line is written even if its caller has given up", name)
		})
	}
}
