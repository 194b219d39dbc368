package forward

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/listen/queue"
)

// Removing events from the queue takes a sync, so the events that are sent within one batchDuration are removed
// together. After a crash, the events of the last batch are sent again.
const (
	batchDuration = 100 * time.Millisecond
	eventsPerRead = 64
)

// Worker forwards a queue's events, one at a time and in order.
type Worker struct {
	Queue  *queue.Queue
	Target Target
	// SaveRefused stores an event that the target will never accept, and returns the path of its file.
	SaveRefused func(line []byte) (path string, err error)
	Log         *slog.Logger

	// lastSent is the number of the last event that was forwarded, and lastRemoved is the number of the last event
	// that was removed from the queue.
	lastSent, lastRemoved uint64
	failures              int
}

// Run forwards events until the context ends. It finishes sending the current event before it returns.
func (w *Worker) Run(ctx context.Context) {
	for ctx.Err() == nil {
		if err := errors.Join(w.forwardBatch(ctx), w.removeSent()); err != nil {
			wait := retryDelay(err, w.failures)
			w.failures++
			w.Log.Error("Could not forward from the queue", "waiting", w.Queue.Len(), "next_try", wait.Round(time.Millisecond), "reason", err)
			_ = rest.Sleep(ctx, wait)
		}
	}
}

// forwardBatch forwards events until batchDuration has passed, so that the caller can then remove the sent events from
// the queue together. With nothing to send and nothing to remove, it waits longer: until an event arrives or the
// context ends.
func (w *Worker) forwardBatch(ctx context.Context) error {
	batchCtx, cancel := context.WithTimeout(ctx, batchDuration)
	defer cancel()
	for batchCtx.Err() == nil {
		events, err := w.Queue.Next(w.lastSent, eventsPerRead)
		if err != nil {
			return err
		}
		for i := 0; i < len(events) && batchCtx.Err() == nil; i++ {
			if err := w.forward(context.WithoutCancel(ctx), events[i].Line); err != nil {
				return err
			}
			w.lastSent, w.failures = events[i].Number, 0
		}
		if len(events) > 0 {
			continue
		}
		stopWaiting := batchCtx.Done()
		if w.lastSent == w.lastRemoved {
			stopWaiting = ctx.Done()
		}
		select {
		case <-stopWaiting:
		case <-w.Queue.Arrivals():
		}
	}
	return nil
}

func (w *Worker) removeSent() (err error) {
	if w.lastSent > w.lastRemoved {
		if err = w.Queue.Remove(w.lastSent); err == nil {
			w.lastRemoved = w.lastSent
		}
	}
	return err
}

// forward sends one event. If the target refuses the event, forward saves it and returns nil, so that it does not
// block the events behind it.
func (w *Worker) forward(ctx context.Context, line []byte) error {
	sendErr := w.Target(ctx, line)
	if !IsRefused(sendErr) {
		return sendErr
	}
	path, err := w.SaveRefused(line)
	if err != nil {
		return err
	}
	event, _ := parseHeader(line)
	w.Log.Error("Set an event aside", "type", event.Type[:min(len(event.Type), maxTypeBytes)], "id", event.ID, "file", path, "reason", sendErr)
	return nil
}
