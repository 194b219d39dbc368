package rest

import (
	"context"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// Shared is a value that is read from a service once for all who need it.
type Shared[T any] struct {
	load  func(ctx context.Context, previous T) (T, error)
	turn  *semaphore.Weighted
	begun atomic.Int64

	value  T
	loaded bool
	// ended numbers the latest load that ran to its end, and err is its error.
	ended int64
	err   error

	mu sync.Mutex
	// edits are the updates that wait for the turn.
	edits []func(T) T
}

// NewShared returns a value that load reads when it is first asked for.
func NewShared[T any](load func(ctx context.Context, previous T) (T, error)) *Shared[T] {
	return &Shared[T]{load: load, turn: semaphore.NewWeighted(1)}
}

// Get returns the value. If it could not be read, every caller gets that error
// and none tries again: the request path has done the retrying.
func (s *Shared[T]) Get(ctx context.Context) (T, error) {
	return s.get(ctx, 0, func(T) bool { return true })
}

// Fresh returns a value whose reading began after this call did.
func (s *Shared[T]) Fresh(ctx context.Context) (T, error) {
	return s.GetIf(ctx, func(T) bool { return false })
}

// GetIf returns the value if it is still good, and otherwise a fresh one.
func (s *Shared[T]) GetIf(ctx context.Context, good func(T) bool) (T, error) {
	return s.get(ctx, s.begun.Load(), good)
}

func (s *Shared[T]) get(ctx context.Context, after int64, good func(T) bool) (T, error) {
	var none T
	if err := s.turn.Acquire(ctx, 1); err != nil {
		return none, err
	}
	defer s.turn.Release(1)

	s.applyEdits()
	if s.loaded && good(s.value) {
		return s.value, nil
	}
	if s.ended <= after {
		number := s.begun.Add(1)
		value, err := s.load(ctx, s.value)
		if err != nil && ctx.Err() != nil {
			return none, err // one caller's deadline is not the others' error
		}
		if s.ended, s.err = number, err; err == nil {
			s.value, s.loaded = value, true
			s.applyEdits()
		}
	}
	if s.err != nil {
		return none, s.err
	}
	return s.value, nil
}

// Update brings a loaded value in line with a write. It waits for a load in
// progress, which may have begun before that write. A cancellation ends the
// wait, and the edit is still made before anyone next gets the value.
func (s *Shared[T]) Update(ctx context.Context, edit func(T) T) {
	s.mu.Lock()
	s.edits = append(s.edits, edit)
	s.mu.Unlock()
	if s.turn.Acquire(ctx, 1) == nil {
		defer s.turn.Release(1)
		s.applyEdits()
	}
}

// applyEdits is called by whoever has the turn.
func (s *Shared[T]) applyEdits() {
	s.mu.Lock()
	edits := s.edits
	s.edits = nil
	s.mu.Unlock()
	if !s.loaded {
		return
	}
	for _, edit := range edits {
		s.value = edit(s.value)
	}
}
