package listen

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"slices"
	"sync"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
	"terraform-provider-subscriptions/internal/listen/routing"
)

// subscribersFolder holds a folder for each subscriber's queue. Users keep it across upgrades.
const subscribersFolder = "subscribers"

// queueFolder returns the folder of a subscriber's queue. That of the --forward target, which has no name, is the root.
func queueFolder(root, subscriber string) string {
	if subscriber == "" {
		return root
	}
	return filepath.Join(root, subscribersFolder, subscriber)
}

// delivery is one destination's queue, and the worker that forwards from it.
type delivery struct {
	// Subscriber says which events are queued. deliveries.mu guards it.
	routing.Subscriber
	to      destination
	folder  string
	queue   *queue.Queue
	batcher *batcher
	metrics *destinationMetrics
	log     *slog.Logger
	// stopWorker returns once the worker has stopped, and its target is closed.
	stopWorker func()
}

func (d *deliveries) openDelivery(to destination) (*delivery, error) {
	folder := queueFolder(d.QueueDir, to.Name)
	opened, err := queue.Open(folder)
	if err != nil {
		return nil, err
	}
	return &delivery{
		Subscriber: to.Subscriber, to: to, folder: folder, queue: opened, batcher: &batcher{name: "the queue", write: opened.Append, allCallers: &d.enqueuing},
		metrics: d.metrics.forwarding.add(to.Name, opened), log: d.logFor(to.Name), stopWorker: to.close,
	}, nil
}

func (d *delivery) append(ctx context.Context, line []byte) error {
	err := d.batcher.add(ctx, line)
	if err != nil && d.Name != "" {
		return fmt.Errorf("for the subscriber %s, %w", d.Name, err)
	}
	return err
}

// replaceTarget reports whether a reload has changed the target, so that the worker must start again.
func (d *delivery) replaceTarget(to destination) bool {
	if !slices.Equal(d.to.settings, to.settings) {
		d.to = to
		return true
	}
	if to.Name != "" { // a reload connects to each subscriber anew, but not to the --forward target
		to.close()
	}
	return false
}

func (d *delivery) start(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	to := d.to
	worker := &forward.Worker{
		Queue: d.queue, Target: d.metrics.count(to.target), Log: d.log,
		SaveRefused: func(line []byte) (string, error) { return saveRefused(d.folder, line) },
	}
	var running sync.WaitGroup
	d.log.Info("Forwarding from the queue", "waiting", d.queue.Len())
	running.Go(func() { worker.Run(ctx) })
	d.stopWorker = func() {
		stop()
		running.Wait()
		to.close()
	}
}

func (d *delivery) closeQueue() {
	d.metrics.remove()
	_ = d.queue.Close() // every write is synced
}

func (d *delivery) warnIfEventsWait() {
	if count := d.queue.Len(); count > 0 {
		d.log.Warn(unusedQueueWarning(d.folder, d.Name, count))
	}
}

func unusedQueueWarning(folder, subscriber string, count int64) string {
	if subscriber == "" {
		return fmt.Sprintf("The queue in %s holds events for a --forward target, and there is none. Pass --forward until they are sent (waiting: %d)", folder, count)
	}
	return fmt.Sprintf("The queue in %s holds events for the subscriber %s, which was dropped. Add it again to send them, or delete that folder (waiting: %d)", folder, subscriber, count)
}
