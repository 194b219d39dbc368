package rest

import (
	"cmp"
	"context"
	"math/rand/v2"
	"net/http"
	"net/url"
	"time"
)

const (
	longestBackoff = 30 * time.Second
	// A service that asks for a longer wait is reported rather than waited for.
	longestWait = 5 * time.Minute
)

// call is one Request on its way through its attempts.
type call struct {
	client      *Client
	request     Request
	url         *url.URL
	body        []byte
	contentType string

	attempts  int
	retries   int
	requestID string
	// token is what the latest attempt carried, and rejected is the one that got a 401.
	token, rejected string
}

func (c *call) run(ctx context.Context) error {
	for {
		if err := cmp.Or(c.prepare(ctx), ctx.Err()); err != nil {
			return err
		}
		failure := c.attempt(ctx)
		if failure == nil {
			return nil
		}

		wait, again := c.nextWait(failure)
		again = again && Sleep(ctx, c.client.Clock, wait) == nil
		if done, err := c.confirmWrite(ctx, failure, again); done || err != nil {
			return err
		}

		if ctx.Err() != nil && failure.temporary() {
			failure.Kind, failure.cause = ContextEnded, ctx.Err()
			return failure
		}
		if !again {
			return failure
		}
	}
}

// prepare waits for the attempt's turn, and then gets its token.
func (c *call) prepare(ctx context.Context) error {
	if c.request.Pace != nil {
		if err := c.request.Pace(ctx); err != nil {
			return err
		}
	}
	if c.request.SignIn {
		return nil
	}
	token, err := c.client.session.token(ctx, c.rejected)
	c.token = token.Value
	return err
}

// nextWait reports whether the failure earns another attempt, and how long to wait for it.
func (c *call) nextWait(failure *Error) (wait time.Duration, again bool) {
	if failure.Status == http.StatusUnauthorized {
		again = !c.request.SignIn && c.rejected == "" && c.client.vendor.Curable(failure)
		c.rejected = c.token
		return 0, again
	}
	if !failure.temporary() || c.retries >= c.client.MaxRetries || failure.RetryAfter > longestWait {
		return 0, false
	}

	wait = failure.RetryAfter
	if wait == 0 && failure.Status == http.StatusTooManyRequests {
		wait = c.request.ThrottleWait
	}
	if wait == 0 {
		wait = Backoff(c.retries, time.Second, longestBackoff)
	}
	c.retries++
	return wait, true
}

// Backoff doubles the first wait up to six times, less up to half so that callers spread out.
func Backoff(retries int, first, longest time.Duration) time.Duration {
	ceiling := min(first<<min(retries, 6), longest)
	return ceiling - rand.N(ceiling/2) //nolint:gosec // jitter is no secret
}
