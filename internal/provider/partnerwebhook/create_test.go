package partnerwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestCreate_neverOverwritesUnasked(t *testing.T) {
	t.Parallel()
	for name, appear := range map[string]func(*acctest.Workspace){
		"before the plan": func(w *acctest.Workspace) {
			w.Box.SetRegistration(foreign())
			w.Plan().Warns("The apply will stop", theirHost+".")
		},
		"after the plan": func(w *acctest.Workspace) {
			w.Plan()
			w.Box.SetRegistration(foreign())
		},
		"between the read and the write": func(w *acctest.Workspace) {
			w.Plan()
			w.Box.Inject(sandbox.Fault{On: sandbox.CreateRegistration, First: func() { w.Box.SetRegistration(foreign()) }})
		},
		"while a reply is lost": func(w *acctest.Workspace) {
			w.Plan()
			w.Box.Inject(sandbox.Fault{On: sandbox.CreateRegistration, Reply: sandbox.Drop, First: func() { w.Box.SetRegistration(foreign()) }})
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{}).Config(registration(ours, "invoice-ready", ""))
			appear(w)
			w.Run("apply", acctest.PlanFile).Fails("already has a webhook registration", theirHost+".", "overwrite_existing", "import {")
			holds(t, w.Box, theirs, "subscription-updated")
			assert.Empty(t, w.State())

			w.Config(registration(ours, "invoice-ready", "overwrite_existing = true")).Apply().Warns("will be overwritten")
			holds(t, w.Box, ours, "invoice-ready")
			assert.Equal(t, foreign().Properties, w.Box.Registration().Properties)
		})
	}
}

func TestCreate_adoptsAnIdenticalRegistration(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.SetRegistration(foreign())
	assert.Empty(t, w.Config(registration(theirs, "Subscription-Updated", "")).Apply().Warnings)
	assert.Zero(t, w.Box.Writes())
}

func TestCreate_refusesASecondResource(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(ours, "invoice-ready", "count = 2")).Run("apply").Fails("Another resource in this run")
	assert.Len(t, w.State(), 1)
}
