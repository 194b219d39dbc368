// Package listen is the listen command, which turns the vendors' webhook callbacks into CloudEvents.
// It reads the secrets, owns the output, the log and the metrics, and starts, reloads and stops the parts under
// internal/listen.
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
	// closers run in reverse order when the command ends.
	closers []func()
}

// Run does what the options' Mode says. It serves until the context ends or the process gets SIGINT or SIGTERM.
func Run(ctx context.Context, options Options) error {
	writer := NewLogWriter(options.Stderr)
	defer writer.Flush()
	c := &command{Options: options, log: slog.New(slog.NewTextHandler(writer, nil)), metrics: NewMetrics()}
	c.credentials = credentials{getenv: options.Getenv, log: c.log, reloads: map[string]func() error{}}
	defer func() {
		for _, closer := range slices.Backward(c.closers) {
			closer()
		}
	}()

	switch options.Mode() {
	case Replay:
		return c.replay(ctx)
	case SetAside:
		return c.setAside()
	default:
		return c.serve(ctx)
	}
}

func (c *command) logWarnings() {
	for _, message := range c.Warnings {
		c.log.Warn(message)
	}
	c.credentials.warnIfExpired()
}

func (c *command) serve(ctx context.Context) error {
	// Check all of the configuration before opening a port or a file.
	receiver, err := c.newReceiver()
	if err != nil {
		return err
	}
	target, err := c.newTarget()
	if err != nil {
		return err
	}
	// Without a limit, the garbage left by a few large bodies would double the heap.
	if c.Getenv("GOMEMLIMIT") == "" {
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(softMemoryLimit))
	}
	ctx, stop := handleSignals(ctx, c.credentials.reload)
	defer stop()

	listener, err := c.bind(ctx, "--addr", c.Addr)
	if err != nil {
		return err
	}
	metricsURL, err := c.serveMetrics(ctx)
	if err != nil {
		return err
	}
	worker, err := c.openSinks(receiver, target)
	if err != nil {
		return err
	}

	scheme := "http"
	if receiver.TLS != nil {
		scheme = "https"
	}
	c.log.Info("Listening", "url", scheme+"://"+listener.Addr().String(), "routes", receiver.Routes)
	if metricsURL != "" {
		c.log.Info("Serving metrics", "url", metricsURL)
	}
	c.logWarnings()
	if worker != nil {
		c.startWorker(ctx, worker)
	}
	return receiver.Serve(ctx, listener)
}

// bind listens on addr until the command ends. flag is the flag that gave the address, for the error message.
func (c *command) bind(ctx context.Context, flag, addr string) (net.Listener, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s %s: %w", flag, addr, errors.Unwrap(err))
	}
	c.closers = append(c.closers, func() { _ = listener.Close() })
	return listener, nil
}

// serveMetrics starts the metrics server and returns its URL, or "" without --metrics-addr.
func (c *command) serveMetrics(ctx context.Context) (url string, err error) {
	if c.MetricsAddr == "" {
		return "", nil
	}
	listener, err := c.bind(ctx, "--metrics-addr", c.MetricsAddr)
	if err != nil {
		return "", err
	}
	go c.metrics.Serve(listener)
	return "http://" + listener.Addr().String() + "/metrics", nil
}
