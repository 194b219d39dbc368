package forward

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/listen/queue"
)

// The events of one round leave the queue together, as that takes a sync. After a crash, those are sent again.
const (
	roundLength = 100 * time.Millisecond
	readAtOnce  = 64
)

// Pump forwards a queue's events, one at a time and in order.
type Pump struct {
	Queue  *queue.Queue
	Target Target
	// SaveRefused stores an event that the target will never accept, and returns the path of its file.
	SaveRefused func(line []byte) (path string, err error)
	Log         *slog.Logger

	// sent and removed are the numbers of the last event that was forwarded, and that left the queue.
	sent, removed uint64
	failures      int
}

// Run forwards until the context ends, and then finishes the event under way.
func (p *Pump) Run(ctx context.Context) {
	for ctx.Err() == nil {
		if err := errors.Join(p.round(ctx), p.remove()); err != nil {
			wait := retryWait(err, p.failures)
			p.failures++
			p.Log.Error("Could not forward from the queue", "waiting", p.Queue.Len(), "next_try", wait.Round(time.Millisecond), "reason", err)
			_ = rest.Sleep(ctx, rest.SystemClock{}, wait)
		}
	}
}

// round forwards what comes in a moment. With nothing to remove, it waits for as long as it takes.
func (p *Pump) round(ctx context.Context) error {
	moment, cancel := context.WithTimeout(ctx, roundLength)
	defer cancel()
	for moment.Err() == nil {
		events, err := p.Queue.Next(p.sent, readAtOnce)
		if err != nil {
			return err
		}
		for i := 0; i < len(events) && moment.Err() == nil; i++ {
			if err := p.forward(context.WithoutCancel(ctx), events[i].Line); err != nil {
				return err
			}
			p.sent, p.failures = events[i].Number, 0
		}
		if len(events) > 0 {
			continue
		}
		end := moment.Done()
		if p.sent == p.removed {
			end = ctx.Done()
		}
		select {
		case <-end:
		case <-p.Queue.Arrivals():
		}
	}
	return nil
}

func (p *Pump) remove() (err error) {
	if p.sent > p.removed {
		if err = p.Queue.Remove(p.sent); err == nil {
			p.removed = p.sent
		}
	}
	return err
}

func (p *Pump) forward(ctx context.Context, line []byte) error {
	refusal := p.Target(ctx, line)
	if !IsRefused(refusal) {
		return refusal
	}
	path, err := p.SaveRefused(line)
	if err != nil {
		return err
	}
	event, _ := headingOf(line)
	p.Log.Error("Set an event aside", "type", event.Type[:min(len(event.Type), longestType)], "id", event.ID, "file", path, "reason", refusal)
	return nil
}
