package citrixexclusive_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestExclusive_importAndDestroyRemoveNobody(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	kim, lee := addUser(w.Box, "kim"), addInvitation(w.Box, "lee")
	config := exclusive(ownerEntry, "max_removals = 1")
	w.Config(config+acctest.ImportBlock(exclusiveAddress, w.Box.CustomerID)).Run("apply").Succeeds().Warns(nextRemoves, kim.Email, lee.Email)

	w.Config(config).Run("apply").Fails("It would remove 2, and max_removals is 1", kim.Email, lee.Email)
	// Some CLIs plan an update before a destroy, and max_removals then stops it.
	if destroy := w.Run("destroy"); destroy.Failed {
		destroy.Fails("If this stops a destroy, run it with -refresh=false")
		w.Run("destroy", "-refresh=false").Succeeds()
	}
	assert.Empty(t, w.State())
	assert.Zero(t, w.Box.Writes())
}

func TestExclusive_keepsAnImportedInvitationThatIsSentAgain(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(exclusive(ownerEntry, "")).Apply()
	old := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, Pending: true, AccessType: "Custom"})

	applied := w.Config(exclusive(ownerEntry+admintest.Address+".id", "") + admintest.User(admintest.Full) + acctest.ImportBlock(admintest.Address, admintest.Email)).Apply()
	assert.NotContains(t, applied.Warnings, "They are not in allowed")
	renewed, _ := w.Box.Administrator(admintest.Email)
	assert.NotEqual(t, old.UcOid, renewed.UcOid)
	admintest.RequireOwnerAnd(t, w.Box, renewed)
}
