package protocol

import (
	"context"
	"sync/atomic"
	"time"
)

func lend[Request, Response any](ctx context.Context, call func(context.Context, Request) (Response, error), req Request) (Response, error) {
	ctx, cancel := context.WithCancel(ctx)
	loan := &loan{}
	loan.current.Store(&ctx)
	defer func() {
		cancel()
		ended, end := context.WithCancel(context.Background())
		end()
		loan.current.Store(&ended)
	}()
	return call(loan, req)
}

// loan is a context that can be swapped for one that holds nothing.
type loan struct {
	current atomic.Pointer[context.Context]
}

func (l *loan) Deadline() (time.Time, bool) { return (*l.current.Load()).Deadline() }
func (l *loan) Done() <-chan struct{}       { return (*l.current.Load()).Done() }
func (l *loan) Err() error                  { return (*l.current.Load()).Err() }
func (l *loan) Value(key any) any           { return (*l.current.Load()).Value(key) }
