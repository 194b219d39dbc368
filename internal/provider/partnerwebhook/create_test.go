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
			w.Box.SetRegistration(otherRegistration())
			w.Plan().Warns("The apply will stop", otherHost+".")
		},
		"after the plan": func(w *acctest.Workspace) {
			w.Plan()
			w.Box.SetRegistration(otherRegistration())
		},
		"between the read and the write": func(w *acctest.Workspace) {
			w.Plan()
			w.Box.Inject(sandbox.Fault{On: sandbox.CreateRegistration, First: func() { w.Box.SetRegistration(otherRegistration()) }})
		},
		"while a reply is lost": func(w *acctest.Workspace) {
			w.Plan()
			w.Box.Inject(sandbox.Fault{On: sandbox.CreateRegistration, Reply: sandbox.Drop, First: func() { w.Box.SetRegistration(otherRegistration()) }})
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{}).Config(registration(managedURL, "invoice-ready", ""))
			appear(w)
			w.Run("apply", acctest.PlanFile).Fails("already has a webhook registration", otherHost+".", "overwrite_existing", "import {")
			assertRegistration(t, w.Box, otherURL, "subscription-updated")
			assert.Empty(t, w.State())

			w.Config(registration(managedURL, "invoice-ready", "overwrite_existing = true")).Apply().Warns("will be overwritten")
			assertRegistration(t, w.Box, managedURL, "invoice-ready")
			assert.Equal(t, otherRegistration().Properties, w.Box.Registration().Properties)
		})
	}
}

func TestCreate_adoptsAnIdenticalRegistration(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Box.SetRegistration(otherRegistration())
	assert.Empty(t, w.Config(registration(otherURL, "Subscription-Updated", "")).Apply().Warnings)
	assert.Zero(t, w.Box.Writes())
}

func TestCreate_refusesASecondResource(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(managedURL, "invoice-ready", "count = 2")).Run("apply").Fails("Another resource in this run")
	assert.Len(t, w.State(), 1)
}
