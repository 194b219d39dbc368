package sequences

import (
	"maps"
	"slices"

	"github.com/stretchr/testify/require"
)

func (w *world) allWrites() int { return w.Box.Writes() + w.boxes[otherCustomer].Writes() }

// importTwice has a second resource import a block's subject, with the same or other settings. Terraform
// must say so and change nothing. The user then drops the second resource, as the message advises.
func importTwice(w *world, b *block) string {
	second := &block{kind: b.kind, name: w.unique("r"), subject: b.subject, arguments: maps.Clone(b.arguments), passing: passing{imports: true}}
	if other := b.kind.draw(w, b)[0]; w.chance(50) {
		maps.Copy(second.arguments, other)
	}
	// An import rightly fails for someone whom no list has shown yet.
	if b.kind.put == nil || len(b.ignored) > 0 || w.behaviour.ListLag > 0 {
		return ""
	}

	r, writes := &run{}, w.allWrites()
	w.writeConfig(second)
	w.record(r, "apply", w.Run("apply"))
	require.True(w.t, slices.ContainsFunc(slices.Concat(r.errors, r.warnings), func(d diagnostic) bool {
		return d.says("Two resources manage") || d.says("can have only one") || d.says("another manages or imports the same")
	}), "%s imports the subject of %s, and nothing says so", second.name, b.name)
	require.Equal(w.t, writes, w.allWrites(), "the second resource has written something")

	if w.isInState(second.address()) {
		w.editState("rm", second.address())
	}
	w.requireEmptyPlan()
	return "by " + second.name
}
