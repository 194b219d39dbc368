package sequences

import (
	"maps"
	"slices"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

// peopleSeenBy returns the rows that a plan made now would go by. With no refresh, it reads only whom it imports.
func (w *world) peopleSeenBy(r *run) map[string]person {
	now := w.people()
	if !r.noRefresh {
		return now
	}
	seen := maps.Clone(w.inState)
	for _, b := range w.blocks {
		if b.imports {
			seen[b.subject] = slices.Concat(seen[b.subject], now[b.subject])
		}
	}
	return seen
}

func hasRow(rows []sandbox.Administrator, wanted sandbox.Administrator) bool {
	return slices.ContainsFunc(rows, func(row sandbox.Administrator) bool { return row.UcOid == wanted.UcOid })
}

// metRowNotIn reports whether the apply began with a row at the customer that is not among those seen.
func (r *run) metRowNotIn(customer string, seen map[string]person) bool {
	for name, p := range r.peopleBefore {
		if customerOf(name) == customer && slices.ContainsFunc(p, func(row sandbox.Administrator) bool { return !hasRow(seen[name], row) }) {
			return true
		}
	}
	return false
}

// isInPlan reports whether the plan changes the person's resource, or names them for removal.
func (w *world) isInPlan(r *run, name string) bool {
	hasAction := slices.ContainsFunc(w.addresses[name], func(address string) bool { return r.actions[address] != "" })
	return hasAction || slices.ContainsFunc(w.history.ucOidsOf(name), r.namesForRemoval)
}

// checkWritesWerePlanned requires that each write is for someone whom the plan showed, and to a row that it saw
// or the one that accepted that invitation.
func (w *world) checkWritesWerePlanned(r *run) {
	var added []sandbox.Administrator
	for _, write := range r.writes {
		row, name := write.Row, personOf(write.Row)
		require.True(w.t, w.isInPlan(r, name), "%s writes to %s (%s), for whom the plan showed nothing", write.Operation, name, row.Email)

		if write.Operation == sandbox.CreateAdministrator {
			added = append(added, row)
		}
		expected := slices.Concat(r.planned[name], added)
		hasAccepted := !row.Pending && slices.ContainsFunc(expected, func(old sandbox.Administrator) bool { return old.Pending && personOf(old) == name })
		require.True(w.t, hasRow(expected, row) || hasAccepted,
			"%s writes to a row of %s (%s) that the plan did not see", write.Operation, row.Email, row.UcOid)
		w.made.add("writes checked against the plan")
	}
}
