// Package rest is the one path that every request to a vendor takes. It owns
// sign-in, retries, size limits, error messages and logs.
package rest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/hashicorp/go-cleanhttp"
)

// Options are the settings that both vendors' clients take.
type Options struct {
	UserAgent  string
	MaxRetries int
	// Timeout bounds one attempt, from connecting to the reply's last byte.
	Timeout time.Duration
	Clock   Clock
	// Observe, if set, is shown every whole reply.
	Observe func(Reply)
	// Transport is nil outside tests.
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

// Vendor is what differs between the services on the request path.
type Vendor struct {
	Name string
	// SignIn gets a new token.
	SignIn func(context.Context) (Token, error)
	// Stamp adds the vendor's headers to one attempt. The token is empty while
	// signing in. The request ID repeats only after an attempt that got no reply.
	Stamp func(header http.Header, token, requestID string)
	// SupportHeaders name the ID that the vendor's support asks for, best first.
	SupportHeaders []string
	// AuthError returns the vendor's own error if the credentials caused the failure, and otherwise nil.
	AuthError func(*Error) error
	// Curable reports whether a new sign-in could cure this 401.
	Curable func(*Error) bool
}

// Client sends requests to one vendor as one identity.
type Client struct {
	Options
	vendor  Vendor
	session *session
	waits   *waits
}

// New returns a client that signs in at its first request.
func New(options Options, vendor Vendor) *Client {
	if options.Transport == nil {
		transport := cleanhttp.DefaultPooledTransport()
		// The default is the number of cores, which makes Terraform's ten
		// concurrent resources shake hands again and again.
		transport.MaxIdleConnsPerHost = 32
		options.Transport = transport
	}
	return &Client{Options: options, vendor: vendor, session: newSession(options.Clock, vendor.SignIn), waits: newWaits()}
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

	// SignIn marks a request for a token, which carries none.
	SignIn bool
	// Secrets are cut from the error, should the service echo them.
	Secrets []string

	// Settle reads the service, and reports whether a write that failed took
	// effect after all. If so, Do succeeds without filling Reply. For a POST,
	// which is not harmless to repeat, it is also asked before each repeat.
	Settle func(context.Context) (bool, error)
	// Unique says that the service refuses a second copy of what is created,
	// so a plain refusal such as a 429 need not be settled before a repeat.
	Unique bool

	// Pace is called before each attempt, and may hold it back.
	Pace func(context.Context) error
	// OnThrottle is called at each 429.
	OnThrottle func()
	// ThrottleWait is the wait after a 429 that names none.
	ThrottleWait time.Duration
}

// Do sends the request until it succeeds or fails for good. A failed exchange
// is an *Error.
func (c *Client) Do(ctx context.Context, request Request) error {
	body, contentType, err := request.body()
	if err != nil {
		return fmt.Errorf("encoding the request to %s: %w", request.Operation, err)
	}
	target, err := url.Parse(request.URL)
	if err != nil {
		return fmt.Errorf("building the request to %s: %w", request.Operation, err)
	}
	target.RawQuery = request.Query.Encode()
	if request.isWrite() {
		ctx, _ = ensureWriteDeadline(outsideReadBack(ctx))
	}
	return (&call{client: c, request: request, url: target, body: body, contentType: contentType}).run(ctx)
}

// Token returns the current token, after signing in if need be.
func (c *Client) Token(ctx context.Context) (Token, error) {
	return c.session.token(ctx, "")
}

func (r Request) isWrite() bool { return r.Method != http.MethodGet && !r.SignIn }

func (r Request) body() (body []byte, contentType string, err error) {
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
