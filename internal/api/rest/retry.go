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

	attempts, retries int
	// requestID changes after each reply, so only an attempt that got none is repeated under the same ID.
	requestID string
	// token is the token of the latest attempt, and rejected is the token that got a 401, if any.
	token, rejected string
}

func (c *call) run(ctx context.Context) error {
	for {
		if err := cmp.Or(c.prepareAttempt(ctx), ctx.Err()); err != nil {
			return err
		}
		failure := c.attempt(ctx)
		if failure == nil {
			return nil
		}

		willRetry := c.waitToRetry(ctx, failure)
		if tookEffect, err := c.confirmWrite(ctx, failure, willRetry); tookEffect || err != nil {
			return err
		}

		if ctx.Err() != nil && failure.isTemporary() {
			failure.Kind, failure.cause = ContextEnded, ctx.Err()
			return failure
		}
		if !willRetry {
			return failure
		}
	}
}

// prepareAttempt calls BeforeAttempt, and then gets a token for the attempt.
func (c *call) prepareAttempt(ctx context.Context) error {
	if c.request.BeforeAttempt != nil {
		if err := c.request.BeforeAttempt(ctx); err != nil {
			return err
		}
	}
	if c.request.SignIn {
		return nil
	}
	token, err := c.client.tokenOtherThan(ctx, c.rejected)
	c.token = token.Value
	return err
}

// retryOutcome is what follows a failed attempt.
type retryOutcome int

const (
	giveUp retryOutcome = iota
	retryWithNewToken
	retryLater
)

func (c *call) chooseRetry(failure *Error) retryOutcome {
	isFirstRejectedToken := failure.Status == http.StatusUnauthorized && !c.request.SignIn && c.rejected == ""
	switch {
	case isFirstRejectedToken && c.client.vendor.ShouldSignInAgain(failure):
		return retryWithNewToken
	case failure.isTemporary() && c.retries < c.client.MaxRetries && failure.RetryAfter <= maxRetryAfter:
		return retryLater
	default:
		return giveUp
	}
}

// waitToRetry waits until the next attempt is due, and reports whether there is to be one.
func (c *call) waitToRetry(ctx context.Context, failure *Error) bool {
	var wait time.Duration
	switch c.chooseRetry(failure) {
	case giveUp:
		return false
	case retryWithNewToken:
		c.rejected = c.token
	case retryLater:
		if failure.Status == http.StatusTooManyRequests {
			wait = c.request.ThrottleWait
		}
		wait = cmp.Or(failure.RetryAfter, wait, Backoff(c.retries, time.Second, maxBackoff))
		c.retries++
	}
	return c.client.Clock.Sleep(ctx, wait) == nil
}

// Backoff doubles the first wait with each retry, at most six times and up to longest. It then subtracts a random
// amount of up to half, so that concurrent callers do not retry together.
func Backoff(retries int, first, longest time.Duration) time.Duration {
	ceiling := min(first<<min(retries, 6), longest)
	return ceiling - rand.N(ceiling/2) //nolint:gosec // jitter needs no secure randomness
}
