// Package listen is the listen command, which turns the vendors' webhook callbacks into CloudEvents.
// It reads the secrets, owns the output, the log and the metrics, and starts, reloads and stops the parts under
// internal/listen.
package listen

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"terraform-provider-subscriptions/internal/listen/forward"
)

const softMemoryLimit = 96 << 20

// Options are the command's flags and environment. The help in internal/command describes each flag.
type Options struct {
	Addr, MetricsAddr string
	TLSCert, TLSKey   string
	Quiet             bool

	// Output is a file's path, or "-" for Stdout.
	Output string
	// Forward is the URL of the target to which events are forwarded.
	Forward              string
	QueueDir, ReplayFile string
	// Subscribers is the path of the subscribers file. Subscriber narrows a replay, or SetAside, to one of them.
	Subscribers, Subscriber string
	// ReplayFrom is the ID of the event or the time at which a replay starts, or "" for the first line.
	ReplayFrom string
	// ForwardTimeout is how long the target may take to answer. Zero means the default.
	ForwardTimeout time.Duration
	// SetAside is the ID of an event to take out of the queue.
	SetAside string
	// TokenSource is the source whose token is to be printed.
	TokenSource string

	// PartnerCenter turns on Partner Center's route. The next three say which signing certificates to trust.
	PartnerCenter             bool
	PartnerCenterCA, CertName string
	CertOrigins               []string

	// Warnings are logged after the "Listening" line, because scripts read the URL from the first line.
	Warnings []string

	// UserAgent names this program to the forward target.
	UserAgent      string
	LookupEnv      func(string) (string, bool)
	Stdout, Stderr io.Writer
}

// Mode is what a run of listen does.
type Mode int

// Serve receives callbacks, Replay forwards the events in ReplayFile, SetAside takes one event out of the queue, and
// PrintToken prints a sender's token.
const (
	Serve Mode = iota
	Replay
	SetAside
	PrintToken
)

// Mode returns the mode that the options ask for.
func (o Options) Mode() Mode {
	switch {
	case o.TokenSource != "":
		return PrintToken
	case o.SetAside != "":
		return SetAside
	case o.ReplayFile != "":
		return Replay
	default:
		return Serve
	}
}

// ConfigError reports a mistake in a flag or an environment variable.
type ConfigError struct{ error }

func configErrorf(format string, args ...any) error { return ConfigError{fmt.Errorf(format, args...)} }

// command is one run of listen.
type command struct {
	Options
	log         *slog.Logger
	environment environment
	files       *watcher
	credentials credentials
	// natsSignIn reads its variables once, for all who publish to NATS.
	natsSignIn func() (forward.JetStreamConfig, error)
	metrics    *Metrics
	// hasUnnamedPartner says that Partner Center's route takes callbacks whose token names no tenant.
	hasUnnamedPartner bool
	// closers run in reverse order when the command ends.
	closers []func()
}

// Run does what the options' Mode says. It serves until the context ends or the process gets SIGINT or SIGTERM.
func Run(ctx context.Context, options Options) error {
	writer := NewLogWriter(options.Stderr)
	defer writer.Flush()
	c := &command{Options: options, log: slog.New(slog.NewTextHandler(writer, nil)), metrics: NewMetrics()}
	c.environment.lookUp = options.LookupEnv
	c.files = &watcher{log: c.log}
	c.credentials = credentials{getenv: c.environment.get, log: c.log, files: c.files}
	c.natsSignIn = sync.OnceValues(c.credentials.natsSignIn)
	defer c.logWarnings() // a warning may explain why the command could not start
	defer func() {
		for _, closer := range slices.Backward(c.closers) {
			closer()
		}
	}()

	switch options.Mode() {
	case Replay:
		return c.replay(ctx)
	case PrintToken:
		return c.printToken()
	case SetAside:
		return c.setAside()
	default:
		return c.serve(ctx)
	}
}

// logWarnings logs the warnings that have not been logged yet.
func (c *command) logWarnings() {
	for _, message := range c.Warnings {
		c.log.Warn(message)
	}
	c.Warnings = nil
}

// warnOfConfiguration logs all warnings, once the whole configuration has been read.
func (c *command) warnOfConfiguration() {
	c.Warnings = append(c.Warnings, c.environment.warnings(c.Mode())...)
	c.logWarnings()
	c.credentials.warnIfExpired()
}

func (c *command) serve(ctx context.Context) error {
	// Check all of the configuration before opening a port or a file.
	receiver, err := c.newReceiver()
	if err != nil {
		return err
	}
	deliveries, err := c.newDeliveries()
	if err != nil {
		return err
	}
	// Without a limit, the garbage left by a few large bodies would double the heap.
	if c.environment.get("GOMEMLIMIT") == "" {
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(softMemoryLimit))
	}
	ctx, hangUps, stop := handleSignals(ctx)
	defer stop()

	listener, err := c.bind(ctx, "--addr", c.Addr)
	if err != nil {
		return err
	}
	metricsURL, err := c.serveMetrics(ctx)
	if err != nil {
		return err
	}
	if receiver.Sinks, err = c.openSinks(deliveries); err != nil {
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
	c.warnOfConfiguration()
	deliveries.start(ctx)
	var watching sync.WaitGroup
	watching.Go(func() { c.files.run(ctx, hangUps) })
	defer watching.Wait() // no reload may open a queue while the others are being closed
	defer stop()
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
