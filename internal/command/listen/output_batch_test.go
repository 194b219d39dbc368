package listen_test

import (
	"bytes"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/command/listen"
)

func TestBatched_waitingCallersShareOneWriteAndItsError(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		var sizes []int
		outcomes := make(chan error)
		sink := listen.Batched(func(lines []byte) error {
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
