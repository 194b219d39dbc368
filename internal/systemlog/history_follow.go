package systemlog

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
)

// Followed is the person whom an address, an ID or a name leads to, in the lists and logs of any number of customers.
// Where the name has belonged to several people, it is all of them.
type Followed struct {
	name string
	// ids and addresses are those that a row or a record ties to the name.
	ids, addresses map[string]bool
}

// Follow finds the IDs and addresses that the name leads to.
func Follow(name string, rows []admin.Row, changes []Change) Followed {
	f := Followed{name: name, ids: map[string]bool{KeyOf(name): true}, addresses: map[string]bool{}}
	learn := func(ids []string, address string) {
		for _, id := range ids {
			f.ids[id] = true
		}
		if address != "" {
			f.addresses[KeyOf(address)] = true
		}
	}
	// One record can tie an ID to a second, which another record ties to a third.
	for known := 0; known < len(f.ids)+len(f.addresses); {
		known = len(f.ids) + len(f.addresses)
		for _, row := range rows {
			if f.HasRow(row) {
				learn(idKeysOf(row.Person), row.Email)
			}
		}
		for _, change := range changes {
			if f.IsTargetOf(change) {
				learn(change.TargetIDs, change.TargetEmail)
			}
			if f.IsActorOf(change) && change.ActorID != "" {
				learn([]string{KeyOf(change.ActorID)}, "")
			}
		}
	}
	return f
}

// HasRow reports whether a row is theirs. An address that they were only seen with may have passed to another account,
// so it counts only for an invitation.
func (f Followed) HasRow(row admin.Row) bool {
	return f.hasID(idKeysOf(row.Person)...) || f.isName(row.Email, row.DisplayName, row.FirstName+" "+row.LastName) ||
		!row.IsActive() && f.addresses[KeyOf(row.Email)]
}

// IsTargetOf reports whether a change is about them.
func (f Followed) IsTargetOf(change Change) bool {
	return f.hasID(change.TargetIDs...) || f.isName(change.TargetEmail, change.TargetName) ||
		len(change.TargetIDs) == 0 && f.addresses[KeyOf(change.TargetEmail)]
}

// IsActorOf reports whether they made a change.
func (f Followed) IsActorOf(change Change) bool {
	return change.IsByPerson && (f.hasID(KeyOf(change.ActorID)) || f.isName(change.Actor))
}

// HasName reports whether an ID or an address is one that they were seen with.
func (f Followed) HasName(identifier string) bool {
	return f.hasID(KeyOf(identifier)) || f.addresses[KeyOf(identifier)]
}

func (f Followed) hasID(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return f.ids[key] })
}

func (f Followed) isName(texts ...string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return admin.SameIdentifier(text, f.name) })
}

// Names has a name for each ID whose owner a row or a record names, by the ID's key.
type Names map[string]string

// Names prefers the names of the rows, and then those of the newest records.
func (h History) Names(rows []admin.Row) Names {
	names := Names{}
	for _, change := range slices.Backward(h.Changes) {
		names.add(cmp.Or(change.TargetEmail, change.TargetName), change.TargetIDs)
	}
	for _, row := range rows {
		names.add(cmp.Or(row.Email, row.DisplayName), idKeysOf(row.Person))
	}
	return names
}

// add ignores a name that is only one of the IDs again.
func (n Names) add(name string, ids []string) {
	if name == "" || slices.Contains(ids, KeyOf(name)) {
		return
	}
	for _, id := range ids {
		n[id] = name
	}
}

// Target names whom a change is about, by an ID only if nothing else is known.
func (n Names) Target(change Change) string {
	for _, id := range change.TargetIDs {
		if change.TargetEmail == "" && n[id] != "" {
			return n[id]
		}
	}
	return cmp.Or(change.TargetEmail, change.TargetName, strings.Join(change.TargetIDs, " "))
}

// Actor names who made a change, by an ID only if nothing else is known.
func (n Names) Actor(change Change) string {
	if KeyOf(change.Actor) == KeyOf(change.ActorID) {
		return cmp.Or(n[KeyOf(change.ActorID)], change.Actor)
	}
	return change.Actor
}
