package rest

import (
	"cmp"
	"context"
	"sync"
	"time"
)

// Grace is how long a write that has been sent outlives a cancellation. Both
// limits count from the cancellation. The zero value is 20 and 30 seconds.
type Grace struct {
	// Reply limits the wait for the reply, so that time is left to read back if none comes.
	Reply time.Duration
	// Total limits the reply and all read-backs together.
	Total time.Duration
}

// writeDeadline is what the writes and read-backs of one operation share.
type writeDeadline struct {
	Grace
	// cancelledAt returns the time of its first call. Ctrl-C and time-outs end contexts that
	// are derived from the operation's, so the write or read-back under way is what notices them.
	cancelledAt func() time.Time
}

type (
	writeDeadlineKey struct{}
	readBackKey      struct{}
)

// WithWriteDeadline starts an operation, such as the apply of one resource. After
// a cancellation, all of its writes and read-backs end by one deadline.
func WithWriteDeadline(ctx context.Context, grace Grace) context.Context {
	grace = Grace{Reply: cmp.Or(grace.Reply, 20*time.Second), Total: cmp.Or(grace.Total, 30*time.Second)}
	return context.WithValue(ctx, writeDeadlineKey{}, &writeDeadline{grace, sync.OnceValue(time.Now)})
}

// ensureWriteDeadline makes an operation of a context that belongs to none.
func ensureWriteDeadline(ctx context.Context) (context.Context, *writeDeadline) {
	if deadline, ok := ctx.Value(writeDeadlineKey{}).(*writeDeadline); ok {
		return ctx, deadline
	}
	return ensureWriteDeadline(WithWriteDeadline(ctx, Grace{}))
}

// ReadBack returns the context in which to read what a write has done. After a
// cancellation it lasts until the operation's deadline, but no write starts in it.
func ReadBack(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, deadline := ensureWriteDeadline(outsideReadBack(ctx))
	extended, end := outlive(ctx, func() time.Time { return deadline.cancelledAt().Add(deadline.Total) })
	return readBackContext{extended, ctx}, end
}

// readBackContext remembers the context that it outlives.
type readBackContext struct {
	context.Context
	outlived context.Context
}

// Err tells a time-out from an interrupt, as the advice differs.
func (c readBackContext) Err() error {
	if err := c.Context.Err(); err != nil {
		return cmp.Or(c.outlived.Err(), err)
	}
	return nil
}

func (c readBackContext) Value(key any) any {
	if key == (readBackKey{}) {
		return c.outlived
	}
	return c.Context.Value(key)
}

// outsideReadBack undoes ReadBack: it returns the context that a cancellation ends at once.
func outsideReadBack(ctx context.Context) context.Context {
	if outlived, ok := ctx.Value(readBackKey{}).(context.Context); ok {
		return outlived
	}
	return ctx
}

// awaitReply returns the context of one attempt at a write. A cancellation ends it at once only if it is not yet sent.
func awaitReply(ctx context.Context, sent func() bool) (context.Context, context.CancelFunc) {
	ctx, deadline := ensureWriteDeadline(ctx)
	return outlive(ctx, func() time.Time {
		if !sent() {
			return deadline.cancelledAt()
		}
		return deadline.cancelledAt().Add(deadline.Reply)
	})
}

// outlive returns a context that ends at the time that until gives, which is asked when the parent ends.
func outlive(parent context.Context, until func() time.Time) (context.Context, context.CancelFunc) {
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
