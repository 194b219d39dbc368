// Package forward sends events to a target, which is an HTTP endpoint or a
// NATS JetStream stream. It sends them directly, from the queue, or from a file.
package forward

import (
	"context"
	"errors"
	"fmt"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/cloudevent"
)

// How long one attempt to forward an event may take, without --forward-timeout. JetStream retries until its time is up,
// so its limit leaves time to answer the callback within 10 seconds.
const (
	DefaultTimeout          = 10 * time.Second
	DefaultJetStreamTimeout = DefaultTimeout - time.Second/2
)

// Target sends one event, given as a line of JSON. It returns nil only once the other side has accepted the event.
type Target func(ctx context.Context, line []byte) error

// WithTimeout limits how long each call of a target may take, as the named setting says. A target has no limit of its own.
func WithTimeout(target Target, timeout time.Duration, setting string) Target {
	return func(ctx context.Context, line []byte) error {
		ctx, cancel := context.WithTimeout(ctx, timeout)
		defer cancel()
		err := target(ctx, line)
		if errors.Is(err, context.DeadlineExceeded) {
			return fmt.Errorf("%w; if the target needs more than %s, raise %s", err, timeout, setting)
		}
		return err
	}
}

// targetError is a failure for which the target's reply says whether or when to retry.
type targetError struct {
	error
	// refused is true if the target rejects the event itself, so that a retry cannot succeed.
	refused    bool
	retryAfter time.Duration
}

// IsRefused reports whether the target rejected the event itself, so that a retry cannot succeed.
func IsRefused(err error) bool {
	details, _ := errors.AsType[targetError](err)
	return details.refused
}

// retryDelay returns how long to wait before the next attempt. The delay doubles from a quarter of a second up to ten
// seconds. The target's Retry-After can extend it, up to an hour.
func retryDelay(err error, failures int) time.Duration {
	details, _ := errors.AsType[targetError](err)
	return max(rest.Backoff(failures, time.Second/4, 10*time.Second), min(details.retryAfter, time.Hour))
}

// EventID returns the ID of the event in a line.
func EventID(line []byte) string {
	event, _ := cloudevent.ParseAttributes(line)
	return event.ID
}
