package partnerwebhook_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestDestroy_neverSilencesAnothersRegistration(t *testing.T) {
	t.Parallel()
	for _, beforePlan := range []bool{true, false} {
		w := acctest.New(t, sandbox.Behaviour{})
		w.Config(registration(ours, "invoice-ready", "")).Run("apply").Succeeds()
		if beforePlan {
			w.Box.SetRegistration(foreign())
			w.Run("apply", "-refresh-only").Succeeds()
		}
		w.Plan("-destroy")
		w.Box.SetRegistration(foreign())
		w.Run("apply", acctest.PlanFile).Succeeds().Warns("left as it is", theirHost+".")
		holds(t, w.Box, theirs, "subscription-updated")
		assert.Empty(t, w.State())
	}
}

func TestDestroy_silencesWhatWasImported(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.SetRegistration(foreign())
	importing := func(id string) string {
		return registration(theirs, "subscription-updated", "") + acctest.ImportBlock(address, id)
	}
	w.Config(importing("another")).Run("plan").Fails("must be the tenant ID", sandbox.TenantID)
	assert.Empty(t, w.Config(importing(strings.ToUpper(sandbox.TenantID))).Apply().Actions)
	w.Destroy().Warns("remains, silenced")
	holds(t, w.Box, theirs, "test-created")
	assert.Equal(t, foreign().Properties, w.Box.Registration().Properties)
}

func TestDestroy_neverSilencesWhatAnotherResourceKeeps(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(ours, "invoice-ready", "")).Run("apply").Succeeds()
	renamed := strings.Replace(registration(ours, "invoice-ready", "")+acctest.ImportBlock(address, sandbox.TenantID), "test", "renamed", 2)
	w.Config(renamed).Run("apply").Fails("stays declared", "removed {")

	w.Config(renamed + "removed {\n from = " + address + "\n lifecycle { destroy = false }\n}").Run("apply").Succeeds()
	holds(t, w.Box, ours, "invoice-ready")
	assert.Len(t, w.State(), 1)
}
