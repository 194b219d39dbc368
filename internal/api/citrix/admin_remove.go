package citrix

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Remove takes away a person's access and their invitations. It succeeds only when neither is left.
func (a *Administrators) Remove(ctx context.Context, row Administrator) error {
	return a.RemoveUnless(ctx, row, func(Administrator) bool { return false })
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
	case current.Status != Active && !alreadyWithdrawn:
		return withdrawInvitation
	default:
		return deleteAdministrator
	}
}

// RemoveUnless is like Remove, but leaves each row for which spare returns true.
func (a *Administrators) RemoveUnless(ctx context.Context, row Administrator, spare func(Administrator) bool) (err error) {
	// A row that this client added is wanted, even if it has the e-mail address of the person who is being removed.
	keep := func(row Administrator) bool { return a.AddedInThisRun(row) || spare(row) }
	current, withdrawn := Match{row, SameID}, false
	for {
		switch chooseRemovalStep(current, current.Found() && keep(current.Administrator), withdrawn) {
		case nothingToRemove:
			return nil
		case withdrawInvitation:
			if current, err = a.Withdraw(ctx, current.Administrator); err != nil {
				return err
			}
			withdrawn = true
		case deleteAdministrator:
			return a.deleteWithInvitations(ctx, current.Administrator, keep)
		}
	}
}

func (a *Administrators) deleteWithInvitations(ctx context.Context, row Administrator, keep func(Administrator) bool) error {
	if err := a.CheckNotCaller(ctx, row.Identity); err != nil {
		return err
	}
	// Withdraw the invitations first: if that fails, the row remains, and the next attempt finds the person by its IDs.
	if err := a.withdrawOtherInvitations(ctx, row, keep); err != nil {
		return err
	}
	return a.delete(ctx, row)
}

// withdrawOtherInvitations withdraws the invitations that a person has in addition to their row.
func (a *Administrators) withdrawOtherInvitations(ctx context.Context, row Administrator, keep func(Administrator) bool) error {
	rows, err := a.RowsOf(ctx, row)
	if err != nil {
		return err
	}
	for _, invitation := range slices.DeleteFunc(rows[1:], func(other Administrator) bool { return other.Status == Active || keep(other) }) {
		remaining, err := a.Withdraw(ctx, invitation)
		if err != nil {
			return err
		}
		if remaining.Evidence == SameID {
			return &InvitationRemainsError{invitation}
		}
	}
	return nil
}

func (a *Administrators) delete(ctx context.Context, row Administrator) error {
	err := callWithID(row, func(id string) error {
		return a.rest.Do(ctx, rest.Request{Operation: "remove " + row.String(), Method: http.MethodDelete, URL: rest.Join(a.url, id), TookEffect: a.checkGone(row)})
	})
	if rest.HasStatus(err, http.StatusNotFound) {
		// A 404 may also come from a wrong URL or ID, so only the list can show that the administrator is gone.
		remaining, listErr := a.recheck(ctx, row)
		if remaining.Found() {
			return fmt.Errorf("%s is still listed as an administrator. %w", row, err)
		}
		return listErr
	}
	if err == nil {
		a.removeFromCache(ctx, row)
	}
	return err
}

// recheck reads the list again to find the person, after a delete whose effect is unknown. A list can skip a row, so
// unless the first list has the row's ID, it reads a second one and returns a match from either.
func (a *Administrators) recheck(ctx context.Context, row Administrator) (Match, error) {
	ctx, end := rest.WithReadBack(ctx)
	defer end()
	remaining, err := a.matchIn(ctx, a.list.Fresh, row.Person())
	if remaining.Evidence == SameID || err != nil {
		return remaining, err
	}
	again, err := a.matchIn(ctx, a.list.Fresh, row.Person())
	if err == nil && !again.Found() {
		return remaining, nil
	}
	return again, err
}

// checkGone returns the rest.Request.TookEffect function for a request that deletes the row.
func (a *Administrators) checkGone(row Administrator) func(context.Context) (bool, error) {
	return func(ctx context.Context) (bool, error) {
		remaining, err := a.recheck(ctx, row)
		return err == nil && !remaining.Found(), err
	}
}

func (a *Administrators) removeFromCache(ctx context.Context, row Administrator) {
	a.list.Update(ctx, func(current *adminIndex) *adminIndex { return current.remove(row) })
}
