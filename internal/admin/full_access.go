package admin

import (
	"cmp"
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
	// readLag is how long Citrix may still show Full access that another run has taken. It is less than handOverWait, so
	// that someone who has got it back since causes a wait, and no refusal.
	readLag = 20 * time.Second
)

// takeFullAccess makes a write that takes Full access from a row. Every such write must go through it. It returns
// ErrLastFullAccess, and does not call write, unless someone else keeps Full access.
func (c *Customer) takeFullAccess(ctx context.Context, row Row, write func() error) error {
	for waited := time.Duration(0); waited < handOverWait; {
		grants := len(c.rowsGivenFullAccess())
		if err := c.takeUnlessLast(ctx, row, write); !errors.Is(err, ErrLastFullAccess) {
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
	return c.takeUnlessLast(ctx, row, write)
}

// takeUnlessLast keeps other runs out from the search for another holder until the write has ended.
func (c *Customer) takeUnlessLast(ctx context.Context, row Row, write func() error) error {
	lost, err := c.lock.acquire(ctx)
	if err != nil {
		return err
	}
	defer c.lock.release()
	if released, err := c.releaseToAnotherHolder(ctx, row, lost); !released {
		return cmp.Or(err, fmt.Errorf("%s: %w", row.Label(), ErrLastFullAccess))
	}

	// The loss is recorded first in case the process is killed, and again because the write may have taken long.
	if err := c.lock.recordLoss(row.Person, c.clock.Now()); err != nil {
		return err
	}
	defer func() { _ = c.lock.recordLoss(row.Person, c.clock.Now()) }()
	return write()
}

// releaseToAnotherHolder looks for another row that has Full access and is not losing it, and reports whether it
// found one. If so, the row no longer counts as a holder for any other write of the run.
func (c *Customer) releaseToAnotherHolder(ctx context.Context, row Row, lost losses) (bool, error) {
	// No write of this run can take the caller's access, so they need no confirmation unless another run has taken it.
	isHolder, err := c.callerHasFullAccess.Get(ctx)
	if err != nil {
		return false, err
	}
	if caller, err := c.CallerID(ctx); isHolder && lost.of(caller).IsZero() || err != nil {
		return err == nil, err
	}
	passedOver := map[string]bool{row.ID(): true}
	isEligible := func(id string) bool {
		return !passedOver[id] && !c.isLosingFullAccess(id) && c.clock.Now().Sub(lost.of(id)).Abs() > readLag
	}
	for {
		other, found, err := c.nextCandidate(ctx, isEligible)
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
		if row, found := current.first(func(row *Row) bool { return row.HasFullAccess() && isEligible(row.ID()) }); found {
			return row, true, nil
		}
		row, found := current.first(func(row *Row) bool {
			return row.isStatusGuessed && row.AccessType == citrix.Full && isEligible(row.ID())
		})
		if !found {
			return Row{}, false, nil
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
