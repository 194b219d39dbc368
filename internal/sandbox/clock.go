package sandbox

import (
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

// Shorten skips a wait, and returns the moment that is left to sleep.
func (c *Clock) Shorten(wait time.Duration) time.Duration {
	c.Skip(wait)
	return min(wait, time.Millisecond)
}
