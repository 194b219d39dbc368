package admin

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// A new role or scope can take this long to be listed.
	policyWaitLimit = 3 * time.Minute
	policyWaitStep  = 10 * time.Second
)

// policyWait measures how long a run has waited for each policy or scope to be listed. Time during which several
// callers wait is counted once.
type policyWait struct {
	clock rest.Clock
	// sleeper is held by the one caller that sleeps on behalf of all.
	sleeper *semaphore.Weighted

	mu    sync.Mutex
	total time.Duration
	// began holds, for each name, the value of total when the wait for that name began.
	began map[string]time.Duration
}

func newPolicyWait(clock rest.Clock) *policyWait {
	return &policyWait{clock: clock, sleeper: semaphore.NewWeighted(1), began: map[string]time.Duration{}}
}

// pause waits between two reads that look for the names. It returns those that have reached the limit, for which the
// caller should read one last time. If one had reached it already, it does not wait.
func (w *policyWait) pause(ctx context.Context, names []string) (overdue []string, err error) {
	before, overdue := w.count(0, names)
	if len(overdue) > 0 {
		return overdue, nil
	}
	if err := w.sleeper.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer w.sleeper.Release(1)

	// If the total has grown, another caller has slept in the meantime.
	if total, overdue := w.count(0, names); total > before {
		return overdue, nil
	}
	if err := w.clock.Sleep(ctx, policyWaitStep); err != nil {
		return nil, err
	}
	_, overdue = w.count(policyWaitStep, names)
	return overdue, nil
}

// count adds to the time waited, and starts the count of each new name. It returns the total, and the names that have
// reached the limit.
func (w *policyWait) count(waited time.Duration, names []string) (total time.Duration, overdue []string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.total += waited
	for _, name := range names {
		if _, known := w.began[name]; !known {
			w.began[name] = w.total
		}
		if w.total-w.began[name] >= policyWaitLimit {
			overdue = append(overdue, name)
		}
	}
	return w.total, overdue
}
