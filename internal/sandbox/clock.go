package sandbox

import (
	"context"
	"sync/atomic"
	"time"
)

// Clock is the sandbox's time. A client that shares it skips its waits, and
// the sandbox sees that time pass.
type Clock struct {
	skipped atomic.Int64
}

// Now returns the real time, plus all that was skipped.
func (c *Clock) Now() time.Time { return time.Now().Add(c.Skipped()) }

// Skip moves the clock on.
func (c *Clock) Skip(d time.Duration) { c.skipped.Add(int64(d)) }

// Skipped returns how far the clock has been moved on.
func (c *Clock) Skipped() time.Duration { return time.Duration(c.skipped.Load()) }

// Sleep moves the clock on by the wait. It really sleeps for at most a millisecond, which lets other goroutines run.
func (c *Clock) Sleep(ctx context.Context, wait time.Duration) error {
	c.Skip(wait)
	select {
	case <-ctx.Done():
	case <-time.After(min(wait, time.Millisecond)):
	}
	return ctx.Err()
}
