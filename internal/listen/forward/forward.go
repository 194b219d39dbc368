// Package forward sends events to the --forward target, which is an HTTP endpoint or a
// NATS JetStream stream. It sends them directly, from the queue, or from a file.
package forward

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// forwardLimit is how long one attempt to forward an event may take.
const forwardLimit = 10 * time.Second

// Target sends one event, given as a line of JSON. It returns nil only once the other side has accepted the event.
type Target func(ctx context.Context, line []byte) error

// targetError is a failure of which the target has said more.
type targetError struct {
	error
	// refused says that the event itself is at fault, so that no repeat can help.
	refused    bool
	retryAfter time.Duration
}

// IsRefused reports whether the target rejected the event itself, so that a retry cannot succeed.
func IsRefused(err error) bool {
	answer, _ := errors.AsType[targetError](err)
	return answer.refused
}

// retryWait doubles from a quarter of a second to ten, unless the target asks for longer.
func retryWait(err error, failures int) time.Duration {
	answer, _ := errors.AsType[targetError](err)
	return max(rest.Backoff(failures, time.Second/4, 10*time.Second), min(answer.retryAfter, time.Hour))
}

// heading is what forwarding needs to know of a line.
type heading struct{ SpecVersion, ID, Type string }

// headingOf reports false for a line that is not a whole event.
func headingOf(line []byte) (heading, bool) {
	var h heading
	err := json.Unmarshal(line, &h)
	return h, err == nil && h.SpecVersion != "" && h.ID != "" && h.Type != ""
}
