package admin

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrGone means that Citrix says that the person has no row.
var ErrGone = errors.New("no such administrator")

// RowsByIDOrAddress returns the row with this ucOid or user ID, or else the rows with this external ID or address.
func (c *Customer) RowsByIDOrAddress(ctx context.Context, identifier string) ([]Row, error) {
	current, err := c.list.Get(ctx)
	if err != nil {
		return nil, err
	}
	if match := current.match(Person{UcOid: identifier}); match.Found() {
		return c.resolveStatuses(ctx, []Row{match.Row})
	}
	return c.resolveStatuses(ctx, current.withIdentifier(identifier))
}

// MatchInCachedList returns the person's row, if the cached list has one. One list does not prove that someone is gone.
func (c *Customer) MatchInCachedList(ctx context.Context, who Person) (Match, error) {
	return c.matchIn(ctx, c.list.Get, who)
}

// FindOrConfirmGone returns the person's row, or ErrGone. With isNew, they were added lately and no list has shown
// them yet, so it waits a few seconds for one that does.
//
// A list that changes while it is being paged can skip a row. So the person's IDs count as gone only if two lists lack
// them and, where they have a user ID, a request for that ID finds nothing. Either list may be the one that skips, so
// the stronger of their two matches counts.
func (c *Customer) FindOrConfirmGone(ctx context.Context, who Person, isNew bool) (Match, error) {
	first, err := c.list.Get(ctx)
	if err != nil {
		return Match{}, err
	}
	match, err := c.matchIn(ctx, func(context.Context) (*snapshot, error) { return first, nil }, who)
	// Look in a second list, unless the list before the first one showed no more of them.
	if err == nil && match.Evidence != SameID && !first.isConfirmedByPrevious(who) {
		var second Match
		second, err = c.matchIn(ctx, func(ctx context.Context) (*snapshot, error) {
			return c.list.GetIf(ctx, func(current *snapshot) bool { return current != first })
		}, who)
		if second.Evidence >= match.Evidence {
			match = second
		}
	}
	if err == nil && !match.Found() && isNew {
		_, err = rest.Poll(ctx, c.clock, func(ctx context.Context) (_ bool, err error) {
			match, err = c.matchIn(ctx, c.list.Fresh, who)
			return match.Found(), err
		})
	}
	if err != nil || match.Evidence == SameID {
		return match, err
	}

	switch user, err := c.RequestUser(ctx, who.UserID); {
	case err == nil:
		return Match{user, SameID}, nil
	case errors.Is(err, ErrGone) && match.Found():
		return match, nil
	default:
		return Match{}, err
	}
}

// RequestUser asks Citrix for one active user, and returns ErrGone if there is none.
func (c *Customer) RequestUser(ctx context.Context, userID string) (Row, error) {
	if userID == "" {
		return Row{}, ErrGone
	}
	entries, err := c.api.ListByUserID(ctx, userID)
	if err != nil && !rest.HasStatus(err, http.StatusNotFound, http.StatusBadRequest) {
		return Row{}, err
	}
	for _, entry := range entries {
		if strings.EqualFold(string(entry.UserID), userID) {
			return newRow(entry), nil
		}
	}
	return Row{}, ErrGone
}

// otherRowsOf returns the person's rows besides this one. If it is an invitation that is still listed after they
// accepted it, accepted is their active row. invitations are any other invitations to them.
func (c *Customer) otherRowsOf(ctx context.Context, row Row) (accepted Match, invitations []Row, err error) {
	current, err := c.list.Get(ctx)
	if err != nil {
		return Match{}, nil, err
	}
	others := slices.DeleteFunc(current.withIdentifier(row.Identifiers()...), func(other Row) bool { return strings.EqualFold(other.UcOid, row.UcOid) })
	if match := row.Match(others); !row.IsActive() && match.IsActive() {
		accepted = match
	}
	return accepted, slices.DeleteFunc(others, func(other Row) bool { return !row.hasInvitation(other) }), nil
}

func (c *Customer) matchIn(ctx context.Context, read func(context.Context) (*snapshot, error), who Person) (Match, error) {
	current, err := read(ctx)
	if err != nil {
		return Match{}, err
	}
	match := current.match(who)
	if match.Row, err = c.ResolveStatus(ctx, match.Row); err != nil {
		return Match{}, err
	}
	return match, nil
}
