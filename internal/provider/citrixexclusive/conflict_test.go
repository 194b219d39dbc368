package citrixexclusive_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestExclusive_refusesAConflictWithAnotherResource(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	config := exclusive(ownerEntry, "")
	w.Config(config + admintest.Named("second", config)).Run("apply").Succeeds()
	w.Run("plan").Fails("can have only one")
	w.Config(config + admintest.User(admintest.Full)).Run("apply").Succeeds()
	w.Run("apply").Fails("A resource manages "+admintest.Email, "Add that resource's id to allowed")
	assert.Len(t, w.Box.Administrators(), 2)
}

func TestExclusive_aSecondOneIsRefused(t *testing.T) {
	withEitherCaller(t, func(t *testing.T, w *acctest.Workspace) {
		w.WithoutCLI().Config(exclusive(callerEntries(w), "")).Apply()
		kim := addUser(w.Box, "kim")
		w.Config(exclusive(callerEntries(w), "") + admintest.Named("second", exclusive(callerEntries(w)+`"kim@example.com"`, ""))).Run("apply").Fails("can have only one")
		admintest.RequireOwnerAnd(t, w.Box, kim)
	})
}
