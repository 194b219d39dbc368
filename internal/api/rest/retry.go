package rest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

const (
	longestBackoff = 30 * time.Second
	// A service that asks for a longer wait is reported rather than waited for.
	longestWait = 5 * time.Minute
)

// errSettled ends the retries of a create that turned out to have worked.
var errSettled = errors.New("an earlier attempt took effect")

// call is one Request on its way through its attempts.
type call struct {
	client      *Client
	request     Request
	contentType string

	attempts  int
	retries   int
	requestID string
	// token is what the latest attempt carried, and rejected is the one that got a 401.
	token, rejected string
	// failure is how the latest attempt failed; fatal is what stopped the next one.
	failure *Error
	fatal   error
	wait    time.Duration
}

func (c *call) run(ctx context.Context, body []byte) error {
	request, err := retryablehttp.NewRequestWithContext(ctx, c.request.Method, c.request.URL, body)
	if err != nil {
		return fmt.Errorf("building the request to %s: %w", c.request.Operation, err)
	}
	request.URL.RawQuery = c.request.Query.Encode()

	retrier := retryablehttp.Client{
		HTTPClient:   &http.Client{Transport: c},
		RetryMax:     math.MaxInt, // shouldRetry does the counting
		CheckRetry:   c.shouldRetry,
		Backoff:      func(_, _ time.Duration, _ int, _ *http.Response) time.Duration { return c.client.Clock.Shorten(c.wait) },
		PrepareRetry: func(*http.Request) error { return c.beforeRepeat(ctx) },
	}
	response, err := retrier.Do(request)
	if err == nil {
		return response.Body.Close()
	}
	return c.giveUp(ctx)
}

func (c *call) shouldRetry(ctx context.Context, _ *http.Response, _ error) (bool, error) {
	failure := c.failure
	if failure == nil || c.fatal != nil || ctx.Err() != nil {
		return false, c.fatal
	}
	if failure.Status == http.StatusUnauthorized {
		again := !c.request.SignIn && c.rejected == "" && c.client.vendor.Curable(failure)
		c.rejected, c.wait = c.token, 0
		return again, nil
	}
	if !failure.temporary() || c.retries >= c.client.MaxRetries || failure.retryAfter > longestWait {
		return false, nil
	}

	c.wait = failure.retryAfter
	if c.wait == 0 && failure.Status == http.StatusTooManyRequests {
		c.wait = c.request.ThrottleWait
	}
	if c.wait == 0 {
		c.wait = backoff(c.retries)
	}
	c.retries++
	return true, nil
}

// backoff doubles from one second, less up to half so that callers spread out.
func backoff(retries int) time.Duration {
	ceiling := min(time.Second<<min(retries, 5), longestBackoff)
	return ceiling - rand.N(ceiling/2) //nolint:gosec // jitter is no secret
}

// beforeRepeat keeps a create from being made twice.
func (c *call) beforeRepeat(ctx context.Context) error {
	if c.request.Settle != nil && (c.failure.mayHaveActed() || !c.request.Unique && c.failure.sent) {
		c.fatal = c.settle(ctx)
	}
	return c.fatal
}

// settle returns errSettled if the create took effect, and an error if there is no telling.
func (c *call) settle(ctx context.Context) error {
	done, err := c.request.Settle(ctx)
	switch {
	case done:
		return errSettled
	case err != nil && c.failure.mayHaveActed():
		return &UnsettledError{Create: c.failure, Read: err}
	default:
		return nil
	}
}

func (c *call) giveUp(ctx context.Context) error {
	if c.failure != nil {
		c.failure.Attempts = c.attempts
	}
	// A gateway can throttle what was carried out, and a repeat can be refused
	// for the very reason that the first attempt worked.
	if c.fatal == nil && c.request.Settle != nil && (c.failure.mayHaveActed() || c.failure.sent && (c.failure.temporary() || c.attempts > 1)) {
		c.fatal = c.settle(ctx)
	}
	switch {
	case errors.Is(c.fatal, errSettled):
		return nil
	case c.fatal != nil:
		return c.fatal
	case ctx.Err() != nil && !errors.Is(c.failure, ctx.Err()):
		return fmt.Errorf("stopped waiting (%w) after this failure: %w", ctx.Err(), c.failure)
	default:
		return c.failure
	}
}
