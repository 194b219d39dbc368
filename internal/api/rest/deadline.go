package rest

import (
	"cmp"
	"context"
	"sync"
	"time"
)

// Grace is how long a write that has been sent may continue after a cancellation. Both limits count from the
// cancellation. The zero value means 20 seconds for Reply and 30 for Total.
type Grace struct {
	// Reply limits the wait for the write's reply. It is shorter than Total, to leave time for reading the result
	// if no reply comes.
	Reply time.Duration
	// Total limits the reply and all read-backs together.
	Total time.Duration
}

// writeDeadline is what the writes and read-backs of one operation share.
type writeDeadline struct {
	Grace
	// cancelledAt returns the time at which it was first called. Ctrl-C and time-outs cancel contexts derived from
	// the operation's context, not that context itself. So the write or read-back in progress calls this when it
	// sees the cancellation.
	cancelledAt func() time.Time
}

type (
	writeDeadlineKey struct{}
	readBackKey      struct{}
)

// WithWriteDeadline marks the start of an operation that may have several writes. After a cancellation, all of its
// writes and read-backs share one deadline.
func WithWriteDeadline(ctx context.Context, grace Grace) context.Context {
	grace = Grace{Reply: cmp.Or(grace.Reply, 20*time.Second), Total: cmp.Or(grace.Total, 30*time.Second)}
	return context.WithValue(ctx, writeDeadlineKey{}, &writeDeadline{grace, sync.OnceValue(time.Now)})
}

// ensureWriteDeadline returns the context's writeDeadline, and adds a default one if it has none.
func ensureWriteDeadline(ctx context.Context) (context.Context, *writeDeadline) {
	if deadline, ok := ctx.Value(writeDeadlineKey{}).(*writeDeadline); ok {
		return ctx, deadline
	}
	return ensureWriteDeadline(WithWriteDeadline(ctx, Grace{}))
}

// WithReadBack returns a context for reading the result of a write. If ctx is cancelled, reads in the new context may
// continue until the operation's deadline, but no new write starts.
func WithReadBack(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, deadline := ensureWriteDeadline(withoutReadBack(ctx))
	extended, end := extendContext(ctx, func() time.Time { return deadline.cancelledAt().Add(deadline.Total) })
	return readBackContext{extended, ctx}, end
}

// readBackContext is a context that continues after the cancellation of its original.
type readBackContext struct {
	context.Context
	original context.Context
}

// Err returns the original context's error, so that callers can tell a time-out from an interrupt.
func (c readBackContext) Err() error {
	if err := c.Context.Err(); err != nil {
		return cmp.Or(c.original.Err(), err)
	}
	return nil
}

func (c readBackContext) Value(key any) any {
	if key == (readBackKey{}) {
		return c.original
	}
	return c.Context.Value(key)
}

// withoutReadBack undoes WithReadBack: it returns the original context, which ends as soon as it is cancelled.
func withoutReadBack(ctx context.Context) context.Context {
	if original, ok := ctx.Value(readBackKey{}).(context.Context); ok {
		return original
	}
	return ctx
}

// writeAttemptContext returns the context for one attempt at a write. A cancellation ends it at once if the
// request has not been sent, and otherwise after Grace.Reply.
func writeAttemptContext(ctx context.Context, sent func() bool) (context.Context, context.CancelFunc) {
	ctx, deadline := ensureWriteDeadline(ctx)
	return extendContext(ctx, func() time.Time {
		if !sent() {
			return deadline.cancelledAt()
		}
		return deadline.cancelledAt().Add(deadline.Reply)
	})
}

// extendContext returns a context that continues after its parent ends. When the parent ends, it calls until to
// get its own end time.
func extendContext(parent context.Context, until func() time.Time) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	if parent.Err() != nil && !time.Now().Before(until()) {
		cancel() // before the caller can send anything
		return ctx, cancel
	}
	stop := context.AfterFunc(parent, func() {
		select {
		case <-ctx.Done():
		case <-time.After(time.Until(until())):
			cancel()
		}
	})
	return ctx, func() {
		stop()
		cancel()
	}
}
