package listen

import (
	"context"
	"sync/atomic"
)

// BatchedAmong is Batched for one of several queues, whose callers are counted together.
func BatchedAmong(allCallers *atomic.Int64, write func(lines []byte) error) func(context.Context, []byte) error {
	return (&batcher{write: write, allCallers: allCallers}).add
}
