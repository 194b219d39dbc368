package rest

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
)

const adviceProxy = "A proxy or a login page may have answered in the service's place. Check HTTPS_PROXY and the provider's URLs."

// Error is a request that failed for good.
type Error struct {
	Vendor    string
	Operation string
	// SignIn says that it was the request for a token that failed.
	SignIn bool
	// Status is 0 if no whole reply came.
	Status int
	// Code and Reason are the service's own, where it gave any.
	Code   string
	Reason string
	// WebPage says that the reply was HTML, and so hardly the API's own.
	WebPage   bool
	SupportID string
	// Advice is in the project's own words, and holds nothing of the tenant.
	Advice   string
	Attempts int

	host       string
	sent       bool
	retryAfter time.Duration
	cause      error
}

func (e *Error) Error() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Could not %s: %s (%s) ", e.Operation, e.Vendor, e.host)
	if e.Status == 0 {
		text.WriteString("gave no usable answer")
	} else {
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
	if e.Advice != "" {
		text.WriteString("\n\n" + e.Advice)
	}
	return text.String()
}

func (e *Error) Unwrap() error { return e.cause }

// HasStatus reports whether the API itself answered with one of the statuses.
// An answer of the token endpoint does not count: its 404 is no resource's.
func HasStatus(err error, statuses ...int) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && !failure.SignIn && slices.Contains(statuses, failure.Status)
}

// IsSignInOrCancel reports whether err stands in the way of every call, and not only of
// the one that was made: the run was cancelled, or there is no token.
func IsSignInOrCancel(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && failure.SignIn || Cancelled(err)
}

// IsPermanent reports whether the API itself refused the request, in a way that a repeat does not cure.
func IsPermanent(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && !failure.SignIn && failure.Status >= 400 && !failure.temporary()
}

func (e *Error) noReply(cause error, timedOut bool, timeout time.Duration) {
	e.cause, e.Reason = cause, cause.Error()
	switch {
	case timedOut:
		// Not the caller's deadline, so it must not look like it.
		e.cause, e.Reason = nil, "no reply within "+timeout.String()
		e.Advice = "Run Terraform again, or raise request_timeout."
	case errors.Is(cause, errTooLarge):
		e.Advice = adviceProxy
	case Cancelled(cause):
		e.Reason, e.Advice = "", CancelAdvice(cause)
	case errors.As(cause, new(x509.UnknownAuthorityError)):
		e.Advice = "If a company proxy signs this certificate, add its authority to the system's trust store. On Linux, SSL_CERT_FILE can name it instead."
	default:
		e.Advice = "Check the network, HTTPS_PROXY and the provider's environment and URLs."
	}
}

// temporary reports whether the same request could succeed a little later.
func (e *Error) temporary() bool {
	if e.Status == 0 {
		_, untrusted := errors.AsType[*tls.CertificateVerificationError](e.cause)
		return !untrusted && !errors.Is(e.cause, errTooLarge)
	}
	return e.Status == http.StatusTooManyRequests || e.Status == http.StatusRequestTimeout ||
		e.Status >= 500 && e.Status != http.StatusNotImplemented
}

// mayHaveActed reports whether the service could have carried the request out.
func (e *Error) mayHaveActed() bool {
	return e.sent && (e.Status < 300 || e.Status >= 500 || e.Status == http.StatusRequestTimeout)
}

// Facts returns an error's text without the request's advice, for a message that has a next step of its own.
func Facts(err error) string {
	if failure, ok := errors.AsType[*Error](err); ok && failure.Advice != "" {
		return strings.Replace(err.Error(), "\n\n"+failure.Advice, "", 1)
	}
	return err.Error()
}

// UnsettledError is a create that may or may not have taken effect.
type UnsettledError struct {
	Create, Read error
	// Unique says that the service would refuse a second copy.
	Unique bool
}

func (e *UnsettledError) Error() string {
	next := "Before the next apply, find out whether it was made, and import it if so. Otherwise that apply may make a second."
	if e.Unique {
		next = "Run Terraform again. It cannot be made twice, and the plan shows whether it exists."
	}
	return fmt.Sprintf("The request may have taken effect, so it was not repeated.\n\n%s\n\nReading it back failed too: %s\n\n%s", Facts(e.Create), Facts(e.Read), next)
}
