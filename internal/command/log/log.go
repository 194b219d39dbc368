// Package log owns the log command, which prints Citrix Cloud's system log as JSON lines. It has the format of
// those lines, the progress display, and the cursor that lets one run continue from another.
package log

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/systemlog"
)

// checkpointInterval is how often a long run saves its cursor, which limits what is repeated after a kill.
const checkpointInterval = 5 * time.Second

// Options are the command's flags and surroundings.
type Options struct {
	// Start, End and Since are zero if they are not given.
	Start, End time.Time
	Since      time.Duration
	Filter     Filter
	Locale     string
	// CursorFile is empty if there is no cursor.
	CursorFile string

	Version        string
	Getenv         func(string) string
	Clock          rest.Clock
	Stdout, Stderr io.Writer
	// ShowProgress keeps a line of progress on Stderr.
	ShowProgress bool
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

	err := run(ctx, options)
	if err != nil && ctx.Err() != nil {
		return errors.New("stopped before the end of the log, so the output is incomplete")
	}
	if step := settings.CommandWording("log").NextStep(err, "Run doctor, which checks the settings and the system log."); step != "" {
		return fmt.Errorf("%w\n%s", err, step)
	}
	return err
}

// logRun is one run of the command.
type logRun struct {
	Options
	client     *citrix.Client
	start, end time.Time
	output     *output
	progress   *progress

	// file and cursor are nil without --cursor.
	file        *cursorFile
	cursor      *cursor
	savedAt     time.Time
	serviceTime serviceTime
	// keepStart stops the cursor's start from moving in this run.
	keepStart bool
}

func run(ctx context.Context, options Options) error {
	r := &logRun{Options: options, output: newOutput(options.Stdout, options.Locale)}
	all, err := customers.Connect(customers.Selection{}, customers.Options{
		Command: "log", Version: r.Version, Getenv: r.Getenv, Clock: r.Clock, Stderr: r.Stderr,
		Observe: func(_ string, reply rest.Reply) { r.serviceTime.observe(reply) },
	})
	if err != nil {
		return err
	}
	if r.client = all[0].Client; r.client == nil {
		return all[0].Err
	}
	r.start, r.end = systemlog.Range(r.Start, r.End, r.Since, r.Clock.Now())
	if r.CursorFile == "" {
		return r.print(ctx)
	}

	if r.file, err = lockCursorFile(r.CursorFile); err != nil {
		return err
	}
	defer r.file.unlock()
	if err := r.resume(); err != nil {
		return err
	}
	if !r.start.Before(r.end) {
		fmt.Fprintf(r.Stderr, "log: warning: Nothing was read, as the cursor is already at %s. Check --end and this machine's clock.\n", formatTime(r.start))
		return nil
	}
	r.output.startOnNewLine()
	err = r.print(ctx)
	// The cursor is saved after a failure too, as it has moved only past what was written.
	if saveErr := r.save(); !errors.Is(err, saveErr) {
		return errors.Join(err, saveErr)
	}
	return err
}

// resume loads the cursor, or makes the first one, and sets the range from it.
func (r *logRun) resume() (err error) {
	if now := r.Clock.Now(); r.end.After(now) {
		// Records can still be added to any later time, so the cursor must not pass it.
		r.end = now
	}
	r.cursor, err = r.file.load()
	if errors.Is(err, os.ErrNotExist) {
		if !r.start.Before(r.end) {
			return fmt.Errorf("a new cursor cannot start at %s, as the log ends at %s. Choose an earlier start", formatTime(r.start), formatTime(r.end))
		}
		r.cursor, err = newCursor(r.client.CustomerID(), r.Filter, r.start), nil
	}
	if err != nil {
		return err
	}
	if err := r.cursor.checkOwner(r.client.CustomerID(), r.Filter); err != nil {
		return fmt.Errorf("the cursor %s %w, or give --cursor another file", r.CursorFile, err)
	}
	r.start = r.cursor.start
	// Saving now fixes the start of a first run, which --since would otherwise move after a failure. It also finds a
	// cursor that cannot be written before anything is printed.
	return r.save()
}

func (r *logRun) print(ctx context.Context) error {
	filter, err := systemlog.NewFilter(ctx, r.client.Log, admin.NewCustomer(r.client), systemlog.FilterOptions{
		EventTypes: r.Filter.EventTypes, Actor: r.Filter.Actor, Target: r.Filter.Target, Start: r.start, Now: r.Clock.Now(),
	})
	if err != nil {
		return err
	}
	r.keepStart = r.cursor != nil && slices.ContainsFunc(filter.Warnings(), isUnresolvedAddress)
	r.progress = startProgress(r.Options, r.start, r.end)
	query := systemlog.StreamQuery{Start: r.start, End: r.end, Window: systemlog.DefaultWindow, Match: func(record *citrix.Record) bool {
		r.progress.countRead()
		return filter.Match(record)
	}}
	err = systemlog.Stream(ctx, r.client.Log, query, r.printBatch)
	r.progress.finish()
	if err != nil {
		return err
	}
	for _, warning := range filter.Warnings() {
		fmt.Fprintf(r.Stderr, "log: warning: %s\n", warning.String())
	}
	if r.keepStart {
		fmt.Fprintf(r.Stderr, "log: warning: The cursor stays at %s until the address can be looked up, so each run reads more. "+
			"If that lasts, use an ID or a display name with a new cursor, and give that time as --start.\n", formatTime(r.start))
	}
	return nil
}

// isUnresolvedAddress reports whether a later run could match records that this one cannot. Most records name a person
// only by ID, so an address finds them only when its look-up works.
func isUnresolvedAddress(w systemlog.Warning) bool {
	return w.Kind == systemlog.UnknownAddress || w.Kind == systemlog.ListUnreadable && strings.Contains(w.Name, "@")
}

func (r *logRun) printBatch(batch systemlog.Batch) error {
	if r.cursor == nil {
		return r.write(batch)
	}
	settled := r.serviceTime.earlierOf(r.end).Add(-overlap)
	if r.keepStart {
		settled = r.start
	}
	if err := r.cursor.advance(batch, settled, r.write); err != nil {
		return err
	}
	if r.Clock.Now().Sub(r.savedAt) < checkpointInterval {
		return nil
	}
	return r.save()
}

func (r *logRun) write(batch systemlog.Batch) error {
	if err := r.output.write(batch.Records); err != nil {
		return err
	}
	r.progress.countPrinted(batch)
	return nil
}

func (r *logRun) save() error {
	// Without this, a power cut could keep the cursor and lose the lines that it has passed.
	if err := r.output.sync(); err != nil {
		return err
	}
	r.savedAt = r.Clock.Now()
	return r.file.save(r.cursor)
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339) }
