package acceptance

import (
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// givenTwice puts one remote object into the state at two addresses, and keeps the advice of the next plan.
func (f *adviceFollower) givenTwice(first, second string) {
	f.t.Helper()
	k := f.kind
	f.given(k.declare(first, "ann"))
	config := k.declare(first, "ann") + k.declare(second, "ann") + acctest.ImportBlock(k.address(second), k.live(f.Box)[0])
	f.message = f.Config(config).Run("apply").Succeeds().Warns("Two resources manage").Warnings
}

func TestAdvice_onTwoResourcesWithTheSameSettings(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
		f.givenTwice("kept", `other["a"]`)
		f.Config(k.declare("kept", "ann"))
		f.stateRm(`other["a"]`)
		f.convergesWithoutWrites(k.declare("kept", "ann"))
	})
}

func TestAdvice_onTwoResourcesWithOtherSettings(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
		f.givenTwice("kept", "other")
		f.applyFails(k.declare("kept", "ann")+k.withOtherSettings().declare("other", "ann"), "with different settings")
		f.Config(k.declare("kept", "ann"))
		f.stateRm("other")
		f.convergesWithoutWrites(k.declare("kept", "ann"))
	})
}

func TestAdvice_onDeletingOneOfTwoBlocks(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
		f.givenTwice("old", "kept")
		f.applyFails(k.declare("kept", "ann"), "stays declared")
		f.convergesWithoutWrites(k.declare("kept", "ann") + f.removedBlock("old"))
	})
}

func TestAdvice_onDeletingOneOfTwoKeys(t *testing.T) {
	t.Parallel()
	forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
		f.givenTwice(`old["a"]`, "kept")
		config := k.declare(`old[]`, "ann") + k.declare("kept", "ann")
		f.applyFails(config, "stays declared")
		f.stateRm(`old["a"]`)
		f.convergesWithoutWrites(config)
	})
}

func TestAdvice_onForgettingAResourceWithASupersededWebhook(t *testing.T) {
	k := webhookKind
	f := newAdviceFollower(t, k)
	f.given(k.declare("old", "ann"))
	f.Box.Inject(sandbox.Fault{On: k.delete, Reply: sandbox.Forbidden, Times: sandbox.Always})
	f.applyFails(k.declare("old", "bob"), "superseded")
	f.Box.Heal()
	f.Box.ResetRequests()
	superseded, current := k.live(f.Box)[0], k.live(f.Box)[1]

	config := k.declare("kept", "bob") + acctest.ImportBlock(k.address("kept"), current)
	f.applyFails(config, "stays declared", "superseded_ids")
	require.Equal(t, []any{superseded}, f.State()[k.address("old")]["superseded_ids"])
	f.convergesWithoutWrites(config + f.removedBlock("old") + k.declare("own", "ann") + acctest.ImportBlock(k.address("own"), superseded))
}

func TestAdvice_onAddingTwiceSuggestsNoImport(t *testing.T) {
	t.Parallel()
	forEachKind(t, []resourceKind{administratorKind, registrationKind}, func(f *adviceFollower, k resourceKind) {
		f.applyFails(k.declare("a", "ann")+k.declare("b", "ann"), "keep one")
		require.NotContains(f.t, f.message, "import")

		added := "a"
		if f.State()[k.address(added)] == nil {
			added = "b"
		}
		f.Box.ResetRequests()
		f.convergesWithoutWrites(k.declare(added, "ann"))
	})
}

// During an apply, Terraform does not call the provider for an unchanged resource. The error must therefore mention
// that another resource may manage the object.
func TestAdvice_onAddingWhatAnotherResourceKeeps(t *testing.T) {
	t.Parallel()
	forEachKind(t, []resourceKind{administratorKind, registrationKind}, func(f *adviceFollower, k resourceKind) {
		f.given(k.declare("kept", "ann"))
		f.applyFails(k.declare("kept", "ann")+k.withOtherSettings().declare("second", "ann"), "import nothing, and delete this one's block or key")
		f.convergesWithoutWrites(k.declare("kept", "ann"))
	})
}
