package systemlog

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/wildcard"
)

// FilterOptions are the conditions of a filter, as the user wrote them. An empty condition is always met.
type FilterOptions struct {
	// EventTypes are patterns in which * matches any text.
	EventTypes []string
	// Actor and Target are each an e-mail address, a user ID, a ucOid or a display name.
	Actor, Target string
	// Start is the start of the range that will be searched, and Now is the current time. An address that no active
	// administrator has is looked for in the records between them, since the removal of a person, which ties their
	// address to their ID, can be later than the end of the range.
	Start, Now time.Time
	// FindFormerIDs looks in those records for an active administrator's address too, as they may have been removed and
	// added again. It reads the range twice, and is for a reader that will not come back to it.
	FindFormerIDs bool
	// KnownIDs are what Filter.IDs gave in an earlier search with the same names. They match too.
	KnownIDs map[Role][]string
}

// Filter selects the records that meet all of its conditions, in any letter case. Its zero value selects every record.
// It is safe for concurrent use.
type Filter struct {
	eventTypes wildcard.Filter
	roles      []*roleFilter
	odd        *oddRecords
}

// NewFilter looks up the actor and the target, and returns the filter. With neither, it sends no request. Show the
// filter's Warnings after the search.
func NewFilter(ctx context.Context, log *citrix.Log, administrators *admin.Customer, options FilterOptions) (Filter, error) {
	f := Filter{odd: &oddRecords{}}
	f.addRole(Actor, options.Actor)
	f.addRole(Target, options.Target)
	f.eventTypes = options.EventTypes
	if err := lookUp(ctx, log, administrators, f.roles, options); err != nil {
		return Filter{}, err
	}
	return f, nil
}

func (f *Filter) addRole(role Role, name string) {
	if name = strings.TrimSpace(name); name != "" {
		f.roles = append(f.roles, &roleFilter{role: role, person: FindPerson(name, nil, nil), listed: map[string]bool{}, doubts: map[WarningKind]map[string]bool{}})
	}
}

// Match reports whether the record passes the filter.
func (f Filter) Match(r *citrix.Record) bool {
	// The actor and the target each see every record, because their warnings do not depend on the other conditions.
	hasPeople := true
	for _, one := range f.roles {
		hasPeople = one.matchAndNote(r) && hasPeople
	}
	// An odd record is noted even if it does not match, since its odd field may be the reason.
	if f.odd != nil && len(r.OddFields) > 0 {
		f.odd.note(r)
	}
	return hasPeople && f.eventTypes.Passes(r.EventType)
}

// Warnings returns the reasons why the matches may be fewer or more than was asked for, or not as Citrix sent them.
// Call it after the search, because it depends on the records that Match has seen.
func (f Filter) Warnings() []Warning {
	var warnings []Warning
	for _, one := range f.roles {
		warnings = append(warnings, one.warnings()...)
	}
	if f.odd != nil {
		warnings = append(warnings, f.odd.warnings()...)
	}
	return warnings
}

// IDs returns the IDs to which the look-up led. It leaves out addresses, which can pass to someone else.
func (f Filter) IDs() map[Role][]string {
	ids := map[Role][]string{}
	for _, one := range f.roles {
		for _, key := range slices.Sorted(maps.Keys(one.person.keys)) {
			if !strings.Contains(key, "@") {
				ids[one.role] = append(ids[one.role], key)
			}
		}
	}
	return ids
}
