package admin

import (
	"context"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// StoredExclusive is what a refresh of the exclusive resource stores. The plan and the apply both choose whom to remove
// from this alone, so the apply removes nobody whom the plan did not name.
type StoredExclusive struct {
	Strangers []Stranger
	Invitees  Invitees
	// FullAccess has the IDs of the active users and groups with Full access.
	FullAccess []string
}

// Exclusive is the exclusive resource's arguments.
type Exclusive struct {
	// Entries are those of allowed, in their normal form.
	Entries []string
	// Only says whom the resource governs. Nobody else is a stranger.
	Only Only
}

// Stranger is someone whom no entry of the exclusive resource allows. Its JSON is stored in users' state files.
type Stranger struct {
	Person
	// IsManaged says that a resource of the plan manages them, so they are never removed.
	IsManaged bool `json:"managed,omitempty"`
	// DeclaredEmail is that resource's email argument. It allows them even if their address has changed.
	DeclaredEmail string `json:"declared_email,omitempty"`
}

// Spared is a stranger who is never removed.
type Spared struct {
	Stranger
	Reason string
}

// Unmanaged returns the strangers whom no resource manages.
func Unmanaged(strangers []Stranger) []Stranger {
	return slices.DeleteFunc(slices.Clone(strangers), func(s Stranger) bool { return s.IsManaged })
}

// allowList holds, in lower case, every ID and address that is allowed.
type allowList map[string]bool

// newAllowList allows the entries, and the current ucOid of each invitee whom an entry named.
func newAllowList(entries []string, invitees Invitees) allowList {
	list := allowList{}
	for _, entry := range entries {
		list[entry] = true
		if invitee, found := invitees[entry]; found {
			list[strings.ToLower(invitee.UcOid)] = true
		}
	}
	return list
}

func (l allowList) has(identifier string) bool { return l[strings.ToLower(identifier)] }
func (l allowList) hasRow(row Row) bool        { return slices.ContainsFunc(row.Identifiers(), l.has) }
func (l allowList) hasStranger(s Stranger) bool {
	return l.hasRow(Row{Person: s.Person}) || l.has(s.DeclaredEmail)
}

// StillStrangers returns the stored strangers who are strangers under these arguments too.
func (p Plan) StillStrangers(stored StoredExclusive, arguments Exclusive) []Stranger {
	allowed := newAllowList(arguments.Entries, stored.Invitees)
	return slices.DeleteFunc(slices.Clone(stored.Strangers), func(s Stranger) bool {
		return !arguments.Only.Picks(s.Person) || allowed.hasStranger(s) || allowed.has(p(s.ID()).NewUcOid)
	})
}

func idsOf(strangers []Stranger) allowList {
	ids := allowList{}
	for _, s := range strangers {
		ids[strings.ToLower(s.ID())] = true
	}
	return ids
}

// ExclusiveListing decides who is not allowed, from one reading of the customer's administrators.
type ExclusiveListing struct {
	Rows []Row

	plan     Plan
	invitees Invitees
	// caller is empty if the token names nobody.
	caller       string
	callerHasRow bool
	// invitations has the invitations to each address, in lower case.
	invitations map[string][]Row
}

// ReadForExclusive lists the administrators, and finds among them the invitees whom the entries have named.
func (c *Customer) ReadForExclusive(ctx context.Context, plan Plan, stored StoredExclusive, entries []string) (e ExclusiveListing, err error) {
	e = ExclusiveListing{plan: plan, invitations: map[string][]Row{}}
	if e.Rows, err = c.AllRows(ctx); err != nil {
		return e, err
	}
	if e.caller, err = c.CallerID(ctx); err != nil {
		return e, err
	}
	for _, row := range e.Rows {
		e.callerHasRow = e.callerHasRow || row.HasID(e.caller)
		if address := strings.ToLower(row.Email); !row.IsActive() {
			e.invitations[address] = append(e.invitations[address], row)
		}
	}
	e.invitees, err = c.followInvitees(ctx, plan, stored, e.Rows, entries)
	return e, err
}

// Record returns what to store under these arguments, and the strangers who are never removed.
func (e ExclusiveListing) Record(arguments Exclusive) (record StoredExclusive, spared []Spared) {
	allowed := newAllowList(arguments.Entries, e.invitees)
	record.Invitees = e.invitees.namedBy(arguments.Entries)
	for _, row := range e.Rows {
		if row.HasFullAccess() {
			record.FullAccess = append(record.FullAccess, row.ID())
		}
		if allowed.hasRow(row) || !arguments.Only.Picks(row.Person) {
			continue
		}
		if reason := e.reasonToSpare(row, allowed); reason != "" {
			spared = append(spared, Spared{e.asStranger(row), reason})
		} else {
			record.Strangers = append(record.Strangers, e.asStranger(row))
		}
	}
	return record, spared
}

// NewStrangers returns whom a later apply will remove if the arguments replace the prior ones. With no prior entries,
// that is everyone who is not allowed.
func (e ExclusiveListing) NewStrangers(arguments, prior Exclusive) []Stranger {
	allowedBefore := newAllowList(prior.Entries, e.invitees)
	record, _ := e.Record(arguments)
	return slices.DeleteFunc(Unmanaged(record.Strangers), func(s Stranger) bool {
		wasStranger := len(prior.Entries) > 0 && prior.Only.Picks(s.Person) && !allowedBefore.hasStranger(s)
		return wasStranger || e.plan(s.ID()).IsRemoved
	})
}

// UnmatchedEntries returns the entries that allow nobody.
func (e ExclusiveListing) UnmatchedEntries(entries []string) []string {
	matched := allowList{}
	for _, row := range e.Rows {
		for _, identifier := range append(row.Identifiers(), strings.ToLower(e.asStranger(row).DeclaredEmail)) {
			matched[identifier] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(entries), func(entry string) bool { return matched[entry] || e.invitees[entry].UcOid != "" })
}

func (e ExclusiveListing) asStranger(row Row) Stranger {
	planned := e.plan(row.ID())
	return Stranger{Person: row.Person, IsManaged: planned.IsManaged, DeclaredEmail: planned.DeclaredEmail}
}

// reasonToSpare is empty for a row that may be removed.
func (e ExclusiveListing) reasonToSpare(row Row, allowed allowList) string {
	switch {
	case row.HasID(e.caller):
		return "the provider's credentials are theirs"
	case !row.IsManageable():
		return "the provider cannot manage their kind"
	case row.Type == citrix.Group && !e.callerHasRow:
		return "the provider's credentials may have their access through this group"
	case e.caller == "" && row.HasFullAccess():
		return "the provider's token names nobody, so its credentials may be theirs"
	case slices.ContainsFunc(e.invitationsBeside(row), allowed.hasRow):
		return "withdrawing it might withdraw an allowed invitation to the same address"
	default:
		return ""
	}
}

// invitationsBeside returns the other invitations to an invitation's address. Citrix withdraws by address alone, so it
// might take any of them.
func (e ExclusiveListing) invitationsBeside(row Row) []Row {
	if row.IsActive() {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(e.invitations[strings.ToLower(row.Email)]), func(other Row) bool { return other.UcOid == row.UcOid })
}
