package listen

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/listen/queue"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// deliveries puts each event in the queue of each destination that it fits, and keeps a worker on each queue.
type deliveries struct {
	*command
	// forward is empty without --forward.
	forward []destination
	// subscribers is what the file had at the start. After that, a reload goes straight to use.
	subscribers []destination
	// startWorker is nil until listen has said that it listens.
	startWorker func(*delivery)

	// mu is held for reading while an event is being queued, so that no queue is closed meanwhile.
	mu      sync.RWMutex
	current []*delivery
	// enqueuing counts the events that are being queued.
	enqueuing atomic.Int64
}

// newDeliveries reads the destinations' settings, and opens no queue yet.
func (c *command) newDeliveries() (*deliveries, error) {
	d := &deliveries{command: c}
	c.closers = append(c.closers, d.close)
	if c.Forward != "" {
		target, err := c.forwardDestination()
		if err != nil {
			return nil, err
		}
		d.forward = []destination{target}
	}
	if c.Subscribers == "" {
		return d, nil
	}
	if _, err := c.natsSignIn(); err != nil { // a reload may bring the first subscriber that needs it
		return nil, err
	}
	if err := c.files.add("--subscribers", d.load); err != nil {
		return nil, configErrorf("cannot use --subscribers: %w", err)
	}
	return d, nil
}

func (d *deliveries) load(read readFile) error {
	subscribers, err := d.readSubscribers(read)
	if err != nil {
		return err
	}
	for _, subscriber := range subscribers {
		d.Warnings = append(d.Warnings, subscriber.Warnings()...)
		if d.hasUnnamedPartner && subscriber.Sources.Passes("/partner-center/any") && !subscriber.Sources.Passes("/partner-center") {
			d.Warnings = append(d.Warnings, subscriber.Place+`: without a token of LISTEN_KEY's, Partner Center's events have the source `+
				`"/partner-center", which fits none of these sources. Add it, or give each tenant its token.`)
		}
	}
	if d.startWorker == nil {
		d.subscribers = subscribers
		return nil
	}
	defer d.logWarnings()
	if err = d.use(slices.Concat(d.forward, subscribers)); err != nil {
		closeAll(subscribers)
	}
	return err
}

// open opens the queues, and returns the sink for events, if there is any destination.
func (d *deliveries) open() ([]receive.Sink, error) {
	switch {
	case d.QueueDir != "":
		if err := d.use(slices.Concat(d.forward, d.subscribers)); err != nil {
			return nil, fmt.Errorf("cannot use --queue: %w", err)
		}
		d.subscribers = nil
		d.warnOfUnusedQueues()
		return []receive.Sink{d.enqueue}, nil
	case d.forward != nil:
		return []receive.Sink{receive.ForEveryEvent(d.metrics.forwarding.add("", nil).count(d.forward[0].target))}, nil
	default:
		return nil, nil
	}
}

// start starts the workers. They ignore the end of ctx, so that forwarding goes on while the last callbacks are answered.
func (d *deliveries) start(ctx context.Context) {
	d.startWorker = func(one *delivery) { one.start(context.WithoutCancel(ctx)) }
	for _, one := range d.current {
		d.startWorker(one)
	}
}

// enqueue gives the event to every queue that it fits, even if another fails.
func (d *deliveries) enqueue(ctx context.Context, event cloudevent.Event, line []byte) error {
	d.mu.RLock()
	defer d.mu.RUnlock()
	d.enqueuing.Add(1)
	defer d.enqueuing.Add(-1)
	var fitting []*delivery
	for _, one := range d.current {
		if one.Fits(event) {
			fitting = append(fitting, one)
		}
	}
	failures := make([]error, len(fitting))
	var appending sync.WaitGroup
	for i, one := range fitting {
		appending.Go(func() { failures[i] = one.append(ctx, line) })
	}
	appending.Wait()
	return errors.Join(failures...)
}

// use makes these the destinations. One that stays keeps its queue, and its worker too unless its target has changed. If a
// queue cannot be opened, nothing changes.
func (d *deliveries) use(destinations []destination) error {
	dropped := map[string]*delivery{}
	for _, one := range d.current {
		dropped[one.Name] = one
	}
	var next, added []*delivery
	for _, wanted := range destinations {
		one := dropped[wanted.Name]
		if delete(dropped, wanted.Name); one == nil {
			var err error
			if one, err = d.openDelivery(wanted); err != nil {
				inParallel(added, (*delivery).closeQueue)
				return err
			}
			added = append(added, one)
		}
		next = append(next, one)
	}

	d.mu.Lock()
	for i, one := range next {
		one.Subscriber = destinations[i].Subscriber
	}
	d.current = next
	d.mu.Unlock()

	var changed []*delivery
	for i, one := range next {
		if !slices.Contains(added, one) && one.replaceTarget(destinations[i]) {
			changed = append(changed, one)
		}
	}
	inParallel(changed, func(one *delivery) { one.stopWorker() })
	if d.startWorker != nil {
		inParallel(slices.Concat(added, changed), d.startWorker)
	}
	inParallel(slices.Collect(maps.Values(dropped)), func(one *delivery) {
		one.stopWorker()
		one.closeQueue()
		one.warnIfEventsWait()
	})
	return nil
}

func inParallel(all []*delivery, do func(*delivery)) {
	var doing sync.WaitGroup
	for _, one := range all {
		doing.Go(func() { do(one) })
	}
	doing.Wait()
}

// warnOfUnusedQueues looks for the events of a destination that was dropped while listen was stopped.
func (d *deliveries) warnOfUnusedQueues() {
	for _, name := range queuesIn(d.QueueDir) {
		if slices.ContainsFunc(d.current, func(one *delivery) bool { return one.Name == name }) {
			continue
		}
		folder := queueFolder(d.QueueDir, name)
		if count, err := queue.Count(folder); err != nil {
			d.Warnings = append(d.Warnings, fmt.Sprintf("The unused queue in %s cannot be read: %v", folder, err))
		} else if count > 0 {
			d.Warnings = append(d.Warnings, unusedQueueWarning(folder, name, count))
		}
	}
}

// queuesIn returns the names of the destinations that may have a queue under --queue.
func queuesIn(root string) []string {
	names := []string{""}
	entries, _ := os.ReadDir(filepath.Join(root, subscribersFolder)) // there is none before the first subscriber
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}

func (d *deliveries) close() {
	inParallel(d.current, func(one *delivery) {
		one.stopWorker()
		one.closeQueue()
		if d.startWorker != nil {
			one.log.Info("Closed the queue", "waiting", one.queue.Len())
		}
	})
	closeAll(slices.Concat(d.forward, d.subscribers))
}
