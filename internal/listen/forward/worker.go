package forward

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/listen/queue"
)

// Removing events from the queue takes a sync, so the events that are sent within one batchDuration are removed
// together. After a crash, the events of the last batch are sent again.
const (
	batchDuration = 100 * time.Millisecond
	eventsPerRead = 256
	// idleCheckInterval is how often an empty queue is read, so that damage is found before the next event arrives.
	idleCheckInterval = time.Second
	// stopGrace is how long a forward may go on after a stop. It saves a healthy target from getting the event twice.
	stopGrace = time.Second / 2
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
	// failedID is the ID of the event whose forward ended the current batch, or "".
	failedID string
}

// Run forwards events until the context ends. A forward that is then still unanswered stays in the queue.
func (w *Worker) Run(ctx context.Context) {
	sendCtx, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	context.AfterFunc(ctx, func() { time.AfterFunc(stopGrace, abandon) })
	for ctx.Err() == nil {
		w.failedID = ""
		if err := cmp.Or(w.forwardBatch(ctx, sendCtx), w.removeSent()); err != nil {
			w.backOff(ctx, err)
		} else if err := w.Queue.Shrink(); err != nil {
			w.Log.Warn("Could not give the queue's disk space back", "reason", err)
		}
	}
}

// backOff logs a failure, and waits until the next attempt is due.
func (w *Worker) backOff(ctx context.Context, err error) {
	log, wait := w.Log, retryDelay(err, w.failures)
	if w.failedID != "" {
		log = log.With("id", w.failedID)
	}
	if ctx.Err() != nil {
		log.Warn("Stopped forwarding, and will go on at the next start", "reason", err)
		return
	}
	w.failures++
	log.Error("Could not forward from the queue", "waiting", w.Queue.Len(), "next_try", wait.Round(time.Millisecond), "reason", err)
	_ = rest.Sleep(ctx, wait)
}

// forwardBatch forwards events until batchDuration has passed, so that the caller can then remove the sent events from
// the queue together. With nothing to send and nothing to remove, it waits for up to idleCheckInterval. The end of ctx
// stops it between events, and the end of sendCtx interrupts a forward.
func (w *Worker) forwardBatch(ctx, sendCtx context.Context) error {
	batchCtx, cancel := context.WithTimeout(ctx, batchDuration)
	defer cancel()
	idleCtx, cancelIdle := context.WithTimeout(ctx, idleCheckInterval)
	defer cancelIdle()
	for batchCtx.Err() == nil {
		events, err := w.Queue.Next(w.lastSent, eventsPerRead)
		if err != nil {
			return err
		}
		for i := 0; i < len(events) && batchCtx.Err() == nil; i++ {
			if err := w.forward(sendCtx, events[i].Line); err != nil {
				w.failedID = EventID(events[i].Line)
				return err
			}
			w.lastSent, w.failures = events[i].Number, 0
		}
		if len(events) > 0 {
			continue
		}
		stopWaiting := batchCtx.Done()
		if w.lastSent == w.lastRemoved {
			stopWaiting = idleCtx.Done()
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
	event, _ := cloudevent.ParseAttributes(line)
	w.Log.Error("Set an event aside", "type", event.Type[:min(len(event.Type), maxTypeBytes)], "id", event.ID, "file", path, "reason", sendErr)
	return nil
}
