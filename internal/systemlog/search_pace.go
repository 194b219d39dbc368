package systemlog

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// startingShare is the part of the accepted rate at which requests go on after a 429.
	startingShare = 0.98
	// timeToDoubleRate is how long it takes without a 429 for the rate to double.
	timeToDoubleRate = 7 * time.Second
	// attemptsKeptFor is how long after its attempt a 429 may arrive and still set the rate.
	attemptsKeptFor = time.Minute
)

// pacer spaces the requests of a search evenly once the service has answered 429, at the rate that the service accepted
// just before. Citrix documents no rate, and other clients may share it. It is safe for concurrent use.
type pacer struct {
	clock rest.Clock

	// turn is held by the attempt that starts next, and guards nextStart, the earliest time for that.
	turn      *semaphore.Weighted
	nextStart time.Time

	mu sync.Mutex
	// accepted has the start of each recent attempt that is not known to have got a 429.
	accepted []time.Time
	// acceptedRate is how many attempts were accepted in the second before a 429. It is 0 until there is one.
	acceptedRate int
	throttledAt  time.Time
}

func newPacer(clock rest.Clock) *pacer { return &pacer{clock: clock, turn: semaphore.NewWeighted(1)} }

// pace returns the request with each of its attempts paced.
func (p *pacer) pace(request citrix.LogRequest) citrix.LogRequest {
	var start time.Time
	request.BeforeAttempt = func(ctx context.Context) (err error) {
		start, err = p.wait(ctx)
		return err
	}
	request.OnThrottle = func() { p.noteThrottled(start) }
	return request
}

// wait returns once an attempt may start, with the time of that start.
func (p *pacer) wait(ctx context.Context) (start time.Time, err error) {
	if err := p.turn.Acquire(ctx, 1); err != nil {
		return start, err
	}
	defer p.turn.Release(1)
	if start = p.clock.Now(); p.nextStart.After(start) {
		start, err = p.nextStart, p.clock.Sleep(ctx, p.nextStart.Sub(start))
	}
	p.nextStart = start.Add(p.noteStart(start))
	return start, err
}

// noteStart counts an attempt, and returns how long after it the next may start.
func (p *pacer) noteStart(start time.Time) time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.accepted = append(p.accepted, start)
	for start.Sub(p.accepted[0]) > attemptsKeptFor {
		p.accepted = p.accepted[1:]
	}
	if p.acceptedRate == 0 {
		return 0
	}
	return time.Duration(float64(time.Second) / p.rateAt(start))
}

// rateAt returns the attempts allowed in a second. It rises slowly at first, so that a limit that lasts causes few 429s,
// and then fast, so that one that has ended costs little time.
func (p *pacer) rateAt(t time.Time) float64 {
	return float64(p.acceptedRate) * (startingShare + math.Pow(float64(t.Sub(p.throttledAt))/float64(timeToDoubleRate), 6))
}

// noteThrottled sets the rate after a 429 for the attempt that started at the given time.
func (p *pacer) noteThrottled(start time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.IndexFunc(p.accepted, start.Equal); i >= 0 {
		p.accepted = slices.Delete(p.accepted, i, i+1)
	}
	count := 0
	for _, other := range p.accepted {
		if !other.After(start) && start.Sub(other) < time.Second {
			count++
		}
	}
	// A second in which nothing was accepted shows no rate. The wait before each retry deals with that.
	if count > 0 {
		p.acceptedRate, p.throttledAt = count, p.clock.Now()
	}
}
