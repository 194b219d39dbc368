package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestPerson_anotherPersonWithTheSameEmailGetsNoAccess(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		providerType string
		leave        func(*acctest.Workspace)
	}{
		"of another provider type": {"AzureAd", func(w *acctest.Workspace) { w.Box.RemoveAdministrator(admintest.Email) }},
		"that they had given up": {"CitrixSts", func(w *acctest.Workspace) {
			admintest.ChangeEmail(w.Box, admintest.Email)
			w.Apply()
			w.Box.RemoveAdministrator(admintest.NewEmail)
		}},
		"with no private state": {"CitrixSts", func(w *acctest.Workspace) {
			w.DropPrivateState()
			w.Box.RemoveAdministrator(admintest.Email)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.Config(admintest.Identity("User", c.providerType), admintest.Full))
			c.leave(w)
			successor := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, AccessType: "Custom"})
			before := w.ReadFile(acctest.StateFile)

			w.Run("apply").Plans(admintest.Address, "create").Fails("already exists", "check who this is")
			w.WriteFile(acctest.StateFile, before)
			w.Run("destroy", "-refresh=false").Succeeds()
			assert.EqualExportedValues(t, successor, onlyAdmin(t, w.Box))
		})
	}
}

func TestPerson_withNewIDsAtTheLastAddressIsAWarning(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.User(admintest.Full))
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.UcOid, a.UserID = "OID:/citrix/new", "new" })
	w.Apply().Warns(admintest.Email+" has new IDs", "OID:/citrix/new")
	assert.Equal(t, "OID:/citrix/new", w.State()[admintest.Address]["id"])
	assert.Zero(t, w.Box.Writes())
}

func TestPerson_invisibleCharactersAreNoChangeAndAreNeverSent(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, admintest.NewIDsOnAcceptance())
	padded := func(padding string) string {
		pad := strings.NewReplacer(admintest.Email, padding+admintest.Email+padding, admintest.ExternalUserID, admintest.ExternalUserID+padding)
		return pad.Replace(admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full))
	}

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: padded(`\u200b `),
				PostApplyFunc: func() {
					assert.Equal(t, admintest.Email, onlyAdmin(t, box).Email)
					assert.Equal(t, admintest.ExternalUserID, onlyAdmin(t, box).ExternalUserID)
				},
			},
			acceptInvitation(t, box),
			{Config: padded(""), PlanOnly: true},
			{Config: padded(`\u00a0`), PlanOnly: true},
			{Config: padded(`\ufeff\t`), PlanOnly: true},
		},
	})
}

func TestPerson_whoAcceptsUnderAnotherAddressIsNamed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, admintest.NewIDsOnAcceptance()).Config(admintest.User(admintest.Full))
	w.Apply()
	require.True(t, w.Box.Accept(admintest.Email))
	admintest.ChangeEmail(w.Box, admintest.Email)
	w.Plan().Plans(admintest.Address, "create").Warns("The invitation of "+admintest.Email+" has gone", "another address")
}

func TestPerson_removedInTheConsoleIsInvitedAgainWithNoPrivateState(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.User(admintest.Full))
	w.DropPrivateState()
	w.Box.RemoveAdministrator(admintest.Email)
	w.Apply().Plans(admintest.Address, "create")
	assert.True(t, onlyAdmin(t, w.Box).Pending)
}

func TestPerson_whoLeavesAfterTheListIsReadIsGone(t *testing.T) {
	t.Parallel()
	leave := func(w *acctest.Workspace) {
		w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, First: func() { w.Box.RemoveAdministrator(admintest.Email) }})
	}
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(domainsAccess()))
	leave(w)
	w.Plan().Plans(admintest.Address, "create")

	customAdmin := sandbox.Administrator{Email: admintest.Email, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}}
	w.Box.AddAdministrator(customAdmin)
	leave(w)
	found, result := acctest.NewProtocol(t, w.Box).Query(listResourceType, "{}", true, 100)
	result.Succeeds()
	assert.Len(t, found, 1)

	w = acctest.New(t, sandbox.Behaviour{}).Config(`data "subscriptions_citrix_administrators" "all" { with_policies = true }`)
	w.Box.AddAdministrator(customAdmin)
	leave(w)
	w.Apply()
	assert.Equal(t, []any{sandbox.OwnerEmail}, w.State()["data.subscriptions_citrix_administrators.all"].Column("administrators", "email"))
}

// acceptedBesideInvitation returns a workspace whose last apply saw an active row beside the invitation in its state.
func acceptedBesideInvitation(t *testing.T) (w *acctest.Workspace, accepted sandbox.Administrator) {
	w = acctest.New(t, sandbox.Behaviour{}).Config(admintest.User(admintest.Full))
	w.Apply()
	invitation := requireUser(t, w.Box)
	accepted = w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
	w.Config(admintest.User(admintest.Full + "\nresend_expired_invitation = false")).Apply()
	w.Box.RemoveAdministrator(invitation.UcOid)
	return w, accepted
}

func TestPerson_afterAcceptanceANewHolderOfTheEmailIsNotRemoved(t *testing.T) {
	t.Parallel()
	w, accepted := acceptedBesideInvitation(t)
	w.Box.RemoveAdministrator(accepted.UcOid)
	newcomer := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email, ProviderType: "AzureAd", ExternalProviderID: "directory", ExternalUserID: "newcomer"})
	w.Destroy()
	admintest.RequireOwnerAnd(t, w.Box, newcomer)
}

func TestPerson_seenToHaveAcceptedIsFollowedToAnotherAddress(t *testing.T) {
	t.Parallel()
	w, accepted := acceptedBesideInvitation(t)
	admintest.ChangeEmail(w.Box, admintest.Email)
	assert.Empty(t, w.Apply().Warnings)
	assert.Equal(t, accepted.UcOid, w.State()[admintest.Address]["id"])
}

func TestPerson_whoseInvitationStaysListedIsAWarning(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(admintest.User(admintest.Full))
	w.Apply()
	accepted := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
	w.RequireEmptyPlan().Warns("The access of "+admintest.Email+" is not checked", accepted.UcOid)
}
