package sequences

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

// hasFullAccess leaves out a service principal, which cannot sign in to the console.
func hasFullAccess(row sandbox.Administrator) bool {
	return row.AccessType == "Full" && !row.Pending && (row.Type == user || row.Type == group)
}

func countFull(rows []sandbox.Administrator) (full int) {
	for _, row := range rows {
		if hasFullAccess(row) {
			full++
		}
	}
	return full
}

// checkFullAccessRemains requires that no write takes the last Full access. The provider cannot know of someone who
// leaves after it has counted them.
func (w *world) checkFullAccessRemains(r *run) {
	left := r.left.Load()
	for _, write := range r.writes {
		if left != nil && customerOf(*left) == customerOf(personOf(write.Row)) && countFull(r.peopleBefore[*left]) > 0 {
			continue
		}
		// The one who leaves may have got their Full access in this run.
		if left != nil && slices.ContainsFunc(write.After, func(row sandbox.Administrator) bool { return hasFullAccess(row) && personOf(row) == *left }) {
			return
		}
		require.False(w.t, hasFullAccess(write.Row) && countFull(write.After) == 0, "%s takes the last Full access, from %s", write.Operation, personOf(write.Row))
	}
}

// useServicePrincipal lets the owner do without Full access for the rest of the sequence.
func useServicePrincipal(w *world, _ *run) string {
	if w.step > 1 {
		return ""
	}
	w.behaviour.CallerIsServicePrincipal = true
	w.setBehaviour()
	return "on"
}

func customGrants() sandbox.Grants { return sandbox.Grants{"domains": nil} }

// grant changes an active person's access in the console. No grants means Full access.
func (w *world) grant(name string, grants sandbox.Grants) {
	w.editRow(name, func(row *sandbox.Administrator) {
		if !row.Pending {
			row.AccessType, row.Grants = accessTypeOf(grants), grants
		}
	})
}

func (w *world) ownerHasFullAccess(customer string) bool {
	return countFull(w.people()[nameAt(customer, owner)]) > 0
}

func demoteOwner(w *world, _ *run) string {
	customer := pick(w, defaultCustomer, defaultCustomer, otherCustomer)
	if !w.behaviour.CallerIsServicePrincipal || !w.ownerHasFullAccess(customer) {
		return ""
	}
	w.grant(nameAt(customer, owner), customGrants())
	return "in the console of " + customer
}

func switchAccessType(_ *world, b *block) string {
	if b.kind.typeName != administratorType {
		return ""
	}
	var grants sandbox.Grants
	if b.arguments["access_type"] == "Full" {
		grants = customGrants()
	}
	maps.Copy(b.arguments, accessArguments(grants))
	return "is now " + accessTypeOf(grants)
}

// demoteOneOfTheLast declares Custom access for someone, and leaves Full access in the console to them alone, or also
// to a newcomer whom the exclusive resource does not allow. Any other block with Full access then gives it back.
func demoteOneOfTheLast(w *world, r *run) string {
	order, withNewcomer, newcomer := w.Perm(len(w.blocks)), w.chance(80), w.unique("newcomer")
	i := slices.IndexFunc(order, func(i int) bool { return w.keepsActiveRow(w.blocks[i]) })
	if !w.behaviour.CallerIsServicePrincipal || i < 0 {
		return ""
	}
	b := w.blocks[order[i]]
	b.replace, b.late, b.ignored = false, nil, nil
	for name, p := range w.people() {
		if hasFullAccess(p[0]) && customerOf(name) == b.customer() {
			w.grant(name, customGrants())
		}
	}
	w.grant(b.subject, sandbox.Grants{})
	maps.Copy(b.arguments, accessArguments(customGrants()))
	if withNewcomer {
		w.raceWithRemoval(r)
		w.boxOf(b.subject).AddAdministrator(sandbox.Administrator{Email: addressOf(newcomer)})
	}
	return fmt.Sprintf("%s; %s comes with Full access %t", b.name, newcomer, withNewcomer)
}

// raceWithRemoval has the exclusive resource decide its removals while a change of access is under way.
func (w *world) raceWithRemoval(r *run) {
	r.races = true
	for _, b := range w.blocks {
		if mayBeReplaced := b.replace || len(b.ignored) > 0 || overlap(b.late, b.kind.identity); w.keepsActiveRow(b) && !mayBeReplaced {
			b.allowedAs, b.allowedByAddress = w.people()[b.subject][0].UcOid, false
		}
	}
}

// slowAccessWrite waits in real time, as the sandbox's clock would not let another request overtake it.
func slowAccessWrite() sandbox.Fault {
	return sandbox.Fault{On: sandbox.WriteAccess, First: func() { time.Sleep(time.Second) }}
}

// keepsActiveRow reports a block that names the same active administrator as in the last step, and keeps its state.
func (w *world) keepsActiveRow(b *block) bool {
	p := w.people()[b.subject]
	isSame := !b.isNew && !b.isOther && !b.catchesUp && (b.formerly == "" || b.moved)
	return isSame && len(p) == 1 && !p[0].Pending
}
