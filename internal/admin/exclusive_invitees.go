package admin

import (
	"context"
	"errors"
	"maps"
	"slices"
)

// Invitee is a person who was still invited when an entry of the exclusive resource named them. Accepting may change
// their IDs and address, so they are followed, and the entry goes on allowing them. Its JSON is stored in users' state
// files.
type Invitee struct {
	Person
	// ByID says that the entry was one of the invitation's IDs.
	ByID bool `json:"by_id,omitempty"`
	// IDChanged says that the entry is an ID that no row has any more. It then means the same as UcOid.
	IDChanged bool `json:"id_changed,omitempty"`
}

// Invitees has the invitee whom each entry named.
type Invitees map[string]Invitee

func (all Invitees) namedBy(entries []string) Invitees {
	some := Invitees{}
	for _, entry := range entries {
		if invitee, found := all[entry]; found {
			some[entry] = invitee
		}
	}
	return some
}

// withoutReassignableNames returns what to look for of someone who was stored. An active person is known by their IDs
// alone, so that a newcomer at their address is neither allowed nor removed in their place.
func (p Person) withoutReassignableNames() Person {
	if p.IsActive() {
		return p.byIDsAlone()
	}
	return p
}

// followInvitees finds the entries' invitees in the current list. It drops those who have gone, and those who need no
// following any more because they have accepted and their entry still matches their row.
func (c *Customer) followInvitees(ctx context.Context, plan Plan, stored StoredExclusive, rows []Row, entries []string) (Invitees, error) {
	invited, current := invitedByIdentifier(stored, rows), Invitees{}
	for _, entry := range entries {
		last, isKnown := stored.Invitees[entry]
		if ucOid := plan(entry).NewUcOid; ucOid != "" {
			// A resource's own refresh has seen the ID change. That covers an invitee who was never stored.
			last = Invitee{Person: Person{UcOid: ucOid, Status: Active}, ByID: true}
		} else if person, isInvited := invited[entry]; isInvited && !isKnown {
			last = Invitee{Person: person, ByID: person.HasID(entry)}
		} else if !isKnown {
			continue
		}

		row, err := c.preferActiveRow(ctx, last.withoutReassignableNames())
		if errors.Is(err, ErrGone) {
			continue
		}
		if err != nil {
			return nil, err
		}
		named, err := c.RowsByIDOrAddress(ctx, entry)
		if err != nil {
			return nil, err
		}
		if !row.IsActive() || !slices.Contains(row.Identifiers(), entry) {
			current[entry] = Invitee{row.Person, last.ByID, last.ByID && len(named) == 0}
		}
	}
	return current, nil
}

// invitedByIdentifier returns everyone who is or was invited, by each of their Identifiers. The current list wins.
func invitedByIdentifier(stored StoredExclusive, rows []Row) map[string]Person {
	invited := map[string]Person{}
	add := func(who Person) {
		if !who.IsActive() {
			for _, identifier := range who.Identifiers() {
				invited[identifier] = who
			}
		}
	}
	for _, entry := range slices.Sorted(maps.Keys(stored.Invitees)) {
		add(stored.Invitees[entry].Person)
	}
	for _, stranger := range stored.Strangers {
		add(stranger.Person)
	}
	for _, row := range rows {
		add(row.Person)
	}
	return invited
}

// preferActiveRow returns the person's active row if they have one. Their invitation may still be listed beside it.
func (c *Customer) preferActiveRow(ctx context.Context, who Person) (Row, error) {
	match, err := c.FindOrConfirmGone(ctx, who, false)
	if err != nil {
		return Row{}, err
	}
	accepted, _, err := c.otherRowsOf(ctx, match.Row)
	if accepted.Found() {
		match = accepted
	}
	return match.Row, err
}
