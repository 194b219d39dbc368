package partnerwebhook_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestReplacement_leavesTheRegistrationSending(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(registration(ours, "invoice-ready", "")).Run("apply").Succeeds()
	w.Apply("-replace="+address).Plans(address, "replace")
	holds(t, w.Box, ours, "invoice-ready")

	w.Box.ResetRequests()
	w.Config(registration(ours, "invoice-ready", "lifecycle { create_before_destroy = true }")).Apply("-replace=" + address)
	holds(t, w.Box, ours, "invoice-ready")
	assert.Zero(t, w.Box.Writes())

	// A new name, with no moved block: its create and the old one's destroy come in any order.
	w.Config(strings.Replace(registration(ours, "invoice-ready", ""), `"test"`, `"renamed"`, 1)).Apply()
	holds(t, w.Box, ours, "invoice-ready")
}

func TestRegistration_taintedIsReplacedWithItsNewURL(t *testing.T) {
	t.Parallel()
	// A create that comes first cannot know that the registration it finds is the tainted resource's.
	const createFirst = "overwrite_existing = true\nlifecycle { create_before_destroy = true }\n"
	for name, lifecycle := range map[string]string{"destroy first": "", "create first": createFirst} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})
			w.Config(registration(ours+"-typo", "invoice-ready", lifecycle+`provisioner "local-exec" { command = "exit 1" }`)).Run("apply").Fails("local-exec")
			w.Config(registration(ours, "invoice-ready", lifecycle)).Apply().Plans(address, "replace")
			holds(t, w.Box, ours, "invoice-ready")
		})
	}
}
