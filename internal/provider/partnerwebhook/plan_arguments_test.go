package partnerwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRegistration_invalidArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	acctest.NewDirect(t, sandbox.Behaviour{}).Config(`resource "subscriptions_partner_center_webhook" "test" {
		url        = "/hook"
		events     = []
		on_destroy = "silent"
	}`).Run("plan").Fails("Invalid url", "Attribute events", "at least 1", "Invalid on_destroy", `Did you mean "silence"?`)
}

func TestEvents_aTypoShowsAtPlanAndANewOneWorks(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(registration(managedURL, "invoice-redy invoice-overdue", "")).Run("plan").
		Fails(`no event "invoice-redy". Did you mean "invoice-ready"?`, `no event "invoice-overdue"`)

	w.Box.AddEvent("invoice-overdue")
	w.Config(registration(managedURL, "invoice-overdue", "")).Apply().Plans(address, "create")
	assert.Empty(t, w.Plan("-refresh=false").Actions)
	assert.Equal(t, []any{"invoice-overdue"}, w.State()[address]["events"])
	assertRegistration(t, w.Box, managedURL, "invoice-overdue")
	w.Destroy()
}
