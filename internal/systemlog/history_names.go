package systemlog

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
)

// Names has a name for each ID whose owner a row or a record names, by the ID's key.
type Names map[string]string

// Names prefers the names of the rows, and then those of the newest records.
func (h History) Names(rows []admin.Row) Names {
	names := Names{}
	for _, change := range slices.Backward(h.Changes) {
		names.add(change.Target)
	}
	for _, row := range rows {
		names.add(MentionInRow(row))
	}
	return names
}

// add ignores a name that is only one of the IDs again.
func (n Names) add(m Mention) {
	name, ids := cmp.Or(slices.Concat(m.addresses, m.names)...), Mention{ids: m.ids}.Keys()
	if name == "" || slices.Contains(ids, IdentifierKey(name)) {
		return
	}
	for _, id := range ids {
		n[id] = name
	}
}

// Target names whom a change is about, by an ID only if nothing else is known.
func (n Names) Target(change Change) string {
	if len(change.Target.addresses) > 0 {
		return change.Target.addresses[0]
	}
	ids := change.Target.Keys()
	for _, id := range ids {
		if n[id] != "" {
			return n[id]
		}
	}
	return cmp.Or(cmp.Or(change.Target.names...), strings.Join(ids, " "))
}

// Actor names who made a change, by an ID only if nothing else is known.
func (n Names) Actor(change Change) string {
	if IdentifierKey(change.Actor) == IdentifierKey(change.ActorID) {
		return cmp.Or(n[IdentifierKey(change.ActorID)], change.Actor)
	}
	return change.Actor
}
