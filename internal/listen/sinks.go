package listen

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/textfile"
)

// target returns nil without --forward.
func (l *command) target() (forward.Target, error) {
	switch {
	case l.Forward == "":
		return nil, nil
	case forward.IsJetStream(l.Forward):
		return l.jetStream(l.UserAgent)
	}
	header, err := l.credentials.secret("LISTEN_FORWARD_AUTH_HEADER", 1)
	if err != nil {
		return nil, err
	}
	target, err := forward.HTTP(l.Forward, header.Values, l.UserAgent)
	if err != nil {
		return nil, configErrorf("cannot use --forward: %w", err)
	}
	return l.metrics.Counted(target), nil
}

func (l *command) jetStream(name string) (forward.Target, error) {
	path := strings.TrimSpace(l.Getenv("LISTEN_NATS_CREDENTIALS_FILE"))
	if path != "" {
		// The client would only find out on connecting, and then try for ever.
		if _, err := textfile.Read(path, textfile.MaxBytes); err != nil {
			return nil, configErrorf("cannot use LISTEN_NATS_CREDENTIALS_FILE: %w", err)
		}
	}
	stream, err := forward.NewJetStream(l.Forward, path, name, l.log)
	if err != nil {
		return nil, configErrorf("cannot use --forward: %w", err)
	}
	l.closers = append(l.closers, stream.Close)
	return l.metrics.Counted(stream.Publish), nil
}

// openSinks gives the receiver its output, and the target or the queue before it. With a queue, it returns the pump for that.
func (l *command) openSinks(receiver *receive.Receiver, target forward.Target) (pump *forward.Pump, err error) {
	sink := receive.Sink(target)
	if l.QueueDir != "" {
		waiting, err := queue.Open(l.QueueDir)
		if err != nil {
			return nil, fmt.Errorf("cannot use --queue: %w", err)
		}
		l.closers = append(l.closers, func() { _ = waiting.Close() })
		l.metrics.Watch(waiting)
		pump = &forward.Pump{Queue: waiting, Target: target, SaveRefused: l.saveRefused, Log: l.log}
		sink = Batched(waiting.Append)
	}

	output := StreamOutput(l.Stdout)
	if l.Output != "-" {
		// It is never closed: all that it took is synced, and a write that stalls may outlast the command.
		if output, err = FileOutput(l.Output); err != nil {
			return nil, fmt.Errorf("cannot use --output: %w", err)
		}
	}
	if receiver.Sinks = []receive.Sink{Batched(output.Append)}; sink != nil {
		receiver.Sinks = append(receiver.Sinks, sink)
	}
	return pump, nil
}

// saveRefused appends an event that the target refused to refused.jsonl in the queue's folder.
func (l *command) saveRefused(line []byte) (path string, err error) {
	path = filepath.Join(l.QueueDir, "refused.jsonl")
	file, err := FileOutput(path)
	if err != nil {
		return path, err
	}
	defer file.Close()
	return path, file.Append(line)
}

// startPump forwards until the command ends, which is after the last callback has been answered.
func (l *command) startPump(ctx context.Context, pump *forward.Pump) {
	ctx, stop := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	running.Go(func() { pump.Run(ctx) })
	l.log.Info("Forwarding from the queue", "waiting", pump.Queue.Len())
	l.closers = append(l.closers, func() {
		stop()
		running.Wait()
		l.log.Info("Closed the queue", "waiting", pump.Queue.Len())
	})
}
