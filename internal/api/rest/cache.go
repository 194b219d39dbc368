package rest

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"
)

// Cache holds a value that is loaded from a service once, and shared by concurrent callers.
type Cache[T any] struct {
	load    func(context.Context) (T, error)
	lock    *semaphore.Weighted
	started atomic.Int64

	value  T
	loaded bool
	// lastFinished is the sequence number of the latest load that finished, and err is that load's error.
	lastFinished int64
	err          error
}

// NewCache returns a cache that calls load when its value is first needed.
func NewCache[T any](load func(context.Context) (T, error)) *Cache[T] {
	return &Cache[T]{load: load, lock: semaphore.NewWeighted(1)}
}

// Get returns the value. If the load failed, every caller gets its error and Get does not load again, because
// Client.Do has already retried.
func (s *Cache[T]) Get(ctx context.Context) (T, error) {
	return s.get(ctx, 0, func(T) bool { return true })
}

// Fresh returns a value from a load that started after this call did.
func (s *Cache[T]) Fresh(ctx context.Context) (T, error) {
	return s.GetIf(ctx, func(T) bool { return false })
}

// GetIf returns the cached value if good accepts it, and otherwise does what Fresh does.
func (s *Cache[T]) GetIf(ctx context.Context, good func(T) bool) (T, error) {
	return s.get(ctx, s.started.Load(), good)
}

func (s *Cache[T]) get(ctx context.Context, after int64, good func(T) bool) (T, error) {
	var none T
	if err := s.lock.Acquire(ctx, 1); err != nil {
		return none, err
	}
	defer s.lock.Release(1)

	if s.loaded && good(s.value) {
		return s.value, nil
	}
	if s.lastFinished <= after {
		number := s.started.Add(1)
		value, err := s.load(ctx)
		if err != nil && ctx.Err() != nil {
			return none, err // not cached, because other callers have other contexts
		}
		if s.lastFinished, s.err = number, err; err == nil {
			s.value, s.loaded = value, true
		}
	}
	if s.err != nil {
		return none, s.err
	}
	return s.value, nil
}
