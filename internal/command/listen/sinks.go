package listen

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// newTarget returns the --forward target, or nil without that flag.
func (c *command) newTarget() (forward.Target, error) {
	switch {
	case c.Forward == "":
		return nil, nil
	case forward.IsJetStream(c.Forward):
		return c.newJetStreamTarget()
	}
	header, err := c.credentials.secret("LISTEN_FORWARD_AUTH_HEADER", 1)
	if err != nil {
		return nil, err
	}
	target, err := forward.HTTP(c.Forward, header.Values, c.UserAgent)
	if err != nil {
		return nil, configErrorf("cannot use --forward: %w", err)
	}
	return c.limitAndCount(target, forward.DefaultTimeout), nil
}

func (c *command) newJetStreamTarget() (forward.Target, error) {
	config, err := c.credentials.natsSignIn()
	if err != nil {
		return nil, err
	}
	config.URL, config.Name = c.Forward, c.UserAgent
	stream, err := forward.NewJetStream(config, c.log)
	if err != nil {
		return nil, configErrorf("cannot use --forward: %w", err)
	}
	c.closers = append(c.closers, stream.Close)
	return c.limitAndCount(stream.Publish, forward.DefaultJetStreamTimeout), nil
}

// limitAndCount adds the time limit and the metrics that every kind of target has.
func (c *command) limitAndCount(target forward.Target, defaultTimeout time.Duration) forward.Target {
	return c.metrics.CountForwards(forward.WithTimeout(target, cmp.Or(c.ForwardTimeout, defaultTimeout)))
}

// openSinks sets the receiver's sinks: the output and, with --forward, either the target or the queue. With a queue,
// it returns the worker that forwards from the queue to the target.
func (c *command) openSinks(receiver *receive.Receiver, target forward.Target) (worker *forward.Worker, err error) {
	sink := receive.Sink(target)
	if c.QueueDir != "" {
		eventQueue, err := queue.Open(c.QueueDir)
		if err != nil {
			return nil, fmt.Errorf("cannot use --queue: %w", err)
		}
		c.closers = append(c.closers, func() { _ = eventQueue.Close() })
		c.metrics.WatchQueue(eventQueue)
		worker = &forward.Worker{Queue: eventQueue, Target: target, SaveRefused: c.saveRefused, Log: c.log}
		sink = Batched("the queue", eventQueue.Append)
	}

	output := diskfile.Stream(c.Stdout)
	if c.Output != "-" {
		// The file is never closed. Every accepted event is already synced, and a stalled write may still be using the
		// file when the command ends.
		if output, err = diskfile.Open(c.Output, 0o600); err != nil {
			return nil, fmt.Errorf("cannot use --output: %w", err)
		}
	}
	if receiver.Sinks = []receive.Sink{Batched("the output", output.Append)}; sink != nil {
		receiver.Sinks = append(receiver.Sinks, sink)
	}
	return worker, nil
}

// startWorker runs the worker until the command ends. It ignores the end of ctx, so that forwarding goes on while the
// last callbacks are being answered.
func (c *command) startWorker(ctx context.Context, worker *forward.Worker) {
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	running.Go(func() { worker.Run(ctx) })
	c.log.Info("Forwarding from the queue", "waiting", worker.Queue.Len())
	c.closers = append(c.closers, func() {
		stop()
		running.Wait()
		c.log.Info("Closed the queue", "waiting", worker.Queue.Len())
	})
}
