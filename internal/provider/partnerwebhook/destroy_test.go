package partnerwebhook_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDestroy_neverSilencesAnotherRegistration(t *testing.T) {
	t.Parallel()
	for _, beforePlan := range []bool{true, false} {
		w := acctest.New(t, sandbox.Behaviour{})
		w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
		if beforePlan {
			w.Box.SetRegistration(otherRegistration())
			w.Run("apply", "-refresh-only").Succeeds()
		}
		w.Plan("-destroy")
		w.Box.SetRegistration(otherRegistration())
		w.Run("apply", acctest.PlanFile).Succeeds().Warns("left as it is", otherHost+".")
		assertRegistration(t, w.Box, otherURL, "subscription-updated")
		assert.Empty(t, w.State())
	}
}

func TestDestroy_silencesWhatWasImported(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.SetRegistration(otherRegistration())
	w.Config(registration(otherURL, "subscription-updated", "") + acctest.ImportBlock(address, strings.ToUpper(sandbox.TenantID)))
	assert.Empty(t, w.Apply().Actions)
	w.Destroy().Warns("remains, silenced")
	assertRegistration(t, w.Box, otherURL, "test-created")
	assert.Equal(t, otherRegistration().Properties, w.Box.Registration().Properties)
}

func TestDestroy_neverSilencesWhatAnotherResourceKeeps(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
	renamed := strings.Replace(registration(managedURL, "invoice-ready", "")+acctest.ImportBlock(address, sandbox.TenantID), "test", "renamed", 2)
	w.Config(renamed).Run("apply").Fails("stays declared", "removed {")

	w.Config(renamed + "removed {\n from = " + address + "\n lifecycle { destroy = false }\n}").Run("apply").Succeeds()
	assertRegistration(t, w.Box, managedURL, "invoice-ready")
	assert.Len(t, w.State(), 1)
}
