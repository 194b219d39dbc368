package rest

import (
	"context"
	"net/http"
)

// confirmation is how to find out whether a write that reported a failure took effect anyway.
type confirmation int

const (
	// skipCheck accepts the failure as it was reported.
	skipCheck confirmation = iota
	// checkOnce reads the service once. If the read fails, the write's own failure stands.
	checkOnce
	// pollOrKeepFailure reads for a few seconds, as a list can lag. If a read fails, the write's own failure stands.
	pollOrKeepFailure
	// pollOrAbort also reads for a few seconds. If a read fails, the outcome is unknown and the write must not be repeated.
	pollOrAbort
)

// chooseConfirmation decides how to check a failed attempt, so that a write is neither made twice nor lost.
func chooseConfirmation(request Request, failure *Error, willRetry bool) confirmation {
	switch {
	case request.TookEffect == nil || !failure.sent:
		return skipCheck
	case request.Method != http.MethodPost:
		// A PUT or a DELETE is harmless to repeat, so only its last attempt needs a check.
		if !willRetry && failure.mayHaveTakenEffect() {
			return checkOnce
		}
		return skipCheck
	case failure.mayHaveTakenEffect():
		return pollOrAbort
	case willRetry && !request.Unique:
		// A gateway can answer 429 to a request that the service has carried out.
		return checkOnce
	case !willRetry && (failure.isTemporary() || failure.Attempts > 1):
		// The same holds for the last 429. And a retry can be rejected because an earlier attempt succeeded.
		return pollOrKeepFailure
	default:
		return skipCheck
	}
}

// confirmWrite reports whether a failed attempt took effect anyway. It returns an
// *UnknownOutcomeError for a create whose outcome cannot be found out.
func (c *call) confirmWrite(ctx context.Context, failure *Error, willRetry bool) (tookEffect bool, err error) {
	how := chooseConfirmation(c.request, failure, willRetry)
	if how == skipCheck {
		return false, nil
	}
	ctx, end := WithReadBack(ctx)
	defer end()

	switch how {
	case checkOnce:
		tookEffect, _ = c.request.TookEffect(ctx)
	case pollOrKeepFailure:
		tookEffect, _ = Poll(ctx, c.client.Clock, c.request.TookEffect)
	case pollOrAbort:
		if tookEffect, err = Poll(ctx, c.client.Clock, c.request.TookEffect); !tookEffect && err != nil {
			return false, &UnknownOutcomeError{Create: failure, Read: err, Unique: c.request.Unique}
		}
	}
	return tookEffect, nil
}
