package acceptance

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// renamed keeps the advice on a rename with no moved block. That is an error for an administrator, and a warning for
// the other resources.
func (f *adviceFollower) renamed(config string) {
	f.t.Helper()
	if f.kind.typeName == administratorKind.typeName {
		f.applyFails(config, "stays declared")
	} else {
		f.planWarns(config, "creates it anew")
	}
}

func TestAdvice_onARename(t *testing.T) {
	t.Parallel()
	for name, names := range map[string][2]string{"a block": {"old", "new"}, "a key": {`team["old"]`, `team["new"]`}} {
		from, to := names[0], names[1]
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
				f.given(k.declare(from, "ann"))
				f.renamed(k.declare(to, "ann"))
				f.convergesWithoutWrites(k.declare(to, "ann") + f.movedBlock(from, to))
			})
		})
		t.Run(name+", imported", func(t *testing.T) {
			t.Parallel()
			forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
				f.given(k.declare(from, "ann"))
				f.applyFails(k.declare(to, "ann")+acctest.ImportBlock(k.address(to), k.live(f.Box)[0]), "stays declared", "delete the import block")
				f.convergesWithoutWrites(k.declare(to, "ann") + f.movedBlock(from, to))
			})
		})
	}
}

// An apply that fails before a create leaves an empty entry in the state at that address. The entry prevents a move to
// a whole resource block, but not a move to a for_each key.
func TestAdvice_onARenameAfterAFailedApply(t *testing.T) {
	t.Parallel()
	for to, ignored := range map[string]bool{"new": true, `new["a"]`: false} {
		t.Run(to, func(t *testing.T) {
			t.Parallel()
			forEachKind(t, everyKind, func(f *adviceFollower, k resourceKind) {
				f.given(k.declare("old", "ann"))
				f.Config(k.declare("old", "ann") + k.declare(to, "bob")).Plan()
				for _, signIn := range []sandbox.Operation{sandbox.CitrixSignIn, sandbox.EntraSignIn} {
					f.Box.Inject(sandbox.Fault{On: signIn, Reply: sandbox.Forbidden, Times: sandbox.Always})
				}
				f.Run("apply", acctest.PlanFile).Fails()
				f.Box.Heal()
				require.Regexp(f.t, `"instances": ?\[\]`, f.ReadFile(acctest.StateFile))

				config := k.declare(to, "ann")
				f.renamed(config)
				if ignored {
					f.renamed(config + f.movedBlock("old", to))
					f.Config(config)
					f.stateMv("old", to)
				} else {
					config += f.movedBlock("old", to)
				}
				f.convergesWithoutWrites(config)
			})
		})
	}
}

func TestAdvice_onARenameWhoseOldNameIsReused(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	f.given(k.declare("old", "ann"))
	ann := k.live(f.Box)[0]

	config := k.declare("old", "bob") + k.declare("new", "ann")
	f.renamed(config)
	f.Config(config + f.movedBlock("old", "new")).Run("plan").Fails("Moved object still exists")
	f.Config(config)
	f.stateMv("old", "new")
	f.converges(config)
	require.Equal(t, ann, f.State()[k.address("new")]["id"])
}

func TestAdvice_onAShiftedCount(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	team := func(words string) string {
		return fmt.Sprintf("locals { team = split(\" \", %q) }\n", words) + k.declare("team", "${local.team[count.index]}", "count = length(local.team)")
	}
	f.givenByCLI(team("ann bob cat"))
	before := f.State()

	f.renamed(team("bob cat"))
	f.Config(team("bob cat") + f.movedBlock("team[1]", "team[0]") + f.movedBlock("team[2]", "team[1]")).Run("plan").Fails()
	require.Contains(t, f.message, "first move what it holds to an unused key or index")
	f.Config(team("bob cat"))
	f.stateMv("team[0]", "team[9]")
	f.stateMv("team[1]", "team[0]")
	f.stateMv("team[2]", "team[1]")
	f.converges(team("bob cat"))
	require.ElementsMatch(t, []any{before[k.address("team[1]")]["id"], before[k.address("team[2]")]["id"]}, k.live(f.Box))
}

func TestAdvice_onARenameWithAnUnknownAddress(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	f.given(k.declare("old", "ann"))

	config := acctest.UnknownUntilApply("ann") + k.declare("new", "${terraform_data.late.output}")
	// The order matters, as Terraform refuses a -target that leaves out a move.
	f.planWarns(config, "First apply what the unknown value depends on, with -target")
	f.Run("apply", "-target=terraform_data.late").Succeeds()
	f.convergesWithoutWrites(config + f.movedBlock("old", "new"))
}
