package listen

import (
	"context"
	"errors"
	"sync"
)

// maxBatchBytes bounds the memory that an output which has stopped taking data can tie up.
const maxBatchBytes = 64 << 20

var errBacklog = errors.New("64 MiB of events are waiting for the output")

// batcher lets the lines that arrive during one write share the next, and so its sync.
type batcher struct {
	write func(lines []byte) error
	// writing holds a token for as long as a write lasts.
	writing chan struct{}

	mu      sync.Mutex
	filling *batch
}

type batch struct {
	lines   []byte
	written chan struct{}
	err     error
}

// Batched returns a sink that calls write for one batch of lines at a time.
func Batched(write func(lines []byte) error) Sink {
	return (&batcher{write: write, writing: make(chan struct{}, 1)}).add
}

func (b *batcher) add(_ context.Context, line []byte) error {
	own, first := b.join(line)
	if own == nil {
		return errBacklog
	}
	if first {
		b.flush(own)
	}
	<-own.written
	return own.err
}

// join returns the line's batch, or nil if that is full. Whoever is first in a batch writes it.
func (b *batcher) join(line []byte) (own *batch, first bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if first = b.filling == nil; first {
		b.filling = &batch{written: make(chan struct{})}
	}
	if len(b.filling.lines) > maxBatchBytes {
		return nil, false
	}
	b.filling.lines = append(b.filling.lines, line...)
	return b.filling, first
}

func (b *batcher) flush(own *batch) {
	b.writing <- struct{}{}
	defer func() { <-b.writing }()
	b.mu.Lock()
	b.filling = nil
	b.mu.Unlock()

	own.err = b.write(own.lines)
	close(own.written)
}
