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
	byAddress, byID, dropped := join(w.Box, "ann"), join(w.Box, "bob"), join(w.Box, "dropped")
	plain, team, invited := join(w.Box, "plain"), joinGroup(w.Box), invite(w.Box, "invited")
	accepts, renamed, redeemed, leaves := invite(w.Box, "accepts"), join(w.Box, "renamed"), join(w.Box, "redeemed"), join(w.Box, "leaves")
	allowed := owner + fmt.Sprintf(`" ANN@example.com", %q, "future@example.com", "", null, `, byID.UserID)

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
	newcomer, heir, returned := join(w.Box, "newcomer"), join(w.Box, "renamed"), join(w.Box, "leaves")
	w.Run("apply", acctest.PlanFile).Succeeds().Warns(nextRemoves, newcomer.UcOid, heir.UcOid, returned.UcOid, dropped.UcOid, byAddress.UcOid)
	admintest.RequireOwnerAnd(t, w.Box, byAddress, byID, dropped, redeemed, newcomer, heir, returned)

	assert.Empty(t, w.Run("apply", "-refresh=false").Succeeds().Actions, "no refresh has found them")
	w.Apply().Warns(planRemoves, dropped.Email)
	admintest.RequireOwnerAnd(t, w.Box, byID, redeemed)
}

func TestExclusive_anInvitationTakesNoOtherRowOfItsAddress(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	google := func(name string) sandbox.Administrator {
		return w.Box.AddAdministrator(sandbox.Administrator{
			Email: name + "@example.com", Pending: true, ProviderType: "Google", ExternalProviderID: "directory", ExternalUserID: name,
		})
	}
	kim, lingering := join(w.Box, "kim"), invite(w.Box, "kim")
	lee, twin, first := invite(w.Box, "lee"), google("lee"), google("max")
	w.Config(exclusive(owner+fmt.Sprintf("%q, %q", kim.UcOid, lee.UcOid), "")).Run("apply").Succeeds().
		Warns(twin.UcOid + ": withdrawing it might withdraw an allowed invitation")
	w.Plan().Warns(lingering.UcOid, first.UcOid)

	second := invite(w.Box, "max")
	// With no body, the reply does not say that there was an invitation, so the provider looks for who has accepted it.
	w.Box.Inject(sandbox.Fault{On: sandbox.DeleteInvitation, AfterActing: true, Reply: sandbox.Answer(http.StatusOK, "")})
	w.Run("apply", acctest.PlanFile).Succeeds().Warns(nextRemoves, second.UcOid)
	admintest.RequireOwnerAnd(t, w.Box, kim, lee, twin, first, second)
}

func TestExclusive_sparesWhomAllowedTurnsOutToHold(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	kim, lee, stranger := join(w.Box, "kim"), join(w.Box, "lee"), join(w.Box, "stranger")
	w.Config(exclusive(owner+`"lee@example.com"`, "")).Run("apply").Succeeds()

	late := exclusive("terraform_data.late.output", "")
	w.Config(acctest.Late("") + late).Run("apply").Fails("Nobody is allowed")
	assert.Zero(t, w.Box.Writes())

	w.Config(acctest.Late(kim.UcOid)+late).Run("apply").Succeeds().Warns("not known until apply", kim.Email, stranger.Email, nextRemoves)
	admintest.RequireOwnerAnd(t, w.Box, kim, lee)
}

func TestExclusive_failuresLeaveTheTruthInOthers(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{PageSize: 2})
	refused, removed := join(w.Box, "ann"), join(w.Box, "bob")
	w.Config(exclusive(owner, "")).Run("apply").Succeeds()
	before := w.State()

	// The first page comes, and the second does not.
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

	// A list that skips someone is no proof that they have gone.
	w.Box.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Times: 2, Reply: sandbox.Answer(http.StatusOK,
		`{"items":[{"ucOid":"OID:/sp/1","type":"ServicePrincipal"}]}`)})
	w.Run("apply", "-refresh=false").Succeeds().Warns(planRemoves, refused.Email)
	admintest.RequireOwnerAnd(t, w.Box)
}

func TestExclusive_neverRemovesWhoMayBeTheCaller(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{UnfamiliarRows: true}})
	kim, team := join(w.Box, "kim"), joinGroup(w.Box)
	w.Box.AddAdministrator(sandbox.Administrator{Email: "reader@example.com", AccessType: "Custom"})
	w.Config(exclusive(`"nobody@example.com"`, "")).Run("apply").Succeeds().
		Warns("will not be removed", "the provider's credentials are theirs", "OID:/okta/1: the provider cannot manage their kind")
	assert.Len(t, w.State()[exclusiveAddress]["others"], 3)

	// The apply goes by its own credentials, not by those of the plan.
	w.Plan().Warns(planRemoves, kim.Email, team.UcOid)
	w.Box.Set(func(b *sandbox.Behaviour) { b.TokenNamesNobody = true })
	w.Run("apply", acctest.PlanFile).Succeeds().Warns("token names nobody", "through this group")
	admintest.RequireOwnerAnd(t, w.Box, kim, team)
}

func TestExclusive_aReplacementRemovesNobody(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	kim := join(w.Box, "kim")
	w.Config(exclusive(owner, "")).Run("apply").Succeeds()

	w.Run("apply", "-replace="+exclusiveAddress).Succeeds().Plans(exclusiveAddress, "replace").Warns(nextRemoves, kim.Email)
	admintest.RequireOwnerAnd(t, w.Box, kim)
	w.Apply().Warns(planRemoves, kim.Email)
	admintest.RequireOwnerAnd(t, w.Box)
}

func TestExclusive_keepsTheLastWithFullAccess(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{CallerIsServicePrincipal: true})
	kim := join(w.Box, "kim")
	w.Config(exclusive(`"ownr@example.com"`, "")).Run("apply").Succeeds()
	w.Run("apply").Fails("the last administrator with Full access", `Did you mean "`+sandbox.OwnerEmail)
	admintest.RequireOwnerAnd(t, w.Box, kim)

	// The one who was to stay leaves between the plan and the apply.
	w.Config(exclusive(`"kim@example.com"`, "")).Plan()
	w.Box.RemoveAdministrator(kim.Email)
	w.Run("apply", acctest.PlanFile).Fails("the last active person or group with Full access")
	admintest.RequireOwnerAnd(t, w.Box)
}
