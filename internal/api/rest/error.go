package rest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
)

// Kind classifies a failed request, so that a caller can say what to do about it.
type Kind int

// The kinds of failure.
const (
	// Rejected is an error status that no other kind describes.
	Rejected Kind = iota
	// AccessDenied means that the credentials were refused or lack a permission.
	// The Error wraps the vendor's own error type, which says which.
	AccessDenied
	// Throttled is a 429 that outlasted the retries.
	Throttled
	// RetryAfterTooLong means that the service asked for a longer wait than the client accepts.
	RetryAfterTooLong
	// ServerError is a 408 or a temporary 5xx that outlasted the retries.
	ServerError
	// Redirected is a 3xx. The client follows no redirect.
	Redirected
	// UnexpectedReply is a web page, an oversized reply, or a 2xx that is not the expected JSON.
	UnexpectedReply
	// TimedOut means that no complete reply came within Options.Timeout.
	TimedOut
	// BadSetup is a fault in how a proxy or TLS is set up. Error.Setup has the cause and the cure.
	BadSetup
	// NetworkError is any other failure to get a reply.
	NetworkError
	// ContextEnded means that the caller's context was cancelled or reached its deadline.
	// The Error wraps the context's error.
	ContextEnded
)

// Error is a request that failed and will not be retried. Its text says what
// happened, and leaves what to do next to the caller.
type Error struct {
	Kind      Kind
	Vendor    string
	Operation string
	// SignIn says that it was the request for a token that failed.
	SignIn bool
	// Status is 0 if no complete reply came.
	Status int
	// Code and Reason are the service's own, where it gave any.
	Code   string
	Reason string
	// WebPage says that the reply was HTML, so it probably did not come from the API.
	WebPage   bool
	SupportID string
	// RetryAfter is the wait that the service asked for, or 0.
	RetryAfter time.Duration
	Attempts   int
	// Setup is set for the kind BadSetup.
	Setup *SetupError

	host  string
	sent  bool
	cause error
}

func (e *Error) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Could not %s: %s (%s) ", e.Operation, e.Vendor, e.host)
	switch {
	case e.Kind == BadSetup:
		text.WriteString("cannot be reached")
	case e.Status == 0:
		text.WriteString("gave no usable answer")
	default:
		text.WriteString(strings.TrimSpace(fmt.Sprintf("answered %d %s", e.Status, http.StatusText(e.Status))))
	}
	if e.Attempts > 1 {
		fmt.Fprintf(&text, " on the last of %d attempts", e.Attempts)
	}
	text.WriteString(".")
	if e.Reason != "" {
		text.WriteString("\nReason: " + e.Reason)
	}
	if e.SupportID != "" && e.sent {
		text.WriteString("\nFor support: " + e.SupportID)
	}
	return text.String()
}

func (e *Error) Unwrap() error { return e.cause }

// HasStatus reports whether the API answered with one of the statuses. A failed sign-in does not count, because a
// 404 from the token endpoint does not mean that an object is gone.
func HasStatus(err error, statuses ...int) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && !failure.SignIn && slices.Contains(statuses, failure.Status)
}

// IsCancelled reports whether err was caused by a context that was cancelled or reached its deadline.
func IsCancelled(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// IsSignInOrCancel reports whether err is a failed sign-in or a cancellation. Either would make any other call
// fail too, so it says nothing about the call that was made.
func IsSignInOrCancel(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && failure.SignIn || IsCancelled(err)
}

// IsPermanent reports whether the API answered with an error status that a retry would not change.
func IsPermanent(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && !failure.SignIn && failure.Status >= 400 && !failure.isTemporary()
}

// setNoReply records why an attempt got no complete reply.
func (e *Error) setNoReply(cause error, timedOut bool, timeout time.Duration) {
	e.cause, e.Reason = cause, cause.Error()
	switch {
	case timedOut:
		// Drop the cause, or callers would mistake this for the deadline of their own context.
		e.Kind, e.cause, e.Reason = TimedOut, nil, "no reply within "+timeout.String()
	case errors.Is(cause, errTooLarge):
		e.Kind = UnexpectedReply
	case IsCancelled(cause):
		e.Kind, e.Reason = ContextEnded, ""
	case errors.As(cause, &e.Setup):
		e.Kind, e.Reason = BadSetup, e.Setup.reason()
	default:
		e.Kind = NetworkError
	}
}

// isTemporary reports whether the same request could succeed a little later.
func (e *Error) isTemporary() bool {
	if e.Status == 0 {
		return e.Kind != BadSetup && !errors.Is(e.cause, errTooLarge)
	}
	return isTemporaryStatus(e.Status)
}

func isTemporaryStatus(status int) bool {
	isServerFault := status >= 500 && status != http.StatusNotImplemented
	return isServerFault || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout
}

// mayHaveTakenEffect reports whether the service could have carried the request out.
func (e *Error) mayHaveTakenEffect() bool {
	wasRefused := e.Status >= 300 && e.Status < 500 && e.Status != http.StatusRequestTimeout
	return e.sent && !wasRefused
}

// UnknownOutcomeError is a create that may or may not have taken effect.
type UnknownOutcomeError struct {
	Create, Read error
	// Unique says that the service would refuse a second copy.
	Unique bool
}

func (e *UnknownOutcomeError) Error() string {
	return fmt.Sprintf("The request may have taken effect, so it was not repeated.\n\n%s\n\nReading it back failed too: %s", e.Create, e.Read)
}
