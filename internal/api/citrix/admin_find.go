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
	current, err := a.roster.Get(ctx)
	if err != nil {
		return nil, err
	}
	if match := current.match(Person{Identity: Identity{UcOid: name}}); match.Found() {
		return a.decideAll(ctx, []Administrator{match.Administrator})
	}
	return a.decideAll(ctx, current.with(name))
}

// Listed returns the person's row in the shared list, if it has one.
// To conclude that someone is gone, use Find.
func (a *Administrators) Listed(ctx context.Context, who Person) (Match, error) {
	return a.matchIn(ctx, a.roster.Get, who)
}

// Find returns the person's row, or ErrNoAdministrator. If they were
// added at a known time and have not been listed since, added is that time.
//
// A list that changes while it is paged can skip a row. So to conclude that their
// IDs have gone takes two lists, and for an active user a direct question too.
func (a *Administrators) Find(ctx context.Context, who Person, added time.Time) (Match, error) {
	first, err := a.roster.Get(ctx)
	if err != nil {
		return Match{}, err
	}
	match, err := a.matchIn(ctx, func(context.Context) (*roster, error) { return first, nil }, who)
	if err == nil && match.Evidence != SameID && !first.missedBefore(who) {
		match, err = a.matchIn(ctx, func(ctx context.Context) (*roster, error) {
			return a.roster.GetIf(ctx, func(current *roster) bool { return current != first })
		}, who)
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

// RowsOf returns every row that removing this one takes away: the row itself, the row of whoever
// has accepted it if it is an invitation, and any other invitation to the same person.
func (a *Administrators) RowsOf(ctx context.Context, row Administrator) ([]Administrator, error) {
	current, err := a.roster.Get(ctx)
	if err != nil {
		return nil, err
	}
	who, all := row.Person(), []Administrator{row}
	others := slices.DeleteFunc(current.candidates(who), func(other Administrator) bool { return strings.EqualFold(other.UcOid, row.UcOid) })
	if accepted := who.Match(others); who.Invited && accepted.Found() && accepted.Status == Active {
		all = append(all, accepted.Administrator)
	}
	return append(all, slices.DeleteFunc(others, func(other Administrator) bool { return !who.isInvitedBy(other) })...), nil
}

// awaitListing gives the list a few seconds to show someone whom none has shown yet.
func (a *Administrators) awaitListing(ctx context.Context, who Person) (match Match, err error) {
	_, err = rest.Await(ctx, a.rest.Clock, func(ctx context.Context) (_ bool, err error) {
		match, err = a.matchIn(ctx, a.roster.Fresh, who)
		return match.Found(), err
	})
	return match, err
}

func (a *Administrators) matchIn(ctx context.Context, read func(context.Context) (*roster, error), who Person) (Match, error) {
	current, err := read(ctx)
	if err != nil {
		return Match{}, err
	}
	match := current.match(who)
	if match.Administrator, err = a.decide(ctx, match.Administrator); err != nil {
		return Match{}, err
	}
	return match, nil
}
