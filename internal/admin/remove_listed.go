package admin

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// RemoveListed removes rows that the user has seen and agreed to, and no other row, however the list has changed since.
// It goes on after a failure, and returns each row's error. That is nil if the row is gone, even if the person has
// another by now.
func (c *Customer) RemoveListed(ctx context.Context, listed []Row) []error {
	for _, row := range listed {
		if !row.IsActive() {
			c.expectWithdrawal(row.UcOid)
		}
	}
	_, listErr := c.list.Fresh(ctx)
	errs := make([]error, len(listed))
	for i, row := range listed {
		if errs[i] = listErr; listErr == nil {
			errs[i] = c.removeOneListed(ctx, row, listed)
		}
	}
	return errs
}

// IsSameRow reports whether two lists show one row, whatever its address and access are in each.
func (r Row) IsSameRow(other Row) bool {
	return other.HasID(r.UcOid) || r.IsActive() && other.IsActive() && other.HasID(r.UserID)
}

func (c *Customer) removeOneListed(ctx context.Context, row Row, listed []Row) error {
	who := row.byIDsAlone()
	if !row.IsActive() {
		who.UserID = "" // it could lead to their active row
	}
	current, err := c.FindOrConfirmGone(ctx, who, false)
	if errors.Is(err, ErrGone) {
		return nil
	}
	if err == nil && !current.IsActive() {
		err = c.checkInvitationsListed(ctx, current.Row, listed)
	}
	if err != nil {
		return err
	}
	return c.removeUnless(ctx, current.Row, func(other Row) bool { return !row.IsSameRow(other) })
}

// checkInvitationsListed refuses to withdraw an invitation whose address has another that is not listed, as Citrix
// withdraws by address.
func (c *Customer) checkInvitationsListed(ctx context.Context, invitation Row, listed []Row) error {
	atAddress, err := c.RowsByIDOrAddress(ctx, invitation.Email)
	for _, other := range atAddress {
		if !other.IsActive() && strings.EqualFold(other.Email, invitation.Email) && !slices.ContainsFunc(listed, other.IsSameRow) {
			return &AmbiguousInvitationError{Invitation: invitation, Other: other}
		}
	}
	return err
}
