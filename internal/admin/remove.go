package admin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Remove takes away a managed person's access and their invitations. It succeeds only when neither is left. It returns
// ErrGone if they had neither.
func (c *Customer) Remove(ctx context.Context, m Managed) error {
	row, err := c.findPlanned(ctx, m)
	if errors.Is(err, ErrPlanAgain) && c.wasAddedInThisRun(row) {
		return nil // the planned row has gone, and this one is wanted
	}
	if err == nil {
		err = c.checkOtherRowsPlanned(ctx, m, row)
	}
	if err != nil {
		return err
	}
	// The list is read again on the way, and may then show another row.
	var unplanned error
	err = c.removeUnless(ctx, row, func(row Row) bool {
		problem := m.checkPlanned(row)
		unplanned = cmp.Or(unplanned, problem)
		return problem != nil
	})
	return cmp.Or(err, unplanned)
}

// removalStep is the next thing to do to remove a person.
type removalStep int

const (
	// nothingToRemove means that the person has no row, or one that must be kept.
	nothingToRemove removalStep = iota
	// withdrawInvitation is for a person who has not accepted. They may accept at any
	// moment, so another step follows for the row that they have afterwards.
	withdrawInvitation
	// deleteAdministrator deletes the row, and withdraws the person's other invitations.
	deleteAdministrator
)

// chooseRemovalStep decides what to do with a person's current row.
func chooseRemovalStep(current Match, keep, alreadyWithdrawn bool) removalStep {
	switch {
	case !current.Found() || keep:
		return nothingToRemove
	case !current.IsActive() && !alreadyWithdrawn:
		return withdrawInvitation
	default:
		return deleteAdministrator
	}
}

// removeUnless removes a row and the person's other rows, but leaves each for which spare returns true.
func (c *Customer) removeUnless(ctx context.Context, row Row, spare func(Row) bool) (err error) {
	// A row that this run added is wanted, even if it has the e-mail address of the person who is being removed.
	keep := func(row Row) bool { return c.wasAddedInThisRun(row) || spare(row) }
	current, withdrawn := Match{row, SameID}, false
	for {
		switch chooseRemovalStep(current, current.Found() && keep(current.Row), withdrawn) {
		case nothingToRemove:
			return nil
		case withdrawInvitation:
			if current, err = c.withdraw(ctx, current.Row); err != nil {
				return err
			}
			withdrawn = true
		case deleteAdministrator:
			return c.deleteWithInvitations(ctx, current.Row, keep)
		}
	}
}

func (c *Customer) deleteWithInvitations(ctx context.Context, row Row, keep func(Row) bool) error {
	if err := c.CheckNotCaller(ctx, row.Person); err != nil {
		return err
	}
	remove := func() error {
		// Withdraw the invitations first: if that fails, the row remains, and the next attempt finds the person by its IDs.
		if err := c.withdrawOtherInvitations(ctx, row, keep); err != nil {
			return err
		}
		return c.delete(ctx, row)
	}
	if row.HasFullAccess() {
		return c.takeFullAccess(ctx, row, remove)
	}
	return remove()
}

// withdrawOtherInvitations withdraws the invitations that a person has in addition to their row.
func (c *Customer) withdrawOtherInvitations(ctx context.Context, row Row, keep func(Row) bool) error {
	_, invitations, err := c.otherRowsOf(ctx, row)
	if err != nil {
		return err
	}
	for _, invitation := range slices.DeleteFunc(invitations, keep) {
		remaining, err := c.withdraw(ctx, invitation)
		if err != nil {
			return err
		}
		if remaining.Evidence == SameID {
			return &InvitationRemainsError{invitation}
		}
	}
	return nil
}

func (c *Customer) delete(ctx context.Context, row Row) error {
	err := callWithID(row.Person, func(who citrix.Target) error { return c.api.Delete(ctx, who, c.checkGone(row)) })
	if rest.HasStatus(err, http.StatusNotFound) {
		// A 404 may also come from a wrong URL or ID, so only the list can show that the administrator is gone.
		remaining, listErr := c.recheck(ctx, row)
		if remaining.Found() {
			return fmt.Errorf("%s is still listed as an administrator. %w", row, err)
		}
		return listErr
	}
	if err == nil {
		c.list.edit(removeRow, row)
	}
	return err
}

// recheck reads the list again to find the person, after a delete whose effect is unknown. A list can skip a row, so
// unless the first list has the row's ID, it reads a second one and returns a match from either.
func (c *Customer) recheck(ctx context.Context, row Row) (Match, error) {
	ctx, end := rest.WithReadBack(ctx)
	defer end()
	remaining, err := c.matchIn(ctx, c.list.Fresh, row.Person)
	if remaining.Evidence == SameID || err != nil {
		return remaining, err
	}
	again, err := c.matchIn(ctx, c.list.Fresh, row.Person)
	if err == nil && !again.Found() {
		return remaining, nil
	}
	return again, err
}

// checkGone returns the check for a request that deletes the row.
func (c *Customer) checkGone(row Row) citrix.TookEffect {
	return func(ctx context.Context) (bool, error) {
		remaining, err := c.recheck(ctx, row)
		return err == nil && !remaining.Found(), err
	}
}
