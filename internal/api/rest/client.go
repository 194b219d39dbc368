// Package rest sends every request to a vendor's API. It owns sign-in, retries, size limits, typed errors and
// logs.
package rest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
)

// Options are the settings that both vendors' clients take.
type Options struct {
	UserAgent  string
	MaxRetries int
	// Timeout bounds one attempt, from connecting to the reply's last byte.
	Timeout time.Duration
	Clock   Clock
	// Observe, if set, is called with every complete reply.
	Observe func(Reply)
	// Transport is nil unless the client shares one with others.
	Transport http.RoundTripper
}

// Reply is what a service answered to one attempt.
type Reply struct {
	// SignIn says that the body may hold a token.
	SignIn bool
	Status int
	Header http.Header
	Body   []byte
}

// Vendor holds what differs between the services.
type Vendor struct {
	Name string
	// SignIn gets a new token.
	SignIn func(context.Context) (Token, error)
	// SetHeaders adds the vendor's headers to one attempt. The token is empty while signing in. The request ID is
	// reused only after an attempt that got no reply.
	SetHeaders func(header http.Header, token, requestID string)
	// SupportHeaders are the headers that hold the ID that the vendor's support asks for, in order of preference.
	SupportHeaders []string
	// AuthError returns the vendor's own error if the credentials caused the failure, and otherwise nil.
	AuthError func(*Error) error
	// ShouldSignInAgain reports whether a new token could fix this 401.
	ShouldSignInAgain func(*Error) bool
}

// Client sends requests to one vendor as one identity.
type Client struct {
	Options
	vendor Vendor
	tokens *Cache[Token]
	// See signIn.
	hasSignedIn   bool
	signInFailure atomic.Pointer[error]
	// throttled counts the replies that were a 429.
	throttled atomic.Int64
}

// New returns a client that signs in at its first request.
func New(options Options, vendor Vendor) *Client {
	if options.Transport == nil {
		options.Transport = NewTransport(IdleConnections)
	}
	c := &Client{Options: options, vendor: vendor}
	c.tokens = NewCache(c.signIn)
	return c
}

// Request describes one operation, however many attempts it takes.
type Request struct {
	// Operation completes "could not …", as in "list the administrators".
	Operation string
	Method    string
	// URL has its path escaped already: see Join.
	URL   string
	Query url.Values
	// JSON or Form is the body, if there is one.
	JSON any
	Form url.Values

	// Reply is what the body is decoded into. When nil, the body is ignored,
	// but must still be empty or JSON.
	Reply any
	// MayBeEmpty accepts an empty body or null, and leaves Reply as it was.
	MayBeEmpty bool

	// SignIn marks a request for a token. Such a request carries no token itself.
	SignIn bool
	// Secrets are redacted from the error, in case the service echoes them.
	Secrets []string

	// TookEffect reads the service, and reports whether a write that reported a failure took effect anyway. If so,
	// Do succeeds without filling Reply. chooseConfirmation decides when it is called.
	TookEffect func(context.Context) (bool, error)
	// Unique says that the service refuses to create a second copy, so a retry after a 429 needs no call of
	// TookEffect first.
	Unique bool

	// BeforeAttempt is called before each attempt, and may wait in order to respect a rate limit.
	BeforeAttempt func(context.Context) error
	// OnThrottle is called at each 429.
	OnThrottle func()
	// ThrottleWait is the wait after a 429 that does not say how long to wait.
	ThrottleWait time.Duration
}

// Do sends the request, and retries it where that is safe. If the request fails, the error is an *Error or an
// *UnknownOutcomeError.
func (c *Client) Do(ctx context.Context, request Request) error {
	body, contentType, err := request.encodeBody()
	if err != nil {
		return fmt.Errorf("encoding the request to %s: %w", request.Operation, err)
	}
	target, err := url.Parse(request.URL)
	if err != nil {
		return fmt.Errorf("building the request to %s: %w", request.Operation, err)
	}
	target.RawQuery = request.Query.Encode()
	if request.isWrite() {
		ctx, _ = ensureWriteDeadline(withoutReadBack(ctx))
	}
	return (&call{client: c, request: request, url: target, body: body, contentType: contentType, requestID: uuid.NewString()}).run(ctx)
}

func (r Request) isWrite() bool { return r.Method != http.MethodGet && !r.SignIn }

func (r Request) encodeBody() (body []byte, contentType string, err error) {
	switch {
	case r.Form != nil:
		// No charset: Citrix's sign-in refuses one.
		return []byte(r.Form.Encode()), "application/x-www-form-urlencoded", nil
	case r.JSON != nil:
		body, err = json.Marshal(r.JSON)
		return body, "application/json", err
	default:
		return nil, "", nil
	}
}

// TimesThrottled returns how many replies so far were a 429.
func (c *Client) TimesThrottled() int { return int(c.throttled.Load()) }
