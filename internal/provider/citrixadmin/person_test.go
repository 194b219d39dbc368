package citrixadmin_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const newAddress = "renamed@example.com"

func newIDsOnAcceptance() sandbox.Behaviour {
	return sandbox.Behaviour{Assumptions: sandbox.Assumptions{AcceptanceChangesUcOid: true}}
}

func changeAddress(w *acctest.Workspace, from string) {
	w.Box.EditAdministrator(from, func(a *sandbox.Administrator) { a.Email = newAddress })
}

func dropPrivateState(w *acctest.Workspace) {
	w.WriteFile(acctest.StateFile, regexp.MustCompile(`,\s*"private": ?"[^"]*"`).ReplaceAllString(w.ReadFile(acctest.StateFile), ""))
}

func TestPerson_anHeirToTheAddressGetsNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		providerType string
		leave        func(*acctest.Workspace)
	}{
		"of another provider type": {"AzureAd", func(w *acctest.Workspace) { w.Box.RemoveAdministrator(email) }},
		"that they had given up": {"CitrixSts", func(w *acctest.Workspace) {
			changeAddress(w, email)
			w.Apply()
			w.Box.RemoveAdministrator(newAddress)
		}},
		"with no private state": {"CitrixSts", func(w *acctest.Workspace) {
			dropPrivateState(w)
			w.Box.RemoveAdministrator(email)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := active(t, newIDsOnAcceptance(), administrator(who("User", c.providerType), full))
			c.leave(w)
			heir := w.Box.AddAdministrator(sandbox.Administrator{Email: email, AccessType: "Custom"})
			before := w.ReadFile(acctest.StateFile)

			w.Run("apply").Plans(address, "create").Fails("already exists", "check who this is")
			w.WriteFile(acctest.StateFile, before)
			w.Run("destroy", "-refresh=false").Succeeds()
			assert.EqualExportedValues(t, heir, row(t, w.Box))
		})
	}
}

func TestPerson_withNewIDsAtTheLastAddressIsAWarning(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full))
	w.Box.EditAdministrator(email, func(a *sandbox.Administrator) { a.UcOid, a.UserID = "OID:/citrix/new", "new" })
	w.Apply().Warns(email+" has new IDs", "OID:/citrix/new")
	assert.Equal(t, "OID:/citrix/new", w.State()[address]["id"])
	assert.Zero(t, w.Box.Writes())
}

func TestPerson_invisibleCharactersAreNoChangeAndAreNeverSent(t *testing.T) {
	t.Parallel()
	padded := func(padding string) string {
		return strings.NewReplacer(email, padding+email+padding, account, account+padding).Replace(administrator(who("User", "AzureAd"), full))
	}
	w := active(t, newIDsOnAcceptance(), padded(`\u200b `))
	assert.Equal(t, [2]string{email, account}, [2]string{row(t, w.Box).Email, row(t, w.Box).ExternalUserID})
	for _, padding := range []string{"", `\u00a0`, `\ufeff\t`} {
		w.Config(padded(padding)).Settled()
	}
}

func TestPerson_destroyWithdrawsALingeringInvitation(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full))
	w.Box.AddAdministrator(sandbox.Administrator{Email: email, Pending: true})
	w.Box.AddAdministrator(sandbox.Administrator{Email: email, Pending: true, Expired: true})
	w.Settled()
	w.Destroy()
	remain(t, w)
}

func TestPerson_whoAcceptsUnderAnotherAddressIsNamed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, newIDsOnAcceptance()).Config(user(full))
	w.Apply()
	require.True(t, w.Box.Accept(email))
	changeAddress(w, email)
	w.Plan().Plans(address, "create").Warns("The invitation of "+email+" has gone", "another address")
}

func TestPerson_removedInTheConsoleIsInvitedAgainWithNoPrivateState(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full))
	dropPrivateState(w)
	w.Box.RemoveAdministrator(email)
	w.Apply().Plans(address, "create")
	assert.True(t, row(t, w.Box).Pending)
}

func TestPerson_whoLeavesAfterTheListIsReadIsGone(t *testing.T) {
	t.Parallel()
	leave := func(w *acctest.Workspace) {
		w.Box.Inject(sandbox.Fault{On: sandbox.ReadAccess, First: func() { w.Box.RemoveAdministrator(email) }})
	}
	w := active(t, sandbox.Behaviour{}, user(domains()))
	leave(w)
	w.Plan().Plans(address, "create")

	custom := sandbox.Administrator{Email: email, AccessType: "Custom", Grants: sandbox.Grants{"domains": nil}}
	w.Box.AddAdministrator(custom)
	leave(w)
	found, result := acctest.NewProtocol(t, w.Box).Query(listed, "{}", true, 100)
	result.Succeeds()
	assert.Len(t, found, 1)

	w = acctest.New(t, sandbox.Behaviour{}).Config(`data "subscriptions_citrix_administrators" "all" { with_policies = true }`)
	w.Box.AddAdministrator(custom)
	leave(w)
	w.Apply()
	assert.Equal(t, []any{sandbox.OwnerEmail}, w.State()["data.subscriptions_citrix_administrators.all"].Column("administrators", "email"))
}

// acceptedBesideInvitation returns a workspace whose last apply saw an active row beside the invitation in its state.
func acceptedBesideInvitation(t *testing.T) (w *acctest.Workspace, accepted sandbox.Administrator) {
	w = acctest.New(t, sandbox.Behaviour{}).Config(user(full))
	w.Apply()
	invitation := person(t, w)
	accepted = w.Box.AddAdministrator(sandbox.Administrator{Email: email})
	w.Config(user(full + "\nresend_expired_invitation = false")).Apply()
	w.Box.RemoveAdministrator(invitation.UcOid)
	return w, accepted
}

func TestPerson_seenToHaveAcceptedIsNotWhoeverGetsTheAddress(t *testing.T) {
	t.Parallel()
	w, accepted := acceptedBesideInvitation(t)
	w.Box.RemoveAdministrator(accepted.UcOid)
	newcomer := w.Box.AddAdministrator(sandbox.Administrator{Email: email, ProviderType: "AzureAd", ExternalProviderID: "directory", ExternalUserID: "newcomer"})
	w.Destroy()
	remain(t, w, newcomer)
}

func TestPerson_seenToHaveAcceptedIsFollowedToAnotherAddress(t *testing.T) {
	t.Parallel()
	w, accepted := acceptedBesideInvitation(t)
	changeAddress(w, email)
	assert.Empty(t, w.Apply().Warnings)
	assert.Equal(t, accepted.UcOid, w.State()[address]["id"])
}
