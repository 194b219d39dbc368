package acceptance

import (
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// givenTwice puts one subject into the state at two addresses, and takes the advice of that plan.
func (f *follower) givenTwice(first, second string) {
	f.t.Helper()
	k := f.kind
	f.given(k.declare(first, "ann"))
	config := k.declare(first, "ann") + k.declare(second, "ann") + acctest.ImportBlock(k.address(second), k.live(f.Box)[0])
	f.message = f.Config(config).Run("apply").Succeeds().Warns("Two resources manage").Warnings
}

func TestAdvice_onTwoResourcesWithTheSameSettings(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *follower, k resourceKind) {
		f.givenTwice("kept", `other["a"]`)
		f.Config(k.declare("kept", "ann"))
		f.stateRm(`other["a"]`)
		f.settlesUnchanged(k.declare("kept", "ann"))
	})
}

func TestAdvice_onTwoResourcesWithOtherSettings(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *follower, k resourceKind) {
		f.givenTwice("kept", "other")
		f.refused(k.declare("kept", "ann")+k.withOtherSettings().declare("other", "ann"), "with different settings")
		f.Config(k.declare("kept", "ann"))
		f.stateRm("other")
		f.settlesUnchanged(k.declare("kept", "ann"))
	})
}

func TestAdvice_onDeletingOneOfTwoBlocks(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *follower, k resourceKind) {
		f.givenTwice("old", "kept")
		f.refused(k.declare("kept", "ann"), "stays declared")
		f.settlesUnchanged(k.declare("kept", "ann") + f.removedBlock("old"))
	})
}

func TestAdvice_onDeletingOneOfTwoKeys(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *follower, k resourceKind) {
		f.givenTwice(`old["a"]`, "kept")
		config := k.declare(`old[]`, "ann") + k.declare("kept", "ann")
		f.refused(config, "stays declared")
		f.stateRm(`old["a"]`)
		f.settlesUnchanged(config)
	})
}

func TestAdvice_onForgettingAResourceWithASupersededWebhook(t *testing.T) {
	k := webhookKind
	f := newFollower(t, k)
	f.given(k.declare("old", "ann"))
	f.Box.Inject(sandbox.Fault{On: k.delete, Reply: sandbox.Forbidden, Times: sandbox.Always})
	f.refused(k.declare("old", "bob"), "superseded")
	f.Box.Heal()
	f.Box.ResetRequests()
	superseded, current := k.live(f.Box)[0], k.live(f.Box)[1]

	config := k.declare("kept", "bob") + acctest.ImportBlock(k.address("kept"), current)
	f.refused(config, "stays declared", "superseded_ids")
	require.Equal(t, []any{superseded}, f.State()[k.address("old")]["superseded_ids"])
	f.settlesUnchanged(config + f.removedBlock("old") + k.declare("own", "ann") + acctest.ImportBlock(k.address("own"), superseded))
}

func TestAdvice_onAddingTwiceIsNoImport(t *testing.T) {
	t.Parallel()
	forEachKind(t, []resourceKind{administratorKind, registrationKind}, func(f *follower, k resourceKind) {
		f.refused(k.declare("a", "ann")+k.declare("b", "ann"), "keep one")
		require.NotContains(f.t, f.message, "import")

		added := "a"
		if f.State()[k.address(added)] == nil {
			added = "b"
		}
		f.Box.ResetRequests()
		f.settlesUnchanged(k.declare(added, "ann"))
	})
}

// An apply is told nothing of the resource that keeps the subject, so its error must allow for one.
func TestAdvice_onAddingWhatAnotherResourceKeeps(t *testing.T) {
	t.Parallel()
	forEachKind(t, []resourceKind{administratorKind, registrationKind}, func(f *follower, k resourceKind) {
		f.given(k.declare("kept", "ann"))
		f.refused(k.declare("kept", "ann")+k.withOtherSettings().declare("second", "ann"), "import nothing, and delete this one's block or key")
		f.settlesUnchanged(k.declare("kept", "ann"))
	})
}
