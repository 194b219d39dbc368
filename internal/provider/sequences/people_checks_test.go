package sequences

import (
	"slices"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

// checkNobodyGains requires that whatever access someone has gained is what their own block declares.
func (w *world) checkNobodyGains(before map[string]person) {
	for name, p := range w.people() {
		allowed := before[name].access()
		if b := w.blockFor(name); b != nil && len(b.ignored) > 0 {
			continue // the state supplies what is ignored
		} else if b != nil {
			allowed = append(allowed, access(b.arguments)...)
		}
		for _, item := range p.access() {
			require.True(w.t, slices.Contains(allowed, item), "%s (%s) gains %s, which was not declared for them", name, p[0].Email, item)
		}
	}
}

// checkNoUnmanagedLoses requires that someone with no block keeps all their access, unless the
// plan named them for removal. checkNothingLost looks after those who have one.
func (w *world) checkNoUnmanagedLoses(r *run) {
	now := w.people()
	for name, p := range r.peopleBefore {
		switch {
		case isDeclared(name) || r.hasLeft(name):
		case len(now[name]) == 0 || now[name][0].Pending && !p[0].Pending:
			require.True(w.t, slices.ContainsFunc(w.history.ucOidsOf(name), r.namesForRemoval), "%s (%s) is removed, and the plan did not name them", name, p[0].Email)
			require.False(w.t, w.isAllowed(name, p), "%s (%s) is allowed, and is removed", name, p[0].Email)
			w.did("someone whom the plan named is removed", name)
		default:
			require.Subset(w.t, now[name].access(), p.withoutNamedInvitations(r).access(), "%s (%s) loses access, and no block is theirs", name, p[0].Email)
		}
	}
}

// withoutNamedInvitations leaves out the invitations beside an active row that the plan named for removal. They may offer
// other access than the row has.
func (p person) withoutNamedInvitations(r *run) person {
	return slices.DeleteFunc(slices.Clone(p), func(row sandbox.Administrator) bool {
		return row.Pending && !p[0].Pending && r.namesForRemoval(row.UcOid)
	})
}

// expectWarning notes that the next refresh cannot be sure who a block's person is, and must name the address.
func (r *run) expectWarning(name, address string) {
	if isDeclared(name) {
		r.doubts = append(r.doubts, address)
	}
}

// checkDoubtsAreTold holds for a run whose refresh was whole.
func (w *world) checkDoubtsAreTold(r *run, addresses []string) {
	if r.noRefresh || r.failed || r.struck.Load() {
		return
	}
	for _, address := range addresses {
		require.True(w.t, r.warns(address), "no warning says that it is in doubt who %s is", address)
		w.did("a warning names someone in doubt", address)
	}
}
