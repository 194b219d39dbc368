package log

import (
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// clockTolerance covers the whole seconds of a Date header, and the reply's journey.
	clockTolerance = 2 * time.Second
	// clockWarningLead is how far this machine's clock may be ahead without a warning.
	clockWarningLead = time.Minute
)

// serviceClock is the time by Citrix's clock at which a run began. A machine whose own clock is fast would otherwise
// move the cursor past records that do not exist yet. If no reply has a date, the machine's clock is trusted.
type serviceClock struct{ first atomic.Pointer[clockReading] }

// clockReading is what both clocks showed when a reply arrived.
type clockReading struct{ service, machine time.Time }

func (s *serviceClock) observe(reply rest.Reply, now time.Time) {
	if date, err := http.ParseTime(reply.Header.Get("Date")); err == nil {
		s.first.CompareAndSwap(nil, &clockReading{date, now})
	}
}

// read gets a first reply for observe: that of the sign-in, or one record if a given token needs no sign-in.
func (s *serviceClock) read(ctx context.Context, client *citrix.Client) error {
	if _, err := client.Token(ctx); err != nil || s.first.Load() != nil {
		return err
	}
	now := client.Clock().Now()
	_, err := client.Log.Page(ctx, citrix.LogRequest{Start: now.Add(-time.Second), End: now, Limit: 1})
	return err
}

// machineLead returns how far this machine's clock is ahead of Citrix's. It is 0 if it is not.
func (s *serviceClock) machineLead() time.Duration {
	if first := s.first.Load(); first != nil && s.isBefore(first.machine) {
		return first.machine.Sub(first.service)
	}
	return 0
}

// isBefore reports whether t was certainly still to come.
func (s *serviceClock) isBefore(t time.Time) bool { return t.Sub(s.earlierOf(t)) > clockTolerance }

func (s *serviceClock) earlierOf(t time.Time) time.Time {
	if first := s.first.Load(); first != nil && first.service.Before(t) {
		return first.service
	}
	return t
}

func (s *serviceClock) laterOf(t time.Time) time.Time {
	if first := s.first.Load(); first != nil && first.service.After(t) {
		return first.service
	}
	return t
}
