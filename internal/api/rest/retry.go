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
	maxBackoff = 30 * time.Second
	// A service that asks for a longer wait is reported rather than waited for.
	maxRetryAfter = 5 * time.Minute
)

// call holds the state of one Request across its attempts.
type call struct {
	client      *Client
	request     Request
	url         *url.URL
	body        []byte
	contentType string

	attempts  int
	retries   int
	requestID string
	// token is the token of the latest attempt, and rejected is the token that got a 401, if any.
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

		wait, retry := c.nextWait(failure)
		retry = retry && c.client.Clock.Sleep(ctx, wait) == nil
		if done, err := c.confirmWrite(ctx, failure, retry); done || err != nil {
			return err
		}

		if ctx.Err() != nil && failure.isTemporary() {
			failure.Kind, failure.cause = ContextEnded, ctx.Err()
			return failure
		}
		if !retry {
			return failure
		}
	}
}

// prepare calls BeforeAttempt, and then gets a token for the attempt.
func (c *call) prepare(ctx context.Context) error {
	if c.request.BeforeAttempt != nil {
		if err := c.request.BeforeAttempt(ctx); err != nil {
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

// nextWait reports whether to retry after the failure, and how long to wait first.
func (c *call) nextWait(failure *Error) (wait time.Duration, retry bool) {
	if failure.Status == http.StatusUnauthorized {
		retry = !c.request.SignIn && c.rejected == "" && c.client.vendor.ShouldSignInAgain(failure)
		c.rejected = c.token
		return 0, retry
	}
	if !failure.isTemporary() || c.retries >= c.client.MaxRetries || failure.RetryAfter > maxRetryAfter {
		return 0, false
	}

	wait = failure.RetryAfter
	if wait == 0 && failure.Status == http.StatusTooManyRequests {
		wait = c.request.ThrottleWait
	}
	if wait == 0 {
		wait = Backoff(c.retries, time.Second, maxBackoff)
	}
	c.retries++
	return wait, true
}

// Backoff doubles the first wait with each retry, at most six times and up to longest. It then subtracts a random
// amount of up to half, so that concurrent callers do not retry together.
func Backoff(retries int, first, longest time.Duration) time.Duration {
	ceiling := min(first<<min(retries, 6), longest)
	return ceiling - rand.N(ceiling/2) //nolint:gosec // jitter needs no secure randomness
}
