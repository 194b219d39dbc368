package admin

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// ErrPlanAgain means that an apply found other rows than its plan saw, and so wrote nothing.
var ErrPlanAgain = errors.New("nothing was changed")

// findPlanned returns the row that a plan for the managed person saw, or the one that has accepted that invitation
// since. It returns ErrGone if they have no row, and ErrPlanAgain if they have only another: following a person to a
// new row is left to a refresh, whose plan shows it.
func (c *Customer) findPlanned(ctx context.Context, m Managed) (Row, error) {
	match, err := c.findManaged(ctx, m)
	if err != nil {
		return Row{}, err
	}
	return match.Row, m.checkPlanned(match.Row)
}

// checkOtherRowsPlanned returns ErrPlanAgain if withdrawing or removing the row would reach one that the plan did not
// see. The rows that this run has added are never touched.
func (c *Customer) checkOtherRowsPlanned(ctx context.Context, m Managed, row Row) error {
	accepted, others, err := c.otherRowsOf(ctx, row)
	if err != nil {
		return err
	}
	if accepted.Found() {
		others = append(others, accepted.Row)
	}
	for _, other := range slices.DeleteFunc(others, c.wasAddedInThisRun) {
		if err := m.checkPlanned(other); err != nil {
			return err
		}
	}
	return nil
}

// checkPlanned returns ErrPlanAgain unless a plan made from m may act on the row.
func (m Managed) checkPlanned(row Row) error {
	if slices.ContainsFunc(m.RowIDs(), row.HasID) || m.couldHaveBeenAcceptedBy(row) {
		return nil
	}
	return fmt.Errorf("the plan was made for %s, but Citrix now lists %s as %s, which the plan did not see. It may be someone else, so %w",
		m.ID(), row.Label(), row.ID(), ErrPlanAgain)
}

// couldHaveBeenAcceptedBy reports whether the person is an invitation, and a row that matches it may be its outcome. A
// row that is older than the invitation is an administrator who has since been given its address.
func (p Person) couldHaveBeenAcceptedBy(row Row) bool {
	isOlder := !row.CreatedAt.IsZero() && row.CreatedAt.Before(p.CreatedAt)
	return !p.IsActive() && row.IsActive() && !isOlder
}
