package systemlog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// Role is the part that someone has in a record. Its value is the name of the argument or flag that filters by it.
type Role string

// The roles.
const (
	Actor  Role = "actor"
	Target Role = "target"
)

// roleFilter selects the records that have a person in one role. Only the look-up writes the fields above mu.
type roleFilter struct {
	role   Role
	person Person
	// listed has the keys of all administrators, and listErr is why they could not be read.
	listed  map[string]bool
	listErr error

	mu      sync.Mutex
	matched bool
	// doubts has the IDs that each kind of warning would name.
	doubts map[WarningKind]map[string]bool
}

func (f *roleFilter) isForAddress() bool { return strings.Contains(f.person.given, "@") }

// lookUp finds the IDs by which records name the actor and the target: in the list of administrators, and for the address of
// someone who has left, in the log itself.
func lookUp(ctx context.Context, log *citrix.Log, administrators *admin.Customer, filters []*roleFilter, options FilterOptions) error {
	if len(filters) == 0 {
		return nil
	}
	// Credentials may be allowed to read only the log, so a refusal is a warning. A failure that may pass is an
	// error, or else a reader that keeps its place would move past the records that it missed.
	rows, listErr := administrators.AllRowsWithGuessedStatus(ctx)
	if listErr != nil && !rest.IsPermanent(listErr) && !errors.Is(listErr, citrix.ErrEmptyList) {
		return fmt.Errorf("cannot look up %q: %w", filters[0].person.given, listErr)
	}

	var sought []*roleFilter
	for _, f := range filters {
		isActive := f.findInRows(rows)
		f.listErr = listErr
		f.person.add(options.KnownIDs[f.role], ByLog)
		if f.isForAddress() && (!isActive || options.FindFormerIDs) {
			sought = append(sought, f)
		}
	}
	if len(sought) == 0 || options.Start.IsZero() || !options.Start.Before(options.Now) {
		return nil
	}
	// The pass keeps IDs and no records. It reads to the end, as a person who was added twice has two IDs.
	_, _, err := Search(ctx, log, Query{Start: options.Start, End: options.Now, Max: 1, Match: func(r *citrix.Record) bool {
		for _, f := range sought {
			f.person.add(f.tiedToAddress(r).Keys(), ByLog)
		}
		return false
	}})
	return err
}

// findInRows finds the person in the list, and reports whether one of their rows is active.
func (f *roleFilter) findInRows(rows []admin.Row) (isActive bool) {
	f.person = FindPerson(f.person.given, rows, nil)
	for _, row := range rows {
		m := MentionInRow(row)
		for _, key := range m.Keys() {
			f.listed[key] = true
		}
		if f.person.nameEvidence(m) == ByName && f.person.EvidenceIn(m) == ByName {
			f.note(SharedName, row.String())
		}
		isActive = isActive || row.IsActive() && f.person.Is(m)
	}
	return isActive
}

// matchAndNote reports whether the record has the person in the role, and notes what the warnings need.
func (f *roleFilter) matchAndNote(r *citrix.Record) (matches bool) {
	m, id := actorOf(r), r.ActorID
	if f.role == Target {
		m, id = targetOf(r), cmp.Or(r.TargetUserID, r.TargetID, r.TargetEmail)
	}

	f.mu.Lock()
	defer f.mu.Unlock()
	switch name := f.person.nameEvidence(m); {
	case f.person.idEvidence(m) > NoEvidence, f.person.addressEvidence(m) > NoEvidence:
		matches = true
	case name == ByName:
		matches = true
		f.note(SharedName, nonBlank(IdentifierKey(id))...)
	case name == NameOnly && id == "":
		matches = true
		f.note(MatchedByName)
	case name == NameOnly && !f.listed[IdentifierKey(id)]:
		f.note(NameWithOtherIDs, id)
	}
	// One record can give one account two IDs, so it shows another account only if none of them is known.
	if f.role == Actor {
		if tied := f.tiedToAddress(r); len(tied.ids) > 0 && f.person.idEvidence(tied) == NoEvidence {
			f.note(OtherIDs, tied.ids...)
		}
	}
	f.matched = f.matched || matches
	return matches
}

// tiedToAddress returns the IDs that the record ties to the person's address, in either role.
func (f *roleFilter) tiedToAddress(r *citrix.Record) (tied Mention) {
	target := targetOf(r)
	// Another kind of target could carry the address of its owner.
	if !strings.EqualFold(r.TargetType, "administrator") {
		target.ids = nonBlank(r.TargetUserID)
	}
	for _, m := range []Mention{actorOf(r), target} {
		if f.person.addressEvidence(m) > NoEvidence {
			tied.ids = append(tied.ids, m.ids...)
		}
	}
	return tied
}

func (f *roleFilter) note(kind WarningKind, ids ...string) {
	if f.doubts[kind] == nil {
		f.doubts[kind] = map[string]bool{}
	}
	for _, id := range ids {
		f.doubts[kind][id] = true
	}
}

func (f *roleFilter) warnings() (warnings []Warning) {
	f.mu.Lock()
	defer f.mu.Unlock()
	warn := func(kind WarningKind, cause error) {
		warnings = append(warnings, Warning{Kind: kind, Role: f.role, Name: f.person.given, IDs: slices.Sorted(maps.Keys(f.doubts[kind])), Cause: cause})
	}
	switch {
	case f.listErr != nil:
		warn(ListUnreadable, f.listErr)
	case f.isForAddress() && len(f.person.keys) == 0 && !f.matched:
		warn(UnknownAddress, nil)
	}
	for _, kind := range slices.Sorted(maps.Keys(f.doubts)) {
		if kind != SharedName || len(f.doubts[kind]) > 1 {
			warn(kind, nil)
		}
	}
	return warnings
}
