package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestAdministrator_anAzureIDReplacesNobodyUnlessItIsAnother(t *testing.T) {
	t.Parallel()
	groupAt := func(id string) string {
		return strings.Replace(admintest.Group(admintest.Full), admintest.ExternalUserID, id, 1)
	}
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	assert.Empty(t, w.Config(groupAt("{"+admintest.ExternalUserID+"}")).Run("apply").Succeeds().Warnings)
	assert.Equal(t, admintest.ExternalUserID, onlyAdmin(t, w.Box).ExternalUserID)

	w.Config(groupAt("/groups/" + admintest.ExternalUserID)).RequireEmptyPlan()
	w.Config(groupAt("Help desk")).Run("plan").Fails("cannot be right, and would replace", "is no GUID")
}

func TestAdministrator_anAddressThatLostALetterReplacesNobody(t *testing.T) {
	t.Parallel()
	userAt := func(email string) string {
		return strings.Replace(admintest.User(admintest.Full), admintest.Email, email, 1)
	}
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(userAt("zo?@example.com")).Run("plan").Succeeds().Warns("The email of zo?@example.com cannot be right")
	w.Config(userAt("zoë@example.com")).Run("apply").Succeeds()

	w.Config(userAt("zo?@example.com")).Run("plan").Fails("would replace zoë@example.com", "lost a letter")
	w.Config(admintest.Named("under_another_key", userAt("zo?@example.com"))).Run("plan").Fails("One resource removes zoë@example.com")
}

func TestAdministrator_aSavedPlanGivesNothingToTheNextHolderOfAnAddress(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(domainsAccess()))
	w.Config(admintest.User(admintest.Full)).Plan()
	w.Box.RemoveAdministrator(admintest.Email)
	next := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, AccessType: "Custom"})

	w.Run("apply", acctest.PlanFile).Fails(next.UcOid, "plan again")
	assert.EqualExportedValues(t, next, requireUser(t, w.Box))
}
