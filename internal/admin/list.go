package admin

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/api/rest"
)

// AllRows returns every row, of whatever kind, sorted by e-mail address or else by ID.
func (c *Customer) AllRows(ctx context.Context) ([]Row, error) {
	rows, err := c.AllRowsWithGuessedStatus(ctx)
	if err != nil {
		return nil, err
	}
	sortByName(rows)
	return c.resolveStatuses(ctx, rows)
}

// AllRowsInTwoLists is AllRows for a caller that must know who has no row. A list that changes while it is being paged
// can skip a row, so this reads the list again, and returns each row that either has.
func (c *Customer) AllRowsInTwoLists(ctx context.Context) ([]Row, error) {
	rows, err := c.AllRowsWithGuessedStatus(ctx)
	if err != nil {
		return nil, err
	}
	second, err := c.list.Fresh(ctx)
	if err != nil {
		return nil, err
	}
	rows = slices.DeleteFunc(rows, func(row Row) bool { return second.match(row.byIDsAlone()).Found() })
	rows = append(rows, second.all()...)
	sortByName(rows)
	return c.resolveStatuses(ctx, rows)
}

// AllRowsWithGuessedStatus returns every row in Citrix's order, and makes no request but for the list. An active Google
// user may therefore show as pending.
func (c *Customer) AllRowsWithGuessedStatus(ctx context.Context) ([]Row, error) {
	current, err := c.list.Get(ctx)
	if err != nil {
		return nil, err
	}
	return current.all(), nil
}

// ResolveStatus finds out the status of a row that does not show it. It tries to read the user's access, which works
// only for an active user. Any refusal but "no such user" says nothing of their status, and is an error.
func (c *Customer) ResolveStatus(ctx context.Context, row Row) (Row, error) {
	if !row.isStatusGuessed {
		return row, nil
	}
	if _, err := c.ReadAccess(ctx, row.Person); err == nil {
		row.Status = Active
	} else if !rest.HasStatus(err, http.StatusNotFound, http.StatusBadRequest) {
		return row, fmt.Errorf("cannot tell whether %s is active or only invited: %w", row, err)
	}
	row.isStatusGuessed = false
	c.list.edit(replaceRow, row)
	return row, nil
}

func (c *Customer) resolveStatuses(ctx context.Context, rows []Row) (_ []Row, err error) {
	for i := range rows {
		if rows[i], err = c.ResolveStatus(ctx, rows[i]); err != nil {
			return nil, err
		}
	}
	return rows, nil
}
