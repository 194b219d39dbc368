package partnercenter

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrNoTestEvent means that the registration cannot receive a test event.
var ErrNoTestEvent = errors.New("the webhook registration lacks the event " + TestEvent)

// The final statuses of a test event. Any other status means that the delivery is in progress.
const (
	Completed = "completed"
	Failed    = "failed"
)

// Delivery is the status of a test event.
type Delivery struct {
	// AwaitDelivery gives Status in lower case.
	Status   string    `json:"status"`
	URL      string    `json:"callbackUrl"`
	Attempts []Attempt `json:"results"`
}

// Attempt is one call of Partner Center to the webhook.
type Attempt struct {
	// ResponseCode is a name such as "OK", or a number.
	ResponseCode    rest.Text `json:"responseCode"`
	ResponseMessage rest.Text `json:"responseMessage"`
	SystemError     bool      `json:"systemError"`
	Time            rest.Time `json:"dateTimeUtc"`
}

// Check implements rest.Checker.
func (d *Delivery) Check() error {
	if d.Status == "" {
		return errors.New("it has no status")
	}
	return nil
}

// testEventReply is {correlationId} in Microsoft's documentation, and a bare string in its OpenAPI spec.
type testEventReply struct{ id string }

func (r *testEventReply) UnmarshalJSON(raw []byte) error {
	var object struct{ CorrelationID string }
	if json.Unmarshal(raw, &r.id) != nil {
		_ = json.Unmarshal(raw, &object)
	}
	if r.id = cmp.Or(r.id, object.CorrelationID); r.id == "" {
		return errors.New("it has no correlation ID")
	}
	return nil
}

// testRateLimit keeps to Microsoft's limit of two test events a minute. It does not know of events sent by an
// earlier run, so a 429 is still possible.
type testRateLimit struct {
	lock *semaphore.Weighted
	// sent has the times of the last two requests, the earlier first.
	sent [2]time.Time
}

func (l *testRateLimit) waitAndCount(ctx context.Context, clock rest.Clock) error {
	err := clock.Sleep(ctx, max(l.sent[0].Add(time.Minute+time.Second).Sub(clock.Now()), 0))
	l.sent = [2]time.Time{l.sent[1], clock.Now()}
	return err
}

// SendTestEvent asks for a test event, and returns its correlation ID.
func (c *Client) SendTestEvent(ctx context.Context) (string, error) {
	live, err := c.Registration(ctx)
	if err != nil {
		return "", err
	}
	if !HasEvent(live.Events, TestEvent) {
		return "", ErrNoTestEvent
	}
	if err := c.testEventLimit.lock.Acquire(ctx, 1); err != nil {
		return "", err
	}
	defer c.testEventLimit.lock.Release(1)

	var reply testEventReply
	// There is no TookEffect, because a duplicate test event is harmless.
	err = c.rest.Do(ctx, rest.Request{
		Operation: "send a test event", Method: http.MethodPost, URL: rest.Join(c.url, "validationEvents"), Reply: &reply,
		Secrets:       rest.URLSecrets(live.URL),
		BeforeAttempt: func(ctx context.Context) error { return c.testEventLimit.waitAndCount(ctx, c.rest.Clock) },
		ThrottleWait:  30 * time.Second,
	})
	c.testEventLimit.sent[1] = c.rest.Clock.Now() // Microsoft may have received the request as late as now
	return reply.id, err
}

// AwaitDelivery polls until a test event has a final status, and calls attempted for each new delivery attempt.
// With an error, it also returns the last status that it read.
func (c *Client) AwaitDelivery(ctx context.Context, correlationID string, attempted func(number int, attempt Attempt)) (Delivery, error) {
	var last Delivery
	for wait := time.Second / 2; last.Status != Completed && last.Status != Failed; wait = min(2*wait, 5*time.Second) {
		if err := c.rest.Clock.Sleep(ctx, wait); err != nil {
			return last, err
		}
		var seen Delivery
		err := c.rest.Do(ctx, rest.Request{
			Operation: "read the test event's status", Method: http.MethodGet, URL: rest.Join(c.url, "validationEvents", correlationID), Reply: &seen,
		})
		if rest.HasStatus(err, http.StatusNotFound) && last.Status == "" {
			continue // Partner Center may not have recorded the event yet
		}
		if err != nil {
			return last, err
		}
		for i, attempt := range seen.Attempts {
			seen.Attempts[i].ResponseMessage = rest.Text(rest.Redact(string(attempt.ResponseMessage), rest.URLSecrets(seen.URL)))
			if i >= len(last.Attempts) {
				attempted(i+1, seen.Attempts[i])
			}
		}
		seen.Status = strings.ToLower(seen.Status)
		last = seen
	}
	return last, nil
}
