package rest

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"
)

// waitTracker measures how long a client has waited for each subject. Time during which several callers wait is
// counted once.
type waitTracker struct {
	// sleeper is held by the one caller that sleeps on behalf of all.
	sleeper *semaphore.Weighted

	mu    sync.Mutex
	total time.Duration
	// began holds, for each subject, the value of total when the wait for that subject began.
	began map[string]time.Duration
}

func newWaitTracker() *waitTracker {
	return &waitTracker{sleeper: semaphore.NewWeighted(1), began: map[string]time.Duration{}}
}

// WaitFor pauses between two reads that look for subjects that the service does not list yet. The total wait for
// each subject is at most limit, however many callers wait for it, at the same time or one after another.
//
// It returns the subjects that have reached the limit, for which the caller should read one last time. If one had
// reached it already, WaitFor does not pause.
func (c *Client) WaitFor(ctx context.Context, subjects []string, pause, limit time.Duration) (overdue []string, err error) {
	before, overdue := c.waits.check(subjects, limit)
	if len(overdue) > 0 {
		return overdue, nil
	}
	if err := c.waits.sleeper.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer c.waits.sleeper.Release(1)

	// If the total has grown, another caller has slept in the meantime.
	if total, _ := c.waits.check(subjects, limit); total == before {
		if err := c.Clock.Sleep(ctx, pause); err != nil {
			return nil, err
		}
		c.waits.add(pause)
	}
	_, overdue = c.waits.check(subjects, limit)
	return overdue, nil
}

// check starts the count of each new subject. It returns the total, and the subjects that have reached the limit.
func (w *waitTracker) check(subjects []string, limit time.Duration) (total time.Duration, overdue []string) {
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

func (w *waitTracker) add(pause time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.total += pause
}
