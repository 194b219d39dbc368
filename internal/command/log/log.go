// Package log owns the log command, which prints Citrix Cloud's system log as JSON lines or CSV. It has those formats,
// the progress display, and the cursor that lets one run continue from another.
package log

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/systemlog"
)

// maxStreams is how many customers' logs are read at once. They share one window, which bounds the memory.
const maxStreams = 8

var errStopped = errors.New("interrupted before the end of the log, so the output is incomplete")

// Options are the command's flags and surroundings.
type Options struct {
	Selection customers.Selection
	// Start, End and Since are zero if they are not given.
	Start, End time.Time
	Since      time.Duration
	Filter     Filter
	Locale     string
	// CursorFile is for one customer, and CursorDir for any number. At most one of them is set.
	CursorFile, CursorDir string
	// Format is JSON if it is empty.
	Format string
	// OutputFile is empty for Stdout.
	OutputFile string

	customers.Options
	Stdout io.Writer
}

// Run prints the log until it is done, or a signal stops it. Its error says what to do next.
func Run(ctx context.Context, options Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	// A second signal then ends the process, even if a write is blocked.
	context.AfterFunc(ctx, stop)
	// With SIGPIPE caught, a closed pipe fails the write, and does not kill the process.
	brokenPipe := make(chan os.Signal, 1)
	signal.Notify(brokenPipe, syscall.SIGPIPE)
	defer signal.Stop(brokenPipe)

	options.Stderr = &lockedWriter{to: options.Stderr}
	r := &logRun{Options: options, customers: map[string]*customerRun{}, streams: semaphore.NewWeighted(maxStreams)}
	return r.run(ctx, options.Options)
}

// logRun is one run of the command. It holds what the customers share.
type logRun struct {
	Options
	customers map[string]*customerRun
	output    *output
	streams   *semaphore.Weighted
}

func (r *logRun) run(ctx context.Context, options customers.Options) error {
	options.Observe = func(id string, reply rest.Reply) { r.customers[id].serviceClock.observe(reply, r.Clock.Now()) }
	all, err := customers.Connect(r.Selection, options)
	if err != nil {
		return err
	}
	if r.CursorDir != "" {
		if err := os.MkdirAll(r.CursorDir, 0o700); err != nil {
			return advice.After(fmt.Errorf("cannot make the cursors' folder: %w", err), "Give --cursor-dir a folder where this user can write.")
		}
	}

	// Every cursor is opened before the output, since any of them may know of a torn line there.
	var lastWriteUnfinished bool
	for i, customer := range all {
		c := &customerRun{logRun: r, client: customer.Client}
		r.customers[customer.ID] = c
		if customer.Err != nil || r.CursorFile == "" && r.CursorDir == "" {
			continue
		}
		if c.file, all[i].Err = lockCursorFile(r.cursorPath(customer.ID)); all[i].Err != nil {
			continue
		}
		defer c.file.unlock()
		all[i].Err = c.openCursor()
		lastWriteUnfinished = lastWriteUnfinished || c.cursor != nil && c.cursor.writing
	}
	if r.output, err = r.openOutput(lastWriteUnfinished); err != nil {
		return err
	}

	options.ShowProgress = r.ShowProgress && r.hasSeveralCustomers()
	results := customers.ReadAll(ctx, all, options, func(ctx context.Context, customer customers.Customer) (struct{}, error) {
		return struct{}{}, r.customers[customer.ID].run(ctx)
	})
	for i, result := range results {
		if errors.Is(result.Err, context.Canceled) {
			results[i].Err = errStopped // before the customer's turn came
		}
	}
	return errors.Join(customers.Failures(results), r.output.close())
}

func (r *logRun) hasSeveralCustomers() bool { return len(r.customers) > 1 }

// window returns one customer's share of the records that may wait in memory.
func (r *logRun) window() int { return systemlog.DefaultWindow / min(len(r.customers), maxStreams) }

// openOutput opens --output, or takes standard output, and prepares to continue what it holds.
func (r *logRun) openOutput(lastWriteUnfinished bool) (*output, error) {
	o, err := newOutput(r.Options)
	if err != nil {
		return nil, err
	}
	for _, c := range r.customers {
		if c.file != nil && o.to.IsAt(c.file.path) {
			return nil, errors.Join(fmt.Errorf("the output is the cursor %s. Give each a file of its own", c.file.path), o.close())
		}
	}
	if err := o.begin(lastWriteUnfinished); err != nil {
		return nil, errors.Join(err, o.close())
	}
	return o, nil
}

// lockedWriter lets the customers' goroutines share standard error.
type lockedWriter struct {
	mu sync.Mutex
	to io.Writer
}

func (w *lockedWriter) Write(text []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.to.Write(text)
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339) }
