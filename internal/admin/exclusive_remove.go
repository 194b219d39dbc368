package admin

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// Removal is the outcome of RemoveStrangers.
type Removal struct {
	// Record is what to store. Its strangers are those who could not be removed, and Errors says why, in that order.
	Record StoredExclusive
	Errors []error
	// If all were removed, Later has the strangers whom a later apply will remove: those who have come since the plan,
	// and those whom only the prior arguments allowed. Spared has those who are never removed.
	Later  []Stranger
	Spared []Spared
}

// RemoveStrangers removes the stored strangers whom the arguments do not allow, and goes on after a failure. It also
// spares whom the prior arguments allowed or did not govern, and whom a resource manages, because the plan did not name them.
func (c *Customer) RemoveStrangers(ctx context.Context, plan Plan, stored StoredExclusive, arguments, prior Exclusive) (Removal, error) {
	entries := arguments.Entries
	var managedIDs []string
	for _, stranger := range stored.Strangers {
		if stranger.IsManaged {
			managedIDs = append(managedIDs, strings.ToLower(stranger.ID()))
		}
	}
	keptEntries := slices.Concat(entries, prior.Entries, managedIDs)
	e, err := c.ReadForExclusive(ctx, plan, stored, keptEntries)
	if err != nil {
		return Removal{}, err
	}

	isGoverned := func(who Person) bool { return arguments.Only.Picks(who) && prior.Only.Picks(who) }
	allowed := newAllowList(entries, e.invitees)
	named := slices.DeleteFunc(Unmanaged(stored.Strangers), func(s Stranger) bool { return allowed.hasStranger(s) || !isGoverned(s.Person) })
	for _, stranger := range named {
		if !stranger.IsActive() {
			c.expectWithdrawal(stranger.UcOid)
		}
	}
	kept, namedIDs := newAllowList(keptEntries, e.invitees), idsOf(named)
	removal := Removal{Record: StoredExclusive{Invitees: e.invitees.namedBy(entries), FullAccess: stored.FullAccess}}
	for _, stranger := range named {
		if err := c.removeStranger(ctx, stranger, func(row Row) bool { return !isGoverned(row.Person) || e.mustStay(row, kept, namedIDs) }); err != nil {
			removal.Record.Strangers, removal.Errors = append(removal.Record.Strangers, stranger), append(removal.Errors, err)
		}
	}

	if len(removal.Errors) == 0 {
		if after, err := c.ReadForExclusive(ctx, plan, StoredExclusive{}, nil); err == nil {
			after.invitees = e.invitees
			record, spared := after.Record(arguments)
			removal.Later, removal.Spared = slices.DeleteFunc(record.Strangers, newAllowList(managedIDs, nil).hasStranger), spared
			return removal, nil
		}
	}
	_, removal.Spared = e.Record(arguments)
	return removal, nil
}

// mustStay reports whether a row is not to be removed after all. It may have changed since the plan.
func (e ExclusiveListing) mustStay(row Row, kept, named allowList) bool {
	isUnnamedInvitation := func(row Row) bool { return !row.IsActive() && !named.has(row.ID()) }
	return kept.hasRow(row) || e.asStranger(row).IsManaged || e.reasonToSpare(row, kept) != "" ||
		isUnnamedInvitation(row) || slices.ContainsFunc(e.invitationsBeside(row), isUnnamedInvitation)
}

func (c *Customer) removeStranger(ctx context.Context, stranger Stranger, mustStay func(Row) bool) error {
	match, err := c.FindOrConfirmGone(ctx, stranger.withoutReassignableNames(), false)
	if errors.Is(err, ErrGone) {
		return nil
	}
	if err != nil {
		return err
	}
	// An active row that is not the stranger's own is someone else, unless it has accepted their invitation.
	return c.removeUnless(ctx, match.Row, func(row Row) bool {
		return mustStay(row) || row.IsActive() && !row.HasID(stranger.UcOid) && !row.HasID(stranger.UserID) && !stranger.couldHaveBeenAcceptedBy(row)
	})
}
