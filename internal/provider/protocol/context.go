package protocol

import (
	"context"
	"sync/atomic"
	"time"
)

// withReleasableContext makes a call to the framework, and afterwards lets the garbage collector free the call's context.
//
// The framework forces this. So that StopProvider can cancel every call, it adds each call's context to a list, and
// does not remove it when the call returns. A context holds the call's loggers and their buffers, which comes to
// hundreds of megabytes for thousands of resources. TestFramework_keepsTheContextOfAFinishedCall fails once that is fixed.
func withReleasableContext[Request, Response any](ctx context.Context, call func(context.Context, Request) (Response, error), req Request) (Response, error) {
	ctx, cancel := context.WithCancel(ctx)
	releasable := &releasableContext{}
	releasable.parent.Store(&ctx)
	defer releasable.release()
	defer cancel()
	return call(releasable, req)
}

// releasableContext behaves as its parent does, until release drops the reference to the parent.
type releasableContext struct {
	parent atomic.Pointer[context.Context]
}

// release replaces the parent with a cancelled context that has no values.
func (c *releasableContext) release() {
	empty, cancel := context.WithCancel(context.Background())
	cancel()
	c.parent.Store(&empty)
}

func (c *releasableContext) Deadline() (time.Time, bool) { return (*c.parent.Load()).Deadline() }
func (c *releasableContext) Done() <-chan struct{}       { return (*c.parent.Load()).Done() }
func (c *releasableContext) Err() error                  { return (*c.parent.Load()).Err() }
func (c *releasableContext) Value(key any) any           { return (*c.parent.Load()).Value(key) }
