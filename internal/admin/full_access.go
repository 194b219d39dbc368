package admin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrLastFullAccess means that a write would leave nobody who can administer the customer in the console.
var ErrLastFullAccess = errors.New("this is the last active user or group with Full access")

const (
	// handOverWait is how long the last holder of Full access waits for the same run to give it to someone else.
	handOverWait = 30 * time.Second
	handOverStep = 20 * time.Millisecond
)

// releaseFullAccess must precede every write that takes Full access from a row. It returns ErrLastFullAccess unless
// someone else keeps it. Once it has succeeded, the row no longer counts as a holder for any other write of the run.
func (c *Customer) releaseFullAccess(ctx context.Context, row Row) error {
	for waited := time.Duration(0); waited < handOverWait; {
		grants := len(c.rowsGivenFullAccess())
		if released, err := c.releaseToAnotherHolder(ctx, row); released || err != nil {
			return err
		}
		for ; len(c.rowsGivenFullAccess()) == grants && waited < handOverWait; waited += handOverStep {
			if err := c.clock.Sleep(ctx, handOverStep); err != nil {
				return err
			}
		}
	}
	// The cached list may have skipped a holder, or someone may have accepted an invitation meanwhile.
	if _, err := c.list.Fresh(ctx); err != nil {
		return err
	}
	if released, err := c.releaseToAnotherHolder(ctx, row); released || err != nil {
		return err
	}
	return fmt.Errorf("%s: %w", row.Label(), ErrLastFullAccess)
}

// releaseToAnotherHolder looks for another row that has Full access and is not losing it, and reports whether it
// found one.
func (c *Customer) releaseToAnotherHolder(ctx context.Context, row Row) (bool, error) {
	// The caller needs no confirmation, as their credentials work, and no write of the run can take their access.
	if isHolder, err := c.callerHasFullAccess.Get(ctx); isHolder || err != nil {
		return isHolder, err
	}
	passedOver := map[string]bool{row.ID(): true}
	for {
		other, found, err := c.nextCandidate(ctx, func(id string) bool { return !passedOver[id] && !c.isLosingFullAccess(id) })
		if !found {
			return false, err
		}
		passedOver[other.ID()] = true
		if isHolder, err := c.confirmFullAccess(ctx, other); err != nil || isHolder && c.markLosingFullAccess(row, other) {
			return err == nil, err
		}
	}
}

// nextCandidate returns an eligible row that should have Full access, going by this run's writes and then by the list.
func (c *Customer) nextCandidate(ctx context.Context, isEligible func(id string) bool) (Row, bool, error) {
	for _, row := range c.rowsGivenFullAccess() {
		if isEligible(row.ID()) {
			return row, true, nil
		}
	}
	return c.firstWithFullAccess(ctx, isEligible)
}

// markLosingFullAccess marks the row unless the holder is marked. As this is one step, two rows cannot each give up
// their access in the belief that the other keeps it.
func (c *Customer) markLosingFullAccess(row, holder Row) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.losingFullAccess[holder.ID()] {
		return false
	}
	c.losingFullAccess[row.ID()] = true
	return true
}

func (c *Customer) isLosingFullAccess(id string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.losingFullAccess[id]
}

// confirmFullAccess asks Citrix, as the cached list may be minutes old.
func (c *Customer) confirmFullAccess(ctx context.Context, row Row) (bool, error) {
	access, err := c.ReadAccess(ctx, row.Person)
	if rest.IsPermanent(err) {
		// They have left, or are of a kind whose access cannot be read.
		match, err := c.matchIn(ctx, c.list.Fresh, row.byIDsAlone())
		return match.HasFullAccess(), err
	}
	return access.Type == citrix.Full, err
}

func (c *Customer) readCallerHasFullAccess(ctx context.Context) (bool, error) {
	caller, err := c.CallerID(ctx)
	if caller == "" {
		return false, err
	}
	if c.list.wasRead() {
		match, err := c.MatchInCachedList(ctx, Person{UserID: caller})
		return match.HasFullAccess(), err
	}
	// A plan with no refresh then needs one request, and not the whole list.
	row, err := c.RequestUser(ctx, caller)
	if errors.Is(err, ErrGone) {
		return false, nil
	}
	return row.HasFullAccess(), err
}

// firstWithFullAccess returns an active user or group with Full access whose ID is eligible.
func (c *Customer) firstWithFullAccess(ctx context.Context, isEligible func(id string) bool) (Row, bool, error) {
	for {
		current, err := c.list.Get(ctx)
		if err != nil {
			return Row{}, false, err
		}
		row, found := current.first(func(row *Row) bool {
			return (row.HasFullAccess() || row.isStatusGuessed && row.AccessType == citrix.Full) && isEligible(row.ID())
		})
		if !found || !row.isStatusGuessed {
			return row, found, nil
		}
		if _, err := c.ResolveStatus(ctx, row); err != nil {
			return Row{}, false, err
		}
	}
}

// putWrittenRow puts a row in the cached list after a write, and tells any write that waits for a new holder of Full
// access.
func (c *Customer) putWrittenRow(row Row) {
	c.list.edit(putRow, row)
	if row.AccessType == citrix.Full && (row.IsActive() || row.isStatusGuessed) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.givenFullAccess = append(c.givenFullAccess, row)
	}
}

func (c *Customer) rowsGivenFullAccess() []Row {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clip(c.givenFullAccess) // it is only ever appended to
}

// TakesLastFullAccess reports whether one of the rows with these IDs has Full access, and the plan leaves it to nobody who
// has it now.
func (c *Customer) TakesLastFullAccess(ctx context.Context, plan Plan, ids ...string) (bool, error) {
	if isHolder, err := c.callerHasFullAccess.Get(ctx); isHolder || err != nil {
		return false, err
	}
	if _, stays, err := c.firstWithFullAccess(ctx, func(id string) bool { return !plan(id).LosesFullAccess }); stays || err != nil {
		return false, err
	}
	for _, id := range ids {
		if match, err := c.MatchInCachedList(ctx, Person{UcOid: id}); match.HasFullAccess() || err != nil {
			return err == nil, err
		}
	}
	return false, nil
}
