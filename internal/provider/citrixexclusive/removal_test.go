package citrixexclusive_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestExclusive_removesOnlyWhomAPlanNamed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{PageSize: 2, Assumptions: sandbox.Assumptions{AcceptanceChangesUcOid: true}})
	byAddress, byID, dropped := addUser(w.Box, "ann"), addUser(w.Box, "bob"), addUser(w.Box, "dropped")
	plain, team, invited := addUser(w.Box, "plain"), addGroup(w.Box), addInvitation(w.Box, "invited")
	accepts, renamed, redeemed, leaves := addInvitation(w.Box, "accepts"), addUser(w.Box, "renamed"), addUser(w.Box, "redeemed"), addUser(w.Box, "leaves")
	allowed := ownerEntry + fmt.Sprintf(`" ANN@example.com", %q, "future@example.com", "", null, `, byID.UserID)

	w.Config(exclusive(allowed+fmt.Sprintf("%q", dropped.UcOid), "")).Run("apply").Succeeds().Warns(nextRemoves, plain.Email)
	assert.Zero(t, w.Box.Writes(), "a create removes nobody")
	assert.Equal(t, map[string]any{
		plain.UcOid: plain.Email, team.UcOid: "Helpdesk (group)", invited.UcOid: "invited@example.com (invitation)",
		accepts.UcOid: "accepts@example.com (invitation)", renamed.UcOid: renamed.Email, redeemed.UcOid: redeemed.Email, leaves.UcOid: leaves.Email,
	}, w.State()[exclusiveAddress]["others"])

	plan := w.Config(exclusive(allowed, "")).Plan().Plans(exclusiveAddress, "update").
		Warns(planRemoves, plain.UcOid, team.UcOid, invited.UcOid, accepts.UcOid, renamed.UcOid, redeemed.UcOid, leaves.UcOid)
	removes, later, _ := strings.Cut(plan.Warnings, laterRemoves)
	assert.NotContains(t, removes, dropped.Email)
	assert.Contains(t, later, dropped.Email)

	require.True(t, w.Box.Accept(accepts.Email))
	w.Box.RemoveAdministrator(leaves.Email)
	for from, to := range map[string]string{renamed.Email: "other@example.com", redeemed.Email: "future@example.com", byAddress.Email: "anne@example.com"} {
		w.Box.EditAdministrator(from, func(a *sandbox.Administrator) { a.Email = to })
	}
	newcomer, successor, returned := addUser(w.Box, "newcomer"), addUser(w.Box, "renamed"), addUser(w.Box, "leaves")
	w.Run("apply", acctest.PlanFile).Succeeds().Warns(nextRemoves, newcomer.UcOid, successor.UcOid, returned.UcOid, dropped.UcOid, byAddress.UcOid)
	admintest.RequireOwnerAnd(t, w.Box, byAddress, byID, dropped, redeemed, newcomer, successor, returned)

	assert.Empty(t, w.Run("apply", "-refresh=false").Succeeds().Actions, "no refresh has found them")
	w.Apply().Warns(planRemoves, dropped.Email)
	admintest.RequireOwnerAnd(t, w.Box, byID, redeemed)
}

func TestExclusive_withdrawingAnInvitationKeepsOthersWithItsEmail(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	google := func(name string) sandbox.Administrator {
		return w.Box.AddAdministrator(sandbox.Administrator{
			Email: name + "@example.com", Pending: true, ProviderType: "Google", ExternalProviderID: "directory", ExternalUserID: name,
		})
	}
	kim, leftover := addUser(w.Box, "kim"), addInvitation(w.Box, "kim")
	lee, sameEmail, first := addInvitation(w.Box, "lee"), google("lee"), google("max")
	w.Config(exclusive(ownerEntry+fmt.Sprintf("%q, %q", kim.UcOid, lee.UcOid), "")).Run("apply").Succeeds().
		Warns(sameEmail.UcOid + ": withdrawing it might withdraw an allowed invitation")
	w.Plan().Warns(leftover.UcOid, first.UcOid)

	second := addInvitation(w.Box, "max")
	// An empty reply does not confirm that an invitation was withdrawn, so the provider checks whether someone has
	// accepted it.
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, AfterActing: true, Reply: sandbox.Answer(http.StatusOK, "")})
	w.Run("apply", acctest.PlanFile).Succeeds().Warns(nextRemoves, second.UcOid)
	admintest.RequireOwnerAnd(t, w.Box, kim, lee, sameEmail, first, second)
}

func TestExclusive_keepsAdministratorsAllowedByAnUnknownValue(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	kim, lee, unlisted := addUser(w.Box, "kim"), addUser(w.Box, "lee"), addUser(w.Box, "stranger")
	w.Config(exclusive(ownerEntry+`"lee@example.com"`, "")).Run("apply").Succeeds()

	late := exclusive("terraform_data.late.output", "")
	w.Config(acctest.UnknownUntilApply("") + late).Run("apply").Fails("Nobody is allowed")
	assert.Zero(t, w.Box.Writes())

	w.Config(acctest.UnknownUntilApply(kim.UcOid)+late).Run("apply").Succeeds().Warns("not known until apply", kim.Email, unlisted.Email, nextRemoves)
	admintest.RequireOwnerAnd(t, w.Box, kim, lee)
}

func TestExclusive_othersIsAccurateAfterAFailure(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{PageSize: 2})
	refused, removed := addUser(w.Box, "ann"), addUser(w.Box, "bob")
	w.Config(exclusive(ownerEntry, "")).Run("apply").Succeeds()
	before := w.State()

	// The first page of the list succeeds, and the second fails.
	for _, args := range [][]string{nil, {"-refresh=false"}} {
		w.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Skip: 1, Times: sandbox.Always, Reply: sandbox.Forbidden})
		w.Run("apply", args...).Fails("Cannot list the administrators", "403")
		w.Box.Heal()
		assert.Equal(t, before, w.State())
		admintest.RequireOwnerAnd(t, w.Box, refused, removed)
	}

	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, Reply: sandbox.Forbidden})
	w.Run("apply").Fails("Cannot remove ann@example.com", "403")
	assert.Equal(t, map[string]any{refused.UcOid: refused.Email}, w.State()[exclusiveAddress]["others"])
	admintest.RequireOwnerAnd(t, w.Box, refused)

	// A list that omits an administrator does not prove that they were removed.
	w.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: 2, Reply: sandbox.Answer(http.StatusOK,
		`{"items":[{"ucOid":"OID:/sp/1","type":"ServicePrincipal"}]}`)})
	w.Run("apply", "-refresh=false").Succeeds().Warns(planRemoves, refused.Email)
	admintest.RequireOwnerAnd(t, w.Box)
}

func TestExclusive_neverRemovesWhoMayBeTheCaller(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}})
	kim, team := addUser(w.Box, "kim"), addGroup(w.Box)
	w.Box.AddAdministrator(sandbox.Administrator{Email: "reader@example.com", AccessType: "Custom"})
	w.Config(exclusive(`"nobody@example.com"`, "")).Run("apply").Succeeds().
		Warns("will not be removed", "the provider's credentials are theirs", "OID:/okta/1: the provider cannot manage their kind")
	assert.Len(t, w.State()[exclusiveAddress]["others"], 3)

	// The apply identifies the caller from its own token, not from the plan's.
	w.Plan().Warns(planRemoves, kim.Email, team.UcOid)
	w.Box.Set(func(b *sandbox.Behaviour) { b.TokenNamesNobody = true })
	w.Run("apply", acctest.PlanFile).Succeeds().Warns("token names nobody", "through this group")
	admintest.RequireOwnerAnd(t, w.Box, kim, team)
}

func TestExclusive_aReplacementRemovesNobody(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	kim := addUser(w.Box, "kim")
	w.Config(exclusive(ownerEntry, "")).Run("apply").Succeeds()

	w.Run("apply", "-replace="+exclusiveAddress).Succeeds().Plans(exclusiveAddress, "replace").Warns(nextRemoves, kim.Email)
	admintest.RequireOwnerAnd(t, w.Box, kim)
	w.Apply().Warns(planRemoves, kim.Email)
	admintest.RequireOwnerAnd(t, w.Box)
}

func TestExclusive_keepsTheLastWithFullAccess(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	kim := addUser(w.Box, "kim")
	w.Config(exclusive(`"ownr@example.com"`, "")).Run("apply").Succeeds()
	w.Run("apply").Fails("the last administrator with Full access", `Did you mean "`+sandbox.OwnerEmail)
	admintest.RequireOwnerAnd(t, w.Box, kim)

	// The only allowed administrator is removed between the plan and the apply.
	w.Config(exclusive(`"kim@example.com"`, "")).Plan()
	w.Box.RemoveAdministrator(kim.Email)
	w.Run("apply", acctest.PlanFile).Fails("the last active user or group with Full access")
	admintest.RequireOwnerAnd(t, w.Box)
}
