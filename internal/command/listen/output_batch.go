package listen

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// maxBatchBytes limits the memory that pending lines use while the output is stalled.
	maxBatchBytes = 16 << 20
	// stallTimeout is how long a write may take, and how long a caller waits in all. It leaves time to answer the
	// callback within 10 seconds.
	stallTimeout = 9500 * time.Millisecond
	// maxBatchDelay is the longest pause between two writes, during which more lines can join the next batch.
	maxBatchDelay = 4 * time.Millisecond
	// busyCallers is how many callers must wait for other batchers before a write is put off.
	busyCallers = 16
)

// batcher collects the lines that arrive during one write, and passes them all to the next write, so that they share
// one sync to disk.
type batcher struct {
	// name is what is written to, for errors.
	name  string
	write func(lines []byte) error
	// allCallers, if set, counts the callers that wait for this batcher, or for others that take a share of the lines.
	allCallers *atomic.Int64

	mu      sync.Mutex
	pending *batch
	// writeStarted is when the current write began, or zero if no write is in progress.
	writeStarted time.Time
}

type batch struct {
	lines   []byte
	callers int64
	written chan struct{}
	err     error
}

// Batched returns a function that calls write with one batch of lines at a time. A caller gets an error if a write stalls,
// or once it has waited for stallTimeout, but its line is still written if the output recovers.
func Batched(name string, write func(lines []byte) error) func(ctx context.Context, line []byte) error {
	return (&batcher{name: name, write: write}).add
}

func (b *batcher) add(_ context.Context, line []byte) error {
	// A caller may wait for two writes: the current one, and then its own.
	joined, timeUp := b.join(line), time.After(stallTimeout)
	for remaining := b.timeUntilStall(); joined != nil && remaining > 0; remaining = b.timeUntilStall() {
		select {
		case <-joined.written:
			return joined.err
		case <-timeUp:
			if b.timeUntilStall() > 0 {
				return fmt.Errorf("%s is too slow to take an event within 10 seconds; check its reader or its disk", b.name)
			}
		case <-time.After(remaining):
		}
	}
	return fmt.Errorf("%s has taken nothing for 10 seconds; check its reader or its disk", b.name)
}

// timeUntilStall returns how much longer the current write may take before it counts as stalled.
func (b *batcher) timeUntilStall() time.Duration {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.writeStarted.IsZero() {
		return stallTimeout
	}
	return stallTimeout - time.Since(b.writeStarted)
}

// join adds the line to the pending batch and returns that batch. It returns nil, and drops the line, if the batch is
// full and the current write has stalled.
func (b *batcher) join(line []byte) *batch {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.pending == nil {
		b.pending = &batch{written: make(chan struct{})}
	}
	if len(b.pending.lines) > maxBatchBytes && time.Since(b.writeStarted) >= stallTimeout {
		return nil
	}
	b.pending.lines = append(b.pending.lines, line...)
	b.pending.callers++
	if b.writeStarted.IsZero() {
		b.writeStarted = time.Now()
		go b.flush()
	}
	return b.pending
}

// flush writes until no batch is waiting.
func (b *batcher) flush() {
	for {
		if b.isBusyElsewhere() {
			time.Sleep(maxBatchDelay)
		}
		next := b.takePending()
		if next == nil {
			return
		}
		began := time.Now()
		next.err = b.write(next.lines)
		close(next.written)
		// Under load, the callers that were just answered soon send their next events. A short pause lets those join
		// the next batch, instead of waiting for the one after it.
		if next.callers > 1 {
			time.Sleep(min(time.Since(began)/2, maxBatchDelay))
		}
	}
}

// isBusyElsewhere reports whether a batch is pending while many callers wait for other batchers. Lines then come fast, but
// each batcher gets too few during one write, and would spend a sync on nearly every line.
func (b *batcher) isBusyElsewhere() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.allCallers != nil && b.pending != nil && b.allCallers.Load()-b.pending.callers >= busyCallers
}

// takePending removes and returns the pending batch, or nil if there is none.
func (b *batcher) takePending() (next *batch) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if next, b.pending, b.writeStarted = b.pending, nil, time.Now(); next == nil {
		b.writeStarted = time.Time{}
	}
	return next
}
