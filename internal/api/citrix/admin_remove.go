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

// RemoveUnless is as Remove, but leaves each row for which spare is true.
func (a *Administrators) RemoveUnless(ctx context.Context, row Administrator, spare func(Administrator) bool) error {
	// A row that this run added belongs to another resource, even if it is at the person's address.
	stays := func(row Administrator) bool { return a.AddedInThisRun(row) || spare(row) }
	if stays(row) {
		return nil
	}
	if row.Status != Active {
		remaining, err := a.Withdraw(ctx, row)
		if err != nil || !remaining.Found() || stays(remaining.Administrator) {
			return err
		}
		row = remaining.Administrator
	}
	if err := a.CheckNotCaller(ctx, row.Identity); err != nil {
		return err
	}
	// The invitations go first, so that after a failure the person is still found by their IDs.
	if err := a.withdrawLingering(ctx, row, stays); err != nil {
		return err
	}
	return a.delete(ctx, row)
}

// withdrawLingering takes back the invitations that a person still has beside their row.
func (a *Administrators) withdrawLingering(ctx context.Context, row Administrator, stays func(Administrator) bool) error {
	rows, err := a.RowsOf(ctx, row)
	if err != nil {
		return err
	}
	for _, invitation := range slices.DeleteFunc(rows[1:], func(other Administrator) bool { return other.Status == Active || stays(other) }) {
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
	err := byID(row, func(id string) error {
		return a.rest.Do(ctx, rest.Request{Operation: "remove " + row.String(), Method: http.MethodDelete, URL: rest.Join(a.url, id), Settle: a.gone(row)})
	})
	if rest.HasStatus(err, http.StatusNotFound) {
		remaining, listErr := a.recheck(ctx, row)
		if remaining.Found() {
			return fmt.Errorf("%s is still listed as an administrator. %w", row, err)
		}
		return listErr
	}
	if err == nil {
		a.forget(ctx, row)
	}
	return err
}

// recheck looks for a person anew, after a delete whose effect is in doubt.
func (a *Administrators) recheck(ctx context.Context, row Administrator) (Match, error) {
	ctx, end := rest.ReadBack(ctx)
	defer end()
	remaining, err := a.matchIn(ctx, a.roster.Fresh, row.Person())
	if remaining.Evidence == SameID || err != nil {
		return remaining, err
	}
	again, err := a.matchIn(ctx, a.roster.Fresh, row.Person()) // one list can skip a row
	if err == nil && !again.Found() {
		return remaining, nil
	}
	return again, err
}

// gone settles a delete whose reply was lost.
func (a *Administrators) gone(row Administrator) func(context.Context) (bool, error) {
	return func(ctx context.Context) (bool, error) {
		remaining, err := a.recheck(ctx, row)
		return err == nil && !remaining.Found(), err
	}
}

func (a *Administrators) forget(ctx context.Context, row Administrator) {
	a.roster.Update(ctx, func(current *roster) *roster { return current.remove(row) })
}
