package rest

import (
	"context"
	"time"
)

// Clock tells the time and waits. Tests supply one that skips the waits.
type Clock interface {
	Now() time.Time
	// Sleep waits, unless the context ends first. It returns the context's error.
	Sleep(context.Context, time.Duration) error
}

// SystemClock is the real clock.
type SystemClock struct{}

// Now implements Clock.
func (SystemClock) Now() time.Time { return time.Now() }

// Sleep implements Clock.
func (SystemClock) Sleep(ctx context.Context, wait time.Duration) error { return Sleep(ctx, wait) }

// Sleep waits in real time, unless the context ends first. It returns the context's error.
func Sleep(ctx context.Context, wait time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
	return ctx.Err()
}

// Poll calls check until it returns true or an error: at once, and then after 1, 2
// and 4 seconds. It is for a write that takes a moment to show in reads.
func Poll(ctx context.Context, clock Clock, check func(context.Context) (bool, error)) (bool, error) {
	for wait := time.Second; ; wait *= 2 {
		if found, err := check(ctx); found || err != nil || wait > 4*time.Second {
			return found, err
		}
		if err := clock.Sleep(ctx, wait); err != nil {
			return false, err
		}
	}
}
