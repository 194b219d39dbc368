// Package review owns the review command, which says who has access to each customer, or who is told of its events.
// It only reads.
package review

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/systemlog"
)

// The formats.
const (
	Table    = "table"
	CSV      = "csv"
	JSON     = "json"
	Workbook = "xlsx"
)

var errInterrupted = errors.New("interrupted before every customer was read, so nothing was written")

// Options are the command's flags and surroundings.
type Options struct {
	// Person is empty for everyone. Absent asks for the proof that they have left.
	Person string
	Absent bool
	Since  time.Duration
	// EventFiles were written by listen.
	EventFiles []string
	// Webhooks lists those, in place of the administrators.
	Webhooks bool
	// Compare is the file of an earlier review, or empty.
	Compare string
	// Output is empty for Stdout.
	Format, Output string

	Selection customers.Selection
	Customers customers.Options
	Stdout    io.Writer
}

// Run writes the review. A customer that cannot be read is named in it, and is an error too.
func Run(ctx context.Context, o Options) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	if o.Webhooks {
		return runWebhooks(ctx, o)
	}
	all, err := customers.Connect(o.Selection, o.Customers)
	if err != nil {
		return err
	}
	if o.Absent {
		// An older record may be the one that ties them to a row.
		o.Since = max(o.Since, systemlog.Retention)
	}
	now := o.Customers.Clock.Now().UTC()
	r := report{MadeAt: now, LogStart: now.Add(-o.Since), Version: o.Customers.Version, Person: o.Person, Absent: o.Absent}
	if r.SignIns, err = readSignIns(ctx, o.EventFiles); err != nil {
		return err
	}
	var earlier earlierReview[line]
	if o.Compare != "" {
		if earlier, err = readEarlier(o.Compare, o.Output, line.check); err != nil {
			return err
		}
	}
	results := customers.ReadAll(ctx, all, o.Customers, r.readCustomer)
	if ctx.Err() != nil {
		return errInterrupted
	}
	r.add(results)
	failures := customers.Failures(results)
	if o.Compare != "" {
		if r.Comparison, err = compareAdministrators(earlier, r.Customers); err != nil {
			return errors.Join(failures, err)
		}
	}
	if o.Absent {
		r.Proof = r.proveAbsence(o.Selection.All)
	}
	if o.Person != "" && !r.keepPerson() && !o.Absent {
		return errors.Join(failures, fmt.Errorf("%q fits no administrator, and no record of the log since %s. Check its spelling, or try their ID: "+
			"a name that is never seen proves nothing", o.Person, r.LogStart.Format(time.DateOnly)))
	}

	if err := o.write(r); err != nil {
		return errors.Join(failures, err)
	}
	if len(r.Proof.Doubts) > 0 {
		return errors.Join(failures, fmt.Errorf("it is not proved that %s has left", o.Person))
	}
	return failures
}

func (o Options) write(r report) error {
	writers := map[string]func(report, io.Writer) error{Table: writeTable, CSV: writeCSV, JSON: writeJSON, Workbook: writeWorkbook}
	switch {
	case r.Comparison != nil:
		writers[Table], writers[CSV], writers[JSON] = writeComparisonTable, writeComparisonCSV, writeComparisonJSON
	case o.Webhooks:
		writers[Table], writers[CSV], writers[JSON] = writeWebhooksTable, writeWebhooksCSV, writeWebhooksJSON
	}
	var content bytes.Buffer
	if err := writers[o.Format](r, &content); err != nil {
		return err
	}
	if o.Output == "" {
		if _, err := content.WriteTo(o.Stdout); err != nil || o.Format == Table {
			return err
		}
		writeProof(r, o.Customers.Stderr)
		writeNotes(r, o.Customers.Stderr)
		return nil
	}
	if err := diskfile.Replace(o.Output, content.Bytes()); err != nil {
		return fmt.Errorf("cannot write %s, which is as it was: %w", o.Output, err)
	}
	writeProof(r, o.Stdout)
	fmt.Fprintf(o.Stdout, "Wrote %s.\n", o.Output)
	writeNotes(r, o.Stdout)
	return nil
}

// readCustomer reads the administrators and the log side by side. If one fails, it still returns the other.
func (r *report) readCustomer(ctx context.Context, c customers.Customer) (customer, error) {
	var read customer
	var both errgroup.Group
	both.Go(func() (err error) {
		read.Entries, err = r.readEntries(ctx, admin.NewCustomer(c.Client))
		read.IsListRead = err == nil
		return err
	})
	query := systemlog.Query{Start: r.LogStart, End: r.MadeAt.Add(systemlog.ClockAllowance), Match: systemlog.IsAboutAdministrator, Max: math.MaxInt32}
	if r.Absent {
		query.Match = func(record *citrix.Record) bool {
			read.Activity.Add(record)
			return systemlog.IsAboutAdministrator(record)
		}
	}
	records, _, logErr := systemlog.Search(ctx, c.Client.Log, query)
	listErr := both.Wait()
	read.History, read.IsLogRead = systemlog.NewHistory(records), logErr == nil
	if listErr != nil {
		return read, listErr
	}
	return read, logErr
}

func (r *report) readEntries(ctx context.Context, administrators *admin.Customer) ([]entry, error) {
	readRows := administrators.AllRows
	if r.Absent {
		readRows = administrators.AllRowsInTwoLists
	}
	rows, err := readRows(ctx)
	if err != nil {
		return nil, err
	}
	if rows, err = administrators.WithCustomAccess(ctx, rows); err != nil {
		return nil, err
	}
	caller, err := administrators.CallerID(ctx)

	entries := make([]entry, len(rows))
	for i, row := range rows {
		if caller != "" {
			entries[i].IsCaller = new(row.HasID(caller))
		}
		// An access reply lists every policy, so keep only the granted ones.
		if row.Access != nil && row.Access.Type == citrix.Custom {
			entries[i].Policies = append([]policy.Entry{}, policy.Granted(row.Access.Policies)...)
		} else if row.Access != nil {
			row.AccessType = row.Access.Type // it has changed since the list was read
		}
		row.Access = nil
		entries[i].Row = row
	}
	return entries, err
}
