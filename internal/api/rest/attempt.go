package rest

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/hashicorp/terraform-plugin-log/tflog"
)

const maxReplyBytes = 32 << 20

var errTooLarge = errors.New("the reply is larger than the limit of 32 MiB")

// attempt sends the request once, and reads and decodes the reply. It uses the transport directly rather than an
// http.Client, so that no redirect is followed.
func (c *call) attempt(ctx context.Context) *Error {
	c.attempts++
	var connected atomic.Bool
	extended, end := ctx, func() {}
	if c.request.isWrite() {
		extended, end = writeAttemptContext(ctx, connected.Load)
	}
	defer end()
	limited, cancel := context.WithTimeout(extended, c.client.Timeout)
	defer cancel()
	limited = httptrace.WithClientTrace(limited, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }})

	failure := &Error{Vendor: c.client.vendor.Name, Operation: c.request.Operation, SignIn: c.request.SignIn, Attempts: c.attempts, host: c.url.Host}
	defer c.logAttempt(ctx, failure, time.Now())
	defer c.reportThrottling(failure)
	request := c.newRequest(limited)
	response, body, err := c.roundTrip(request) //nolint:bodyclose // roundTrip has read and closed it
	failure.sent = connected.Load() || response != nil
	failure.SupportID = c.supportID(request, response)
	if err != nil {
		timedOut := ctx.Err() == nil && limited.Err() != nil
		failure.setNoReply(cmp.Or(ctx.Err(), err), timedOut, c.client.Timeout)
	} else {
		c.requestID, failure.Status = uuid.NewString(), response.StatusCode
		if c.decodeReply(failure, response, body) {
			return nil
		}
	}
	failure.Reason = Redact(failure.Reason, append([]string{c.token}, c.request.Secrets...))
	return failure
}

func (c *call) logAttempt(ctx context.Context, outcome *Error, began time.Time) {
	tflog.Debug(ctx, "Request to "+c.client.vendor.Name, map[string]any{
		"method":      c.request.Method,
		"path":        c.url.EscapedPath(),
		"status":      outcome.Status,
		"duration_ms": time.Since(began).Milliseconds(),
		"attempt":     c.attempts,
	})
}

func (c *call) reportThrottling(outcome *Error) {
	if outcome.Status != http.StatusTooManyRequests {
		return
	}
	if c.client.throttled.Add(1); c.request.OnThrottle != nil {
		c.request.OnThrottle()
	}
}

// newRequest always sets the content length, because Azure's gateways answer 411 to a request without one. Go
// treats an empty, non-nil body as one of unknown length, so a request with no body gets nil.
func (c *call) newRequest(ctx context.Context) *http.Request {
	request := &http.Request{Method: c.request.Method, URL: c.url, Header: http.Header{}, ContentLength: int64(len(c.body))}
	if len(c.body) > 0 {
		request.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(c.body)), nil }
		request.Body, _ = request.GetBody()
	}
	request.Header.Set("Accept", "application/json")
	request.Header.Set("User-Agent", c.client.UserAgent)
	if c.contentType != "" {
		request.Header.Set("Content-Type", c.contentType)
	}
	c.client.vendor.SetHeaders(request.Header, c.token, c.requestID)
	return request.WithContext(ctx)
}

func (c *call) roundTrip(request *http.Request) (*http.Response, []byte, error) {
	response, err := c.client.Transport.RoundTrip(request)
	if err != nil {
		return nil, nil, err
	}
	defer response.Body.Close()
	if response.ContentLength > maxReplyBytes {
		return response, nil, errTooLarge
	}

	// The limit counts bytes after the transport has undone any gzip.
	body := bytes.NewBuffer(make([]byte, 0, max(response.ContentLength, 0)+bytes.MinRead))
	if _, err := body.ReadFrom(io.LimitReader(response.Body, maxReplyBytes+1)); err != nil {
		return response, nil, err
	}
	if body.Len() > maxReplyBytes {
		return response, nil, errTooLarge
	}
	return response, body.Bytes(), nil
}

// decodeReply decodes a successful reply into Request.Reply, and any other into the failure.
func (c *call) decodeReply(failure *Error, response *http.Response, body []byte) (succeeded bool) {
	body = trimReply(body)
	if c.client.Observe != nil {
		c.client.Observe(Reply{c.request.SignIn, response.StatusCode, response.Header, body})
	}
	isEmptyPage := len(body) == 0 && strings.Contains(response.Header.Get("Content-Type"), "html")
	failure.WebPage = isEmptyPage || bytes.HasPrefix(body, []byte("<"))

	switch response.StatusCode / 100 {
	case 2:
		err := errWebPage
		if !failure.WebPage {
			err = decode(body, c.request.Reply, c.request.MayBeEmpty)
		}
		if err == nil {
			return true
		}
		failure.Reason = "the reply is not the expected JSON: " + err.Error()
		failure.Kind = UnexpectedReply
	case 3:
		target := "another address"
		if location, err := response.Location(); err == nil {
			target = location.Host
		}
		failure.Reason = fmt.Sprintf("it redirects to %s, and credentials never follow a redirect", target)
		failure.Kind = Redirected
	default:
		errorDetails := parseErrorBody(body)
		failure.Code, failure.Reason = errorDetails.code, errorDetails.reason
		failure.RetryAfter = max(errorDetails.retryDelay, RetryAfter(response.Header, c.client.Clock.Now()))
		failure.Kind, failure.cause = c.classifyErrorStatus(failure)
	}
	return false
}

// classifyErrorStatus returns the kind of a 4xx or 5xx reply, and for AccessDenied the vendor's error.
func (c *call) classifyErrorStatus(failure *Error) (Kind, error) {
	switch {
	case failure.RetryAfter > maxRetryAfter:
		return RetryAfterTooLong, nil
	case failure.Status == http.StatusTooManyRequests:
		return Throttled, nil
	case failure.isTemporary():
		return ServerError, nil
	case failure.WebPage:
		return UnexpectedReply, nil
	}
	if cause := c.client.vendor.AuthError(failure); cause != nil {
		return AccessDenied, cause
	}
	return Rejected, nil
}

// supportID prefers the ID that the service reports to the one that was sent.
func (c *call) supportID(request *http.Request, response *http.Response) string {
	headers := []http.Header{request.Header}
	if response != nil {
		headers = []http.Header{response.Header, request.Header}
	}
	for _, header := range headers {
		for _, name := range c.client.vendor.SupportHeaders {
			if id := header.Get(name); id != "" {
				return name + " " + id
			}
		}
	}
	return ""
}
