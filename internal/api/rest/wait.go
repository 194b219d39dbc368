package rest

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

// waits counts the time that a client's callers have waited. Time in which several wait counts once.
type waits struct {
	// turn is held by the one caller that sleeps for all.
	turn *semaphore.Weighted

	mu    sync.Mutex
	total time.Duration
	// began is what the total was when each subject was first waited for.
	began map[string]time.Duration
}

func newWaits() *waits {
	return &waits{turn: semaphore.NewWeighted(1), began: map[string]time.Duration{}}
}

// WaitFor pauses between two looks for subjects that the service does not show yet. Each subject is waited for up to
// the limit in all, however many callers ask for it, together or in turn. It returns those whose time is up, for which
// the next look is the last. If any was overdue already, it does not pause.
func (c *Client) WaitFor(ctx context.Context, subjects []string, pause, limit time.Duration) (overdue []string, err error) {
	before, overdue := c.waits.check(subjects, limit)
	if len(overdue) > 0 {
		return overdue, nil
	}
	if err := c.waits.turn.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer c.waits.turn.Release(1)

	// If the total has grown, another caller has slept in the meantime.
	if total, _ := c.waits.check(subjects, limit); total == before {
		if err := Sleep(ctx, c.Clock, pause); err != nil {
			return nil, err
		}
		c.waits.add(pause)
	}
	_, overdue = c.waits.check(subjects, limit)
	return overdue, nil
}

// check starts the count of each new subject. It returns the total, and the subjects that have reached the limit.
func (w *waits) check(subjects []string, limit time.Duration) (total time.Duration, overdue []string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, subject := range subjects {
		if _, known := w.began[subject]; !known {
			w.began[subject] = w.total
		}
		if w.total-w.began[subject] >= limit {
			overdue = append(overdue, subject)
		}
	}
	return w.total, overdue
}

func (w *waits) add(pause time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.total += pause
}
