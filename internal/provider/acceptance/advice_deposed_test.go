package acceptance

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const deposedKey = `team["a"]`

// forgetDeposed follows the advice on a deposed object up to the step that imports. It returns the IDs to import.
func (f *adviceFollower) forgetDeposed(config string) []string {
	f.t.Helper()
	require.Contains(f.t, f.ReadFile(acctest.StateFile), `"deposed"`)
	f.Box.Heal()
	f.Box.ResetRequests()
	f.applyFails(config, "stays declared", "deposed object")
	ids := f.shownIDs(deposedKey)
	f.stateRm(deposedKey)
	return ids
}

// Terraform deposes the old object and then plans the new one again. If that plan fails, the state has only the
// deposed object.
func TestAdvice_onADeposedObjectAlone(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	config := k.declare(deposedKey, "ann", createBeforeDestroy)
	f.givenByCLI(config)
	f.Config(k.declare(deposedKey, "bob", createBeforeDestroy)).Plan()
	f.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Reply: sandbox.Forbidden, Times: sandbox.Always})
	f.Run("apply", acctest.PlanFile).Fails()

	require.Equal(t, k.live(f.Box), f.forgetDeposed(config))
	f.convergesWithoutWrites(config + f.importBlock(deposedKey))
}

func TestAdvice_onDeposedObjectsBesideANewInvitation(t *testing.T) {
	t.Parallel()
	k := administratorKind
	interrupt := func(f *adviceFollower) { f.Interrupt(k.create, nil, "apply") }
	fail := func(f *adviceFollower) {
		f.Box.Inject(sandbox.Fault{On: k.delete, Reply: sandbox.Forbidden, Times: sandbox.Always})
		f.Run("apply").Fails("Cannot remove")
	}
	for name, c := range map[string]struct {
		stop     func(*adviceFollower)
		invitees []string
	}{
		"interrupted":  {interrupt, []string{"bob"}},
		"failed":       {fail, []string{"bob"}},
		"failed twice": {fail, []string{"bob", "cat"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newAdviceFollower(t, k)
			config := k.declare(deposedKey, "ann", createBeforeDestroy)
			f.givenByCLI(config)
			for _, word := range c.invitees {
				f.Config(k.declare(deposedKey, word, createBeforeDestroy))
				c.stop(f)
			}

			noted := f.forgetDeposed(config)
			config += f.importBlock(deposedKey)
			for _, row := range f.Box.Administrators() {
				if word, _, _ := strings.Cut(row.Email, "@"); word != "ann" && slices.Contains(noted, row.UcOid) {
					config += k.declare(word, word) + acctest.ImportBlock(k.address(word), row.UcOid)
				}
			}
			f.convergesWithoutWrites(config)
			require.Len(t, f.State(), 1+len(c.invitees))
		})
	}
}

func TestAdvice_onADeposedWebhookThatAnotherResourceImports(t *testing.T) {
	k := webhookKind
	f := newAdviceFollower(t, k)
	f.givenByCLI(k.declare(deposedKey, "ann", createBeforeDestroy))
	config := k.declare(deposedKey, "bob", createBeforeDestroy)
	f.Config(config).Interrupt(k.create, nil, "apply", "-replace="+k.address(deposedKey))
	deposed := k.live(f.Box)[0]

	config += k.declare("other", "ann")
	noted := f.forgetDeposed(config + acctest.ImportBlock(k.address("other"), deposed))
	current := slices.DeleteFunc(noted, func(id string) bool { return id == deposed })
	require.Len(t, current, 1)
	f.convergesWithoutWrites(config + f.importBlock("other") + acctest.ImportBlock(k.address(deposedKey), current[0]))
}

func TestAdvice_onADeposedRegistration(t *testing.T) {
	k := registrationKind
	f := newAdviceFollower(t, k)
	f.givenByCLI(k.declare(deposedKey, "ann", createBeforeDestroy))
	config := k.withOtherSettings().declare(deposedKey, "ann", createBeforeDestroy, "overwrite_existing = true")
	f.Config(config).Interrupt(sandbox.UpdateRegistration, nil, "apply", "-replace="+k.address(deposedKey))

	require.Equal(t, k.live(f.Box), f.forgetDeposed(config))
	f.convergesWithoutWrites(config + f.importBlock(deposedKey))
}
