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

// The verdicts on a test event. Any other status is a delivery in progress.
const (
	Completed = "completed"
	Failed    = "failed"
)

// Delivery is how far a test event has come.
type Delivery struct {
	// Status is in lower case.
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
	if d.Status = strings.ToLower(d.Status); d.Status == "" {
		return errors.New("it has no status")
	}
	return nil
}

// receipt is the page's {correlationId}, or the spec's bare string.
type receipt struct{ id string }

func (r *receipt) UnmarshalJSON(raw []byte) error {
	var object struct{ CorrelationID string }
	if json.Unmarshal(raw, &r.id) != nil {
		_ = json.Unmarshal(raw, &object)
	}
	if r.id = cmp.Or(r.id, object.CorrelationID); r.id == "" {
		return errors.New("it has no correlation ID")
	}
	return nil
}

// testLimit keeps to Microsoft's two test events a minute. Those of an earlier run show as a 429.
type testLimit struct {
	turn *semaphore.Weighted
	// sent has the times of the last two requests, the earlier first.
	sent [2]time.Time
}

func (l *testLimit) wait(ctx context.Context, clock rest.Clock) error {
	err := rest.Sleep(ctx, clock, max(l.sent[0].Add(time.Minute+time.Second).Sub(clock.Now()), 0))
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
	if err := c.tests.turn.Acquire(ctx, 1); err != nil {
		return "", err
	}
	defer c.tests.turn.Release(1)

	var reply receipt
	// Not settled as a create is: a second test event harms nobody.
	err = c.rest.Do(ctx, rest.Request{
		Operation: "send a test event", Method: http.MethodPost, URL: rest.Join(c.url, "validationEvents"), Reply: &reply,
		Secrets:      rest.URLSecrets(live.URL),
		Pace:         func(ctx context.Context) error { return c.tests.wait(ctx, c.rest.Clock) },
		ThrottleWait: 30 * time.Second,
	})
	c.tests.sent[1] = c.rest.Clock.Now() // it may have arrived as late as this
	return reply.id, err
}

// AwaitDelivery waits for the verdict on a test event, and tells of each attempt as it shows. With an error, it returns what it last saw.
func (c *Client) AwaitDelivery(ctx context.Context, correlationID string, attempted func(number int, attempt Attempt)) (Delivery, error) {
	var last Delivery
	for wait := time.Second / 2; last.Status != Completed && last.Status != Failed; wait = min(2*wait, 5*time.Second) {
		if err := rest.Sleep(ctx, c.rest.Clock, wait); err != nil {
			return last, err
		}
		var seen Delivery
		err := c.rest.Do(ctx, rest.Request{
			Operation: "read the test event's status", Method: http.MethodGet, URL: rest.Join(c.url, "validationEvents", correlationID), Reply: &seen,
		})
		if rest.HasStatus(err, http.StatusNotFound) && last.Status == "" {
			continue // it may not be on record yet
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
		last = seen
	}
	return last, nil
}
