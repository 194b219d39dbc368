package admin_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
)

const kim = "kim@example.com"

func TestPlanned_noWriteReachesARowThatThePlanDidNotSee(t *testing.T) {
	t.Parallel()
	active := sandbox.Administrator{Email: kim, AccessType: citrix.Custom}
	invited := sandbox.Administrator{Email: kim, AccessType: citrix.Custom, Pending: true}
	azure := sandbox.Administrator{Email: kim, AccessType: citrix.Custom, ProviderType: citrix.AzureAd, ExternalProviderID: "d", ExternalUserID: "k"}
	veteran := sandbox.Administrator{Email: kim, AccessType: citrix.Custom, Created: time.Now().AddDate(-1, 0, 0)}
	for name, c := range map[string]struct{ before, after sandbox.Administrator }{
		"another account has the address":            {active, active},
		"the address is invited again":               {active, invited},
		"the same account was added again":           {azure, azure},
		"the invitation was replaced":                {invited, invited},
		"an older administrator has got the address": {invited, veteran},
	} {
		box := apitest.Sandbox(t, sandbox.Behaviour{})
		box.AddAdministrator(c.before)
		plan := planned(t, box, kim)
		exclusive, err := apitest.Administrators(box).ReadForExclusive(t.Context(), emptyPlan, admin.StoredExclusive{}, nil)
		require.NoError(t, err)
		stored, _ := exclusive.Record(admin.Exclusive{Entries: []string{sandbox.OwnerEmail}})
		box.RemoveAdministrator(kim)
		box.AddAdministrator(c.after)
		want := box.Administrators()

		_, err = apitest.Administrators(box).Change(t.Context(), plan, toFull())
		assert.ErrorIs(t, err, admin.ErrPlanAgain, name)
		assert.ErrorIs(t, apitest.Administrators(box).Remove(t.Context(), plan), admin.ErrPlanAgain, name)
		removal, err := apitest.Administrators(box).RemoveStrangers(t.Context(), emptyPlan, stored, admin.Exclusive{Entries: []string{sandbox.OwnerEmail}}, admin.Exclusive{})
		require.NoError(t, err)
		assert.Len(t, removal.Later, 1, name)
		assert.EqualExportedValues(t, want, box.Administrators(), name)
	}
}

func TestPlanned_anInvitationSentSinceThePlanStopsARemoval(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddAdministrator(sandbox.Administrator{Email: kim})
	plan := planned(t, box, kim)
	box.AddAdministrator(sandbox.Administrator{Email: kim, Pending: true})

	assert.ErrorIs(t, apitest.Administrators(box).Remove(t.Context(), plan), admin.ErrPlanAgain)
	assert.Len(t, box.Administrators(), 3)
}

func TestPlanned_theAcceptanceOfAnInvitationIsFollowed(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, admintest.NewIDsOnAcceptance())
	box.AddAdministrator(sandbox.Administrator{Email: kim, AccessType: citrix.Custom, Pending: true})
	plan := planned(t, box, kim)
	require.True(t, box.Accept(kim))

	_, err := apitest.Administrators(box).Change(t.Context(), plan, toFull())
	require.NoError(t, err)
	assert.Contains(t, fullUsers(box), kim)
	require.NoError(t, apitest.Administrators(box).Remove(t.Context(), plan))
	admintest.RequireOwnerAnd(t, box)
}

func TestRemove_isDoneIfTheOnlyRowIsOneThatThisRunAdded(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	group := admin.Person{Type: citrix.Group, ProviderType: citrix.Google, ExternalProviderID: "C01", ExternalUserID: "ops"}
	old := box.AddAdministrator(sandbox.Administrator{Type: group.Type, ProviderType: group.ProviderType, ExternalProviderID: "C01", ExternalUserID: "ops"})
	deposed := planned(t, box, old.UcOid)
	box.RemoveAdministrator(old.UcOid)

	customer := newRun(box, func() {})
	_, err := customer.Add(t.Context(), admin.Declaration{Person: group, AccessType: citrix.Full})
	require.NoError(t, err)
	box.ResetRequests()
	assert.NoError(t, customer.Remove(t.Context(), deposed))
	assert.ErrorIs(t, newRun(box, func() {}).Remove(t.Context(), deposed), admin.ErrPlanAgain, "another run does not know who added it")
	assert.Zero(t, box.Writes())
}

func emptyPlan(string) admin.Planned { return admin.Planned{} }
