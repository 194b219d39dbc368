package offboard

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/systemlog"
)

// customer is what is known of one customer, and what was done there. Its Err is why the list could not be read.
type customer struct {
	customers.Customer
	callerID string
	// rows are those of the latest list that could be read.
	rows    []admin.Row
	history systemlog.History
	logErr  error
	// isLogSlow says that the log was not read within maxLogWait.
	isLogSlow bool

	// listed are the rows to remove. removalErrs has the outcome of each, and is nil until they have been tried.
	listed      []admin.Row
	removalErrs []error
}

// readListAndLog reads the two side by side. Only the list is needed for a removal.
func (c *customer) readListAndLog(ctx, logCtx context.Context) (err error) {
	var log sync.WaitGroup
	log.Go(func() { c.readLog(logCtx) })
	defer log.Wait()
	if err := c.readList(ctx); err != nil {
		return err
	}
	c.callerID, err = admin.NewCustomer(c.Client).CallerID(ctx)
	return err
}

// readList starts with an empty cache, so that the rows are what Citrix lists, whatever it answered to a write.
func (c *customer) readList(ctx context.Context) error {
	rows, err := admin.NewCustomer(c.Client).AllRowsInTwoLists(ctx)
	if err == nil {
		c.rows = rows
	}
	return err
}

func (c *customer) readLog(ctx context.Context) {
	now := c.Client.Clock().Now()
	records, _, err := systemlog.Search(ctx, c.Client.Log, systemlog.Query{
		Start: now.Add(-systemlog.Retention), End: now.Add(systemlog.ClockAllowance), Match: systemlog.IsAboutAdministrator, Max: math.MaxInt32,
	})
	c.history, c.logErr = systemlog.NewHistory(records), err
	c.isLogSlow = err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded)
}

func (c *customer) choose(who systemlog.Person) {
	for _, row := range c.rows {
		if c.Err == nil && decide(who, row, c.callerID) == remove {
			c.listed = append(c.listed, row)
		}
	}
}

func (c *customer) removeAndReadAgain(ctx context.Context) error {
	if len(c.listed) > 0 {
		c.removalErrs = admin.NewCustomer(c.Client).RemoveListed(ctx, c.listed)
	}
	if err := c.readList(ctx); err != nil {
		return err
	}
	if c.isLogSlow {
		c.readLog(ctx)
	}
	return nil
}

var errStillListed = errors.New("the removal was accepted, but Citrix still lists it. Run offboard again")

// whyNotRemoved returns nil if the listed row at this index is gone. The list that was read afterwards decides, and
// without one Citrix's reply does.
func (c *customer) whyNotRemoved(i int) error {
	switch {
	case c.removalErrs == nil:
		return customers.ErrInterrupted
	case c.Err != nil:
		return c.removalErrs[i]
	case !slices.ContainsFunc(c.rows, c.listed[i].IsSameRow):
		return nil
	case c.removalErrs[i] == nil:
		return errStillListed
	default:
		return c.removalErrs[i]
	}
}

// decision is what becomes of a row.
type decision int

const (
	someoneElse decision = iota
	remove
	keepCaller
	keepNonPerson
	// The rest are in doubt, and stay.
	doubtByLog
	doubtByAddress
	doubtByName
)

func decide(who systemlog.Person, row admin.Row, callerID string) decision {
	evidence := who.EvidenceIn(systemlog.MentionInRow(row))
	isSure := evidence == systemlog.ByID || evidence == systemlog.ByAddress && !row.IsActive()
	switch {
	case evidence <= systemlog.NameOnly:
		return someoneElse
	case row.Type != citrix.User:
		return keepNonPerson
	case row.HasID(callerID):
		return keepCaller
	case isSure:
		return remove
	case evidence == systemlog.ByLog:
		return doubtByLog
	case evidence == systemlog.ByName:
		return doubtByName
	default:
		return doubtByAddress
	}
}
