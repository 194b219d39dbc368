package citrix

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrNoAdministrator means that Citrix says that there is no such administrator.
var ErrNoAdministrator = errors.New("no such administrator")

// Named returns the row with this ucOid or user ID, or else the rows with this external ID or e-mail.
func (a *Administrators) Named(ctx context.Context, name string) ([]Administrator, error) {
	current, err := a.list.Get(ctx)
	if err != nil {
		return nil, err
	}
	if match := current.match(Person{Identity: Identity{UcOid: name}}); match.Found() {
		return a.resolveStatuses(ctx, []Administrator{match.Administrator})
	}
	return a.resolveStatuses(ctx, current.lookUp(name))
}

// Listed returns the person's row in the cached list, if it has one. One list does not prove that someone is gone:
// use Find for that.
func (a *Administrators) Listed(ctx context.Context, who Person) (Match, error) {
	return a.matchIn(ctx, a.list.Get, who)
}

// Find returns the person's row, or ErrNoAdministrator. If they were added recently and no list has shown them
// yet, pass the time at which they were added, and Find waits a few seconds for the list to show them. Otherwise
// pass the zero time.
//
// A list that changes while it is being paged can skip a row. So Find concludes that the person's IDs are gone
// only if two lists lack them and, where they have a user ID, a request for that ID finds nothing. Either list
// may be the one that skips, so the stronger of their two matches counts.
func (a *Administrators) Find(ctx context.Context, who Person, added time.Time) (Match, error) {
	first, err := a.list.Get(ctx)
	if err != nil {
		return Match{}, err
	}
	match, err := a.matchIn(ctx, func(context.Context) (*adminIndex, error) { return first, nil }, who)
	// Look in a second list, unless the list before the first one showed no more of them.
	if err == nil && match.Evidence != SameID && !first.isConfirmedByPrevious(who) {
		var second Match
		second, err = a.matchIn(ctx, func(ctx context.Context) (*adminIndex, error) {
			return a.list.GetIf(ctx, func(current *adminIndex) bool { return current != first })
		}, who)
		if second.Evidence >= match.Evidence {
			match = second
		}
	}
	if err == nil && !match.Found() && !added.IsZero() {
		match, err = a.awaitListing(ctx, who)
	}
	if err != nil || match.Evidence == SameID {
		return match, err
	}

	user, err := a.User(ctx, who.UserID)
	switch {
	case err == nil:
		return Match{user, SameID}, nil
	case errors.Is(err, ErrNoAdministrator) && match.Found():
		return match, nil
	default:
		return Match{}, err
	}
}

// RowsOf returns the rows that removing this person would delete. The first is the row itself. If it is an
// invitation that has been accepted, the accepted row follows. The rest are other invitations to the same person.
func (a *Administrators) RowsOf(ctx context.Context, row Administrator) ([]Administrator, error) {
	current, err := a.list.Get(ctx)
	if err != nil {
		return nil, err
	}
	who, all := row.Person(), []Administrator{row}
	others := slices.DeleteFunc(current.candidates(who), func(other Administrator) bool { return strings.EqualFold(other.UcOid, row.UcOid) })
	if accepted := who.Match(others); who.Invited && accepted.Found() && accepted.Status == Active {
		all = append(all, accepted.Administrator)
	}
	return append(all, slices.DeleteFunc(others, func(other Administrator) bool { return !who.hasInvitation(other) })...), nil
}

// awaitListing reads the list for a few seconds, until it shows the person.
func (a *Administrators) awaitListing(ctx context.Context, who Person) (match Match, err error) {
	_, err = rest.Poll(ctx, a.rest.Clock, func(ctx context.Context) (_ bool, err error) {
		match, err = a.matchIn(ctx, a.list.Fresh, who)
		return match.Found(), err
	})
	return match, err
}

func (a *Administrators) matchIn(ctx context.Context, read func(context.Context) (*adminIndex, error), who Person) (Match, error) {
	current, err := read(ctx)
	if err != nil {
		return Match{}, err
	}
	match := current.match(who)
	if match.Administrator, err = a.resolveStatus(ctx, match.Administrator); err != nil {
		return Match{}, err
	}
	return match, nil
}
