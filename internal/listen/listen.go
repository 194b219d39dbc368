// Package listen is the listen command, which turns the vendors' webhook callbacks into CloudEvents.
//
// It reads the secrets, starts, reloads and stops the parts, and owns the output, the log and the metrics.
// The parts are packages of their own:
//
//   - receive is the HTTP server. It authenticates each callback and converts it to an event.
//   - signature verifies Partner Center's signatures, for receive.
//   - forward sends events to the --forward target.
//   - queue keeps events on disk until forward has sent them.
package listen

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"runtime/debug"
	"slices"
)

const softMemoryLimit = 96 << 20

// command is one run of listen.
type command struct {
	Options
	log         *slog.Logger
	credentials credentials
	metrics     *Metrics
	// warnings are logged after the first line, which scripts read for the URL. Closers run last to first.
	warnings, closers []func()
}

// Run serves until the context ends or the process gets SIGINT or SIGTERM.
// With ReplayFile set, it forwards the events in that file instead.
func Run(ctx context.Context, options Options) error {
	writer := NewLogWriter(options.Stderr)
	defer writer.Flush()
	l := &command{Options: options, log: slog.New(slog.NewTextHandler(writer, nil)), metrics: NewMetrics()}
	l.credentials = credentials{options.Getenv, l.log, map[string]func() error{}}
	defer func() {
		for _, closer := range slices.Backward(l.closers) {
			closer()
		}
	}()

	if options.ReplayFile != "" {
		return l.replay(ctx)
	}
	return l.serve(ctx)
}

func (l *command) warn(message string) {
	l.warnings = append(l.warnings, func() { l.log.Warn(message) })
}

func (l *command) warnOfRepeats() {
	for _, flag := range l.RepeatedFlags {
		l.log.Warn("A flag that takes one value is given more than once, and only the last counts", "flag", flag)
	}
}

func (l *command) serve(ctx context.Context) error {
	// All that can be checked is, before a port or a file is opened.
	receiver, err := l.receiver()
	if err != nil {
		return err
	}
	target, err := l.target()
	if err != nil {
		return err
	}
	// Go would otherwise let the garbage of a few large bodies double the heap.
	if l.Getenv("GOMEMLIMIT") == "" {
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(softMemoryLimit))
	}
	ctx, stop := handleSignals(ctx, l.credentials.reload)
	defer stop()

	listener, err := l.bind(ctx, "--addr", l.Addr)
	if err != nil {
		return err
	}
	metricsURL, err := l.serveMetrics(ctx)
	if err != nil {
		return err
	}
	pump, err := l.openSinks(receiver, target)
	if err != nil {
		return err
	}

	scheme := "http"
	if receiver.TLS != nil {
		scheme = "https"
	}
	l.log.Info("Listening", "url", scheme+"://"+listener.Addr().String(), "routes", receiver.Routes)
	if metricsURL != "" {
		l.log.Info("Serving metrics", "url", metricsURL)
	}
	l.warnOfRepeats()
	for _, warn := range l.warnings {
		warn()
	}
	if pump != nil {
		l.startPump(ctx, pump)
	}
	return receiver.Serve(ctx, listener)
}

func (l *command) bind(ctx context.Context, flag, addr string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s %s: %w", flag, addr, errors.Unwrap(err))
	}
	l.closers = append(l.closers, func() { _ = listener.Close() })
	return listener, nil
}

func (l *command) serveMetrics(ctx context.Context) (url string, err error) {
	if l.MetricsAddr == "" {
		return "", nil
	}
	listener, err := l.bind(ctx, "--metrics-addr", l.MetricsAddr)
	if err != nil {
		return "", err
	}
	go l.metrics.Serve(listener)
	return "http://" + listener.Addr().String() + "/metrics", nil
}
