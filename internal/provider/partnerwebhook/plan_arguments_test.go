package partnerwebhook_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRegistration_spellingWritesNothing(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(ours, "invoice-ready test-created", "")).Apply()
	w.Box.ResetRequests()

	w.Config(registration(ours, "Test-Created INVOICE-READY invoice-ready", "")).Settled()
	w.Config(registration(ours, "Test-Created invoice-ready", "on_destroy = \"keep\"\noverwrite_existing = true")).Apply().Plans(address, "update")
	w.Destroy()
	assert.Zero(t, w.Box.Writes())
}

func TestRegistration_invalidArgumentsAreNamed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(`resource "subscriptions_partner_center_webhook" "test" {
		url        = "/hook"
		events     = []
		on_destroy = "silent"
	}`).Run("plan").Fails("Invalid url", "events", "at least 1", "Invalid on_destroy", `Did you mean "silence"?`)
}

func TestEvents_aTypoShowsAtPlanAndANewOneWorks(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(ours, "invoice-redy invoice-overdue", "")).Run("plan").Fails(`no event "invoice-redy". Did you mean "invoice-ready"?`, `no event "invoice-overdue"`)
	w.Box.AddEvent("invoice-overdue")
	w.Config(registration(ours, "invoice-overdue", "")).Apply()
	holds(t, w.Box, ours, "invoice-overdue")
}
