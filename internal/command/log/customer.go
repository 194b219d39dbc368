package log

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/systemlog"
)

// checkpointInterval is how often a long run saves its cursor, which limits what is repeated after a kill.
const checkpointInterval = 5 * time.Second

// customerRun is one customer's part of a run.
type customerRun struct {
	*logRun
	client       *citrix.Client
	serviceClock serviceClock
	start, end   time.Time
	filter       systemlog.Filter
	progress     *progress

	// file and cursor are nil in a run with no cursor.
	file    *cursorFile
	cursor  *cursor
	savedAt time.Time
	// keepStart stops the cursor's start from moving in this run.
	keepStart bool
}

// openCursor loads the cursor, or makes the first one. It sends no request.
func (c *customerRun) openCursor() error {
	this := owner{customer: c.client.CustomerID(), filter: c.Filter.normalized(), service: realService}
	if rest.IsLoopback(c.client.Environment().LogURL) {
		this.service = sandboxService
	}
	loaded, err := c.file.load()
	if errors.Is(err, os.ErrNotExist) {
		start, end := c.rangeAt(c.Clock.Now())
		if !start.Before(end) {
			return fmt.Errorf("a new cursor cannot start at %s, as the log ends at %s. Choose an earlier start", formatTime(start), formatTime(end))
		}
		loaded, err = newCursor(this, start), nil
	}
	if err != nil {
		return err
	}
	if c.cursor, err = loaded.claim(this); err != nil {
		return fmt.Errorf("the cursor %s %w, or use another cursor", c.file.path, err)
	}
	// Saving now fixes the start of a first run, which --since would otherwise move after a failure. It also finds a
	// cursor that cannot be written before anything is printed.
	c.savedAt = c.Clock.Now()
	return c.file.save(c.cursor)
}

// rangeAt returns the range that the flags ask for at this time.
func (c *customerRun) rangeAt(now time.Time) (start, end time.Time) {
	start, end = systemlog.Range(c.Start, c.End, c.Since, now)
	if c.file != nil && end.After(now) {
		// Records can still be added to any later time, so a cursor must not pass it.
		end = now
	}
	return start, end
}

func (c *customerRun) run(ctx context.Context) error {
	err := c.print(ctx)
	if err != nil && ctx.Err() != nil {
		err = errors.Join(errStopped, c.output.failure())
	}
	if c.cursor == nil {
		return err
	}
	// The cursor is saved after a failure too, as it has moved only past what was written.
	c.cursor.writing = c.output.mayBeTorn()
	if saveErr := c.save(); !errors.Is(err, saveErr) {
		return errors.Join(err, saveErr)
	}
	return err
}

// chooseRange sets the range from the flags, the cursor and both clocks, and warns of each gap that it may leave.
func (c *customerRun) chooseRange(ctx context.Context) error {
	now := c.Clock.Now()
	if err := c.serviceClock.read(ctx, c.client); err != nil {
		return err
	}
	// The end may lie ahead of Citrix's clock, but the start must not.
	_, c.end = c.rangeAt(now)
	lead := c.serviceClock.machineLead()
	if lead > clockWarningLead {
		c.warnf("This machine's clock is %s ahead of Citrix's, so Citrix's was used. Correct the clock.", lead.Round(time.Second))
	}
	now = now.Add(-lead)
	c.start, _ = c.rangeAt(now)

	if c.cursor != nil {
		if !c.cursor.provisional && c.serviceClock.isBefore(c.cursor.start) {
			c.warnf("The cursor was at %s, which is ahead of Citrix's clock, so this run starts as a first one does. "+
				"To see what earlier runs may have skipped, run once with --start and no cursor.", formatTime(c.cursor.start))
			c.cursor.provisional = true
		}
		if c.serviceClock.isBefore(c.start) {
			c.start = now
		}
		c.start = c.cursor.confirmStart(c.start)
	}

	if oldest := now.Add(-systemlog.Retention); c.start.Before(oldest.Add(-time.Minute)) {
		c.warnf("This run starts at %s, and Citrix keeps the log for 90 days. Records before %s may be gone.", formatTime(c.start), formatTime(oldest))
	}
	return nil
}

func (c *customerRun) print(ctx context.Context) error {
	if err := c.chooseRange(ctx); err != nil {
		return err
	}
	if c.cursor != nil && !c.start.Before(c.end) {
		c.warnf("Nothing was read, as the cursor is already at %s. Check --end and this machine's clock.", formatTime(c.start))
		return nil
	}
	if err := c.streams.Acquire(ctx, 1); err != nil {
		return err
	}
	defer c.streams.Release(1)
	if err := c.lookUpFilter(ctx); err != nil {
		return err
	}

	c.progress = startProgress(c.Options, c.ShowProgress && !c.hasSeveralCustomers(), c.start, c.end)
	query := systemlog.StreamQuery{Start: c.start, End: c.end, Window: c.window(), Match: func(record *citrix.Record) bool {
		c.progress.countRead()
		return c.filter.Match(record)
	}}
	err := systemlog.Stream(ctx, c.client.Log, query, c.printBatch)
	c.progress.finish()
	if err != nil {
		return err
	}
	for _, warning := range c.filter.Warnings() {
		c.warnf("%s", warning)
	}
	if c.keepStart {
		c.warnf("The cursor stays at %s until the address can be looked up, so each run reads more. "+
			"If that lasts, use an ID or a display name with a new cursor, and give that time as --start.", formatTime(c.cursor.start))
	}
	return nil
}

func (c *customerRun) lookUpFilter(ctx context.Context) (err error) {
	options := systemlog.FilterOptions{
		EventTypes: c.Filter.EventTypes, Actor: c.Filter.Actor, Target: c.Filter.Target, Start: c.start, Now: c.serviceClock.laterOf(c.Clock.Now()),
	}
	if c.cursor != nil {
		options.FindFormerIDs, options.KnownIDs = true, c.cursor.knownIDs
	}
	c.filter, err = systemlog.NewFilter(ctx, c.client.Log, admin.NewCustomer(c.client), options)
	if err == nil && c.cursor != nil {
		c.cursor.knownIDs = c.filter.IDs()
		c.checkAddresses()
	}
	return err
}

// checkAddresses holds the cursor back for the rest of the run if the filter may be missing records.
func (c *customerRun) checkAddresses() {
	c.keepStart = c.keepStart || slices.ContainsFunc(c.filter.Warnings(), isUnresolvedAddress)
}

// isUnresolvedAddress reports whether a later run could match records that this one cannot. Most records name a person
// only by ID, so an address finds them only when its look-up works, and has seen each of their IDs.
func isUnresolvedAddress(w systemlog.Warning) bool {
	unresolved := []systemlog.WarningKind{systemlog.UnknownAddress, systemlog.ListUnreadable, systemlog.OtherIDs}
	return strings.Contains(w.Name, "@") && slices.Contains(unresolved, w.Kind)
}

func (c *customerRun) printBatch(batch systemlog.Batch) error {
	if c.cursor == nil {
		return c.write(batch)
	}
	settled := c.serviceClock.earlierOf(c.end).Add(-systemlog.MaxLateness)
	if c.checkAddresses(); c.keepStart {
		settled = c.start
	}
	if err := c.cursor.advance(batch, settled, c.write); err != nil {
		return err
	}
	if c.Clock.Now().Sub(c.savedAt) < checkpointInterval {
		return nil
	}
	return c.save()
}

func (c *customerRun) write(batch systemlog.Batch) error {
	if c.cursor != nil && !c.cursor.writing && len(batch.Records) > 0 {
		c.cursor.writing = true
		if err := c.save(); err != nil {
			return err
		}
	}
	if err := c.output.write(c.client.CustomerID(), batch.Records); err != nil {
		return err
	}
	c.progress.countPrinted(batch)
	return nil
}

func (c *customerRun) save() error {
	// Without this, a power cut could keep the cursor and lose the lines that it has passed.
	if err := c.output.sync(); err != nil {
		return err
	}
	c.savedAt = c.Clock.Now()
	return c.file.save(c.cursor)
}

func (c *customerRun) warnf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if c.hasSeveralCustomers() {
		text = c.client.CustomerID() + ": " + text
	}
	fmt.Fprintf(c.Stderr, "log: warning: %s\n", escapeControls([]byte(text)))
}
