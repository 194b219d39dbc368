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

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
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
	return withNextStep(err)
}

// export is one run of the command.
type export struct {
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
	e := &export{Options: options, output: newOutput(options.Stdout, options.Locale)}
	var problem *settings.Problem
	e.client, problem = settings.Citrix().Client(nil, e.Getenv, rest.Options{
		UserAgent: "terraform-provider-subscriptions/" + e.Version + " log", MaxRetries: 5, Timeout: time.Minute, Clock: e.Clock,
		Observe: e.serviceTime.observe,
	})
	if problem != nil {
		return settingsError(problem)
	}
	e.start, e.end = systemlog.Range(e.Start, e.End, e.Since, e.Clock.Now())
	if e.CursorFile == "" {
		return e.print(ctx)
	}

	var err error
	if e.file, err = lockCursorFile(e.CursorFile); err != nil {
		return err
	}
	defer e.file.unlock()
	if err := e.resume(); err != nil {
		return err
	}
	if !e.start.Before(e.end) {
		fmt.Fprintf(e.Stderr, "log: warning: Nothing was read, as the cursor is already at %s. Check --end and this machine's clock.\n", formatTime(e.start))
		return nil
	}
	e.output.startOnNewLine()
	err = e.print(ctx)
	// The cursor is saved after a failure too, as it has moved only past what was written.
	if saveErr := e.save(); !errors.Is(err, saveErr) {
		return errors.Join(err, saveErr)
	}
	return err
}

// resume loads the cursor, or makes the first one, and sets the range from it.
func (e *export) resume() (err error) {
	if now := e.Clock.Now(); e.end.After(now) {
		// Records can still be added to any later time, so the cursor must not pass it.
		e.end = now
	}
	e.cursor, err = e.file.load()
	if errors.Is(err, os.ErrNotExist) {
		if !e.start.Before(e.end) {
			return fmt.Errorf("a new cursor cannot start at %s, as the log ends at %s. Choose an earlier start", formatTime(e.start), formatTime(e.end))
		}
		e.cursor, err = newCursor(e.client.CustomerID(), e.Filter, e.start), nil
	}
	if err != nil {
		return err
	}
	if err := e.cursor.checkOwner(e.client.CustomerID(), e.Filter); err != nil {
		return fmt.Errorf("the cursor %s %w, or give --cursor another file", e.CursorFile, err)
	}
	e.start = e.cursor.start
	// Saving now fixes the start of a first run, which --since would otherwise move after a failure. It also finds a
	// cursor that cannot be written before anything is printed.
	return e.save()
}

func (e *export) print(ctx context.Context) error {
	filter, err := systemlog.NewFilter(ctx, e.client, systemlog.FilterOptions{
		EventTypes: e.Filter.EventTypes, Actor: e.Filter.Actor, Target: e.Filter.Target, Start: e.start, Now: e.Clock.Now(),
	})
	if err != nil {
		return err
	}
	e.keepStart = e.cursor != nil && slices.ContainsFunc(filter.Warnings(), isUnresolvedAddress)
	e.progress = startProgress(e.Options, e.start, e.end)
	query := systemlog.StreamQuery{Start: e.start, End: e.end, Window: systemlog.DefaultWindow, Match: func(record *citrix.Record) bool {
		e.progress.countRead()
		return filter.Match(record)
	}}
	err = systemlog.Stream(ctx, e.client.Log, query, e.printBatch)
	e.progress.finish()
	if err != nil {
		return err
	}
	for _, warning := range filter.Warnings() {
		fmt.Fprintf(e.Stderr, "log: warning: %s\n", warning.String())
	}
	if e.keepStart {
		fmt.Fprintf(e.Stderr, "log: warning: The cursor stays at %s until the address can be looked up, so each run reads more. "+
			"If that lasts, use an ID or a display name with a new cursor, and give that time as --start.\n", formatTime(e.start))
	}
	return nil
}

// isUnresolvedAddress reports whether a later run could match records that this one cannot. Most records name a person
// only by ID, so an address finds them only when its look-up works.
func isUnresolvedAddress(w systemlog.Warning) bool {
	return w.Kind == systemlog.UnknownAddress || w.Kind == systemlog.ListUnreadable && strings.Contains(w.Name, "@")
}

func (e *export) printBatch(batch systemlog.Batch) error {
	if e.cursor == nil {
		return e.write(batch)
	}
	settled := e.serviceTime.limit(e.end).Add(-overlap)
	if e.keepStart {
		settled = e.start
	}
	if err := e.cursor.advance(batch, settled, e.write); err != nil {
		return err
	}
	if e.Clock.Now().Sub(e.savedAt) < checkpointInterval {
		return nil
	}
	return e.save()
}

func (e *export) write(batch systemlog.Batch) error {
	if err := e.output.write(batch.Records); err != nil {
		return err
	}
	e.progress.countPrinted(batch)
	return nil
}

func (e *export) save() error {
	// Without this, a power cut could keep the cursor and lose the lines that it has passed.
	if err := e.output.sync(); err != nil {
		return err
	}
	e.savedAt = e.Clock.Now()
	return e.file.save(e.cursor)
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339) }
