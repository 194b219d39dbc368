package systemlog

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Role is the part that someone has in a record. Its value is the name of the argument or flag that filters by it.
type Role string

// The roles.
const (
	Actor  Role = "actor"
	Target Role = "target"
)

// party is the actor or the target that a filter asks for.
type party struct {
	role Role
	// name is what the user wrote, and nameKey is its KeyOf.
	name, nameKey string

	// Only the look-up writes the fields above mu.

	// keys has the key of each ID and address that the name leads to, and othersKeys those of the other administrators.
	keys, othersKeys map[string]bool
	// hasID says that an ID is among the keys.
	hasID bool
	// displayNames are the lower-case names of the administrators that the name leads to.
	displayNames []string
	// listErr is why the list of administrators could not be read.
	listErr error

	mu sync.Mutex
	// matched says that a record named the party, and matchedByName that one did so with no ID.
	matched, matchedByName bool
	// namesakes are those who have name as their display name.
	namesakes map[string]bool
	// otherIDs are the IDs that records give the party's address, and that the look-up did not find.
	otherIDs map[string]bool
	// idsWithName are the IDs that records give the party's display name, and that no listed administrator has.
	idsWithName map[string]bool
}

// newParty returns nil for a blank name.
func newParty(role Role, name string) *party {
	if name = strings.TrimSpace(name); name == "" {
		return nil
	}
	return &party{
		role: role, name: name, nameKey: KeyOf(name), keys: map[string]bool{}, othersKeys: map[string]bool{},
		namesakes: map[string]bool{}, otherIDs: map[string]bool{}, idsWithName: map[string]bool{},
	}
}

// mention is how a record names its actor or its target. Any part may be empty.
type mention struct{ id, userID, email, displayName string }

func mentionIn(r *citrix.Record, role Role) mention {
	if role == Actor {
		return mention{id: r.ActorID, displayName: r.ActorDisplayName}
	}
	return mention{r.TargetID, r.TargetUserID, r.TargetEmail, r.TargetDisplayName}
}

// isIDOrAddress reports whether an ID or address is the party's.
func (p *party) isIDOrAddress(id string) bool {
	key := KeyOf(id)
	return id != "" && (p.keys[key] || key == p.nameKey)
}

func (p *party) isAddress(text string) bool {
	return strings.Contains(text, "@") && p.isIDOrAddress(text)
}

// matchKind is how closely a mention fits a party.
type matchKind int

const (
	unrelated matchKind = iota
	sameID              // it has one of the party's IDs or addresses
	sameName            // its display name is what the user wrote
	// sameListedName is the display name of an administrator whom the look-up found. Two people can have one name, so
	// this counts only if the record has no ID.
	sameListedName
)

func (p *party) matchKindOf(m mention) matchKind {
	switch {
	case p.isIDOrAddress(m.id), p.isIDOrAddress(m.userID), p.isIDOrAddress(m.email):
		return sameID
	case p.isAddress(m.displayName): // Citrix shows the address of someone who has no name
		return sameID
	case strings.EqualFold(m.displayName, p.name):
		return sameName
	case slices.Contains(p.displayNames, strings.ToLower(m.displayName)):
		return sameListedName
	default:
		return unrelated
	}
}

// matchAndNote reports whether the record has the party in its role, and notes what the warnings need.
func (p *party) matchAndNote(r *citrix.Record) (matches bool) {
	m := mentionIn(r, p.role)
	id, kind := cmp.Or(m.userID, m.id, m.email), p.matchKindOf(m)

	p.mu.Lock()
	defer p.mu.Unlock()
	switch kind {
	case sameID:
		matches = true
	case sameName:
		if matches = true; id != "" {
			p.namesakes[KeyOf(id)] = true
		}
	case sameListedName:
		if id == "" {
			matches, p.matchedByName = true, true
		} else if !p.othersKeys[KeyOf(id)] {
			p.idsWithName[id] = true
		}
	}
	if p.role == Actor {
		// One record can give one account two IDs, so it shows another account only if none of them is known.
		if ids := p.idsIn(r); !slices.ContainsFunc(ids, p.isIDOrAddress) {
			for _, other := range ids {
				p.otherIDs[other] = true
			}
		}
	}
	p.matched = p.matched || matches
	return matches
}

// idsIn returns the IDs that the record ties to the party's address, in either role.
func (p *party) idsIn(r *citrix.Record) []string {
	var ids []string
	if p.isAddress(r.ActorDisplayName) {
		ids = append(ids, r.ActorID)
	}
	if p.isAddress(r.TargetEmail) || p.isAddress(r.TargetDisplayName) {
		ids = append(ids, r.TargetUserID)
		// Another kind of target could carry the address of its owner.
		if strings.EqualFold(r.TargetType, "administrator") {
			ids = append(ids, r.TargetID)
		}
	}
	return slices.DeleteFunc(ids, func(id string) bool { return id == "" || strings.Contains(id, "@") })
}

func (p *party) warnings() []Warning {
	p.mu.Lock()
	defer p.mu.Unlock()
	var warnings []Warning
	warn := func(kind WarningKind, ids map[string]bool, cause error) {
		warnings = append(warnings, Warning{Kind: kind, Role: p.role, Name: p.name, IDs: slices.Sorted(maps.Keys(ids)), Cause: cause})
	}
	switch {
	case p.listErr != nil:
		warn(ListUnreadable, nil, p.listErr)
	case p.isAddress(p.name) && !p.hasID && !p.matched:
		warn(UnknownAddress, nil, nil)
	}
	if len(p.namesakes) > 1 {
		warn(SharedName, p.namesakes, nil)
	}
	if len(p.otherIDs) > 0 {
		warn(OtherIDs, p.otherIDs, nil)
	}
	if len(p.idsWithName) > 0 {
		warn(NameWithOtherIDs, p.idsWithName, nil)
	}
	if p.matchedByName {
		warn(MatchedByName, nil, nil)
	}
	return warnings
}
