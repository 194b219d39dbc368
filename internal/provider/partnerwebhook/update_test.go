package partnerwebhook_test

import (
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestUpdate_overwritesOnlyWhatItsPlanShowed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
	w.Config(registration(managedURL, "invoice-ready test-created", ""))

	for _, url := range []string{managedURL, otherURL} {
		w.Plan()
		w.Box.SetRegistration(&sandbox.Registration{URL: url, Events: []string{"subscription-updated"}})
		w.Run("apply", acctest.PlanFile).Fails("has changed since the plan", "plan again")
		assertRegistration(t, w.Box, url, "subscription-updated")
	}

	w.Run("apply").Succeeds()
	assertRegistration(t, w.Box, managedURL, "invoice-ready test-created")
}
