package sequences

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
)

// checkOutput holds for every run, whatever went wrong in it.
func (w *world) checkOutput(r *run, output string) {
	for line := range strings.Lines(output) {
		for _, text := range []string{secretMark, w.Box.Secrets.Citrix, w.Box.Secrets.PartnerCenter} {
			require.NotContains(w.t, line, text, "a secret is printed")
		}
	}
	require.NotContains(w.t, w.stateText(), writeOnlyMark, "the state holds a write-only secret")
	for _, d := range r.errors {
		for _, text := range []string{"inconsistent", "Provider produced", "Provider returned", "bug in", "report this", "Plugin did not respond"} {
			require.False(w.t, d.says(text) && !r.holdsToPlannedCustomer(d), "the provider breaks Terraform's rules: %s", d.Summary)
		}
	}
	require.False(w.t, r.failed && len(r.errors) == 0 && !r.struck.Load(), "the run failed with no error:\n%s", output)
}

// stateText is the whole state, with deposed objects, in lower case.
func (w *world) stateText() string {
	content, _ := os.ReadFile(filepath.Join(w.Dir, acctest.StateFile)) // there is none before the first apply
	return strings.ToLower(string(content))
}

// stateHolds reports whether a resource of the thing's own customer has its trace.
func (w *world) stateHolds(live thing) bool {
	var state struct {
		Resources []struct{ Instances []json.RawMessage }
	}
	require.NoError(w.t, json.Unmarshal([]byte(cmp.Or(w.stateText(), "{}")), &state))
	for _, resource := range state.Resources {
		for _, raw := range resource.Instances {
			var instance struct{ Attributes acctest.Attributes }
			require.NoError(w.t, json.Unmarshal(raw, &instance))
			if text(instance.Attributes[customerID]) == customerOf(live.subject) && strings.Contains(string(raw), live.trace) {
				return true
			}
		}
	}
	return live.trace == ""
}

// checkNothingLost requires that what was both served and declared is still served, unless the plan said so.
func (w *world) checkNothingLost(r *run) {
	now := w.things()
	for _, b := range w.blocks {
		if b.kind.announces(r, b) {
			b.announced = true
			continue
		}
		before, after := about(b.subject, r.before), about(b.subject, now)
		if len(before) == 0 || r.hasLeft(b.subject) {
			continue
		}
		require.NotEmpty(w.t, after, "%s is removed, and the plan did not say so", b.name)
		require.False(w.t, after[0].invited && !before[0].invited, "%s has to accept again, and the plan did not say so", b.name)
		// The state supplies what is ignored, and a stale one is out of date.
		if len(b.ignored) > 0 && r.stale() {
			continue
		}
		for _, item := range b.kind.serves(b.arguments) {
			serves := func(live thing) bool { return slices.Contains(b.kind.serves(live.arguments), item) }
			require.False(w.t, slices.ContainsFunc(before, serves) && !slices.ContainsFunc(after, serves), "%s loses %s, and the plan did not say so", b.name, item)
		}
	}
}

// checkNothingUntracked requires that the state knows all that was made. A
// create that could not be settled is dealt with by hand, as its error says.
func (w *world) checkNothingUntracked(r *run) {
	for _, live := range w.things() {
		awaitsImport := slices.ContainsFunc(w.blocks, func(b *block) bool { return b.imports && b.subject == live.subject && b.kind == live.kind })
		wasThere := slices.ContainsFunc(r.before, func(old thing) bool { return old.subject == live.subject && old.trace == live.trace })
		if w.stateHolds(live) || awaitsImport && wasThere {
			continue
		}
		told := slices.ContainsFunc(r.errors, func(d diagnostic) bool {
			return d.says("may have taken effect") && strings.HasPrefix(d.Address, live.kind.typeName+".")
		})
		require.True(w.t, told, "%s (%s) is in no state, and no error says so", live.subject, live.id)
		w.did("refusal: a create may have taken effect", live.subject+" is removed by hand")
		live.kind.remove(w, live.subject, live.id)
	}
}

// checkAsDeclared requires one thing for each block, as the block has it, and nothing else.
func (w *world) checkAsDeclared() {
	things, addresses := w.things(), []string{}
	for step := range w.step {
		addresses = append(addresses, fmt.Sprint("terraform_data.step", step+1))
	}
	for _, b := range w.blocks {
		addresses = append(addresses, b.address())
		live := about(b.subject, things)
		require.Len(w.t, live, 1, "%s is missing or doubled", b.name)
		w.checkArguments(b, live[0])
	}
	require.ElementsMatch(w.t, addresses, slices.Collect(maps.Keys(w.State())), "the state is not what is declared")
	w.checkOnlyAllowedRemain()
	for _, live := range things {
		require.True(w.t, w.blockFor(live.subject) != nil || live.mayRemain, "%s is orphaned", live.subject)
	}
}

func (w *world) checkArguments(b *block, live thing) {
	var unseen []string
	if b.kind.unseen != nil {
		unseen = b.kind.unseen(w, b, live)
	}
	if b.hasWriteOnlyURL() && !b.ignores("url") {
		require.NotContains(w.t, w.ReadFile(acctest.StateFile), text(b.arguments["url"]), "the state has the url_wo of %s", b.name)
	}
	for name, value := range live.arguments {
		if !b.ignores(name) && !slices.Contains(unseen, name) {
			require.Equal(w.t, b.arguments[name], value, "the %s of %s is not as declared", name, b.name)
		}
	}
	if resend := "resend_expired_invitation"; live.lapsed && !b.ignores(resend) {
		require.Equal(w.t, false, b.arguments[resend], "the invitation of %s is left expired", b.name)
	}
}
