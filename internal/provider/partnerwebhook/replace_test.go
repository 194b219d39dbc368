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
	w.Config(registration(managedURL, "invoice-ready", "")).Run("apply").Succeeds()
	w.Apply("-replace="+address).Plans(address, "replace")
	assertRegistration(t, w.Box, managedURL, "invoice-ready")

	w.Box.ResetRequests()
	w.Config(registration(managedURL, "invoice-ready", "lifecycle { create_before_destroy = true }")).Apply("-replace=" + address)
	assertRegistration(t, w.Box, managedURL, "invoice-ready")
	assert.Zero(t, w.Box.Writes())

	// After a rename with no moved block, Terraform may run the create and the destroy in either order.
	w.Config(strings.Replace(registration(managedURL, "invoice-ready", ""), `"test"`, `"renamed"`, 1)).Apply()
	assertRegistration(t, w.Box, managedURL, "invoice-ready")
}

func TestRegistration_taintedIsReplacedWithItsNewURL(t *testing.T) {
	t.Parallel()
	// With create_before_destroy, the create cannot know that the existing registration belongs to the tainted
	// resource.
	const createFirst = "overwrite_existing = true\nlifecycle { create_before_destroy = true }\n"
	for name, lifecycle := range map[string]string{"destroy first": "", "create first": createFirst} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, sandbox.Behaviour{})

			w.Config(registration(managedURL+"-typo", "invoice-ready", lifecycle+`provisioner "local-exec" { command = "exit 1" }`)).
				Run("apply").Fails("local-exec provisioner error")
			w.Config(registration(managedURL, "invoice-ready", lifecycle)).Apply().Plans(address, "replace")
			assert.Empty(t, w.Plan("-refresh=false").Actions)
			assertRegistration(t, w.Box, managedURL, "invoice-ready")
			w.Destroy()
		})
	}
}
