package listen

import (
	"bytes"
	"context"
	"errors"
	"sync"
	"time"

	"terraform-provider-subscriptions/internal/listen/receive"
)

const (
	// maxBatchBytes bounds the memory that an output which has stopped taking data can tie up.
	maxBatchBytes = 16 << 20
	// stallLimit leaves time to answer within 10 seconds.
	stallLimit    = 9500 * time.Millisecond
	longestGather = 4 * time.Millisecond
)

var errStalled = errors.New("the output has taken nothing for 10 seconds; check its reader or its disk")

// batcher lets the lines that arrive during one write share the next, and so its sync.
type batcher struct {
	write func(lines []byte) error

	mu      sync.Mutex
	filling *batch
	// since is when the write under way began. It is zero if there is none.
	since time.Time
}

type batch struct {
	lines   []byte
	written chan struct{}
	err     error
}

// Batched returns a sink that calls write for one batch of lines at a time. A
// write that stalls fails all who wait. Their lines are still written if it recovers.
func Batched(write func(lines []byte) error) receive.Sink { return (&batcher{write: write}).add }

func (b *batcher) add(_ context.Context, line []byte) error {
	own := b.join(line)
	for patience := b.patience(); own != nil && patience > 0; patience = b.patience() {
		select {
		case <-own.written:
			return own.err
		case <-time.After(patience):
		}
	}
	return errStalled
}

// patience returns how much longer the write under way may take.
func (b *batcher) patience() time.Duration {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.since.IsZero() {
		return stallLimit
	}
	return stallLimit - time.Since(b.since)
}

// join returns the line's batch, or nil if that is full behind a stalled write.
func (b *batcher) join(line []byte) *batch {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.filling == nil {
		b.filling = &batch{written: make(chan struct{})}
	}
	if len(b.filling.lines) > maxBatchBytes && time.Since(b.since) >= stallLimit {
		return nil
	}
	b.filling.lines = append(b.filling.lines, line...)
	if b.since.IsZero() {
		b.since = time.Now()
		go b.flush()
	}
	return b.filling
}

// flush writes until no batch is waiting.
func (b *batcher) flush() {
	for next := b.take(); next != nil; next = b.take() {
		began := time.Now()
		next.err = b.write(next.lines)
		close(next.written)
		// Under load, the senders who were just answered are about to be back. A short
		// wait lets them share the next sync, where they would otherwise wait for a second.
		if crowded := bytes.IndexByte(next.lines, '\n') < len(next.lines)-1; crowded {
			time.Sleep(min(time.Since(began)/2, longestGather))
		}
	}
}

func (b *batcher) take() (next *batch) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if next, b.filling, b.since = b.filling, nil, time.Now(); next == nil {
		b.since = time.Time{}
	}
	return next
}
