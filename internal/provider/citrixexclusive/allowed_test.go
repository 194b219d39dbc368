package citrixexclusive_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// withEitherCaller runs a test as the owner, and as a service principal.
func withEitherCaller(t *testing.T, test func(*testing.T, *acctest.Workspace)) {
	t.Helper()
	t.Parallel()
	for name, servicePrincipal := range map[string]bool{"user": false, "service principal": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			behaviour := admintest.NewIDsOnAcceptance()
			behaviour.CallerIsServicePrincipal = servicePrincipal
			test(t, acctest.New(t, behaviour))
		})
	}
}

// callerEntries returns the entries of allowed for the owner, and for the service principal if there is one.
func callerEntries(w *acctest.Workspace) string {
	entries := ownerEntry
	for _, row := range w.Box.Administrators() {
		if row.Type == "ServicePrincipal" {
			entries += fmt.Sprintf("%q, ", row.UcOid)
		}
	}
	return entries
}

func secondUser() string {
	return strings.Replace(admintest.Named("hire", admintest.User(admintest.Full)), admintest.Email, "hire@example.com", 1)
}

const secondUserID = "subscriptions_citrix_administrator.hire.id"

func TestExclusive_keepsAManagedUserWhoseEmailHasChanged(t *testing.T) {
	withEitherCaller(t, func(t *testing.T, w *acctest.Workspace) {
		w.Config(admintest.User(admintest.Full) + exclusive(callerEntries(w)+admintest.Address+".email", "")).Apply()
		require.True(t, w.Box.Accept(admintest.Email))
		w.Apply()
		admintest.ChangeEmail(w.Box, admintest.Email)

		applied := w.Config(admintest.User(admintest.Full) + secondUser() + exclusive(callerEntries(w)+admintest.Address+".email, "+secondUserID, "")).Apply()
		assert.NotContains(t, applied.Warnings, "remove")
		assert.Zero(t, w.Box.Requests(sandbox.DeleteAdministrator)+w.Box.Requests(sandbox.DeleteInvitation))
	})
}

func TestExclusive_anAllowedInviteeWhoAcceptsIsNoChange(t *testing.T) {
	withEitherCaller(t, func(t *testing.T, w *acctest.Workspace) {
		w.Config(admintest.User(admintest.Full) + exclusive(callerEntries(w)+admintest.Address+".id", "")).Apply()
		state := w.ReadFile(acctest.StateFile)
		require.True(t, w.Box.Accept(admintest.Email))
		assert.Empty(t, w.RequireEmptyPlan().Warnings)

		w.DropPrivateState()
		assert.Empty(t, w.RequireEmptyPlan().Warnings, "with no private state")

		// The invitation's ID stays in the state until allowed changes. Here allowed is partly unknown, and turns out
		// to be unchanged.
		w.WriteFile(acctest.StateFile, state)
		w.Config(admintest.User(admintest.Full) + acctest.UnknownUntilApply(sandbox.OwnerEmail) + exclusive(callerEntries(w)+"terraform_data.late.output, "+admintest.Address+".id", "")).Apply()
		assert.Zero(t, w.Box.Requests(sandbox.DeleteAdministrator)+w.Box.Requests(sandbox.DeleteInvitation))
	})
}

func TestExclusive_anInvitationsIDStillAllowsTheUserAfterAcceptance(t *testing.T) {
	withEitherCaller(t, func(t *testing.T, w *acctest.Workspace) {
		kim, lee := addInvitation(w.Box, "kim"), addInvitation(w.Box, "lee")
		w.Config(exclusive(callerEntries(w)+fmt.Sprintf("%q", kim.UcOid), "")).Run("apply").Succeeds()
		w.Config(exclusive(callerEntries(w)+fmt.Sprintf("%q, %q", kim.UcOid, lee.UcOid), "")).Plan()
		require.True(t, w.Box.Accept(kim.Email) && w.Box.Accept(lee.Email))
		w.Run("apply", acctest.PlanFile).Succeeds()
		admintest.ChangeEmail(w.Box, kim.Email)
		assert.Empty(t, w.Apply().Warnings)
		assert.Zero(t, w.Box.Writes())

		// The ID allows the person, and not the address at which they were invited.
		w.Box.RemoveAdministrator(lee.Email)
		successors := []sandbox.Administrator{addUser(w.Box, "kim"), addUser(w.Box, "lee")}
		w.Apply().Warns(planRemoves, successors[0].UcOid, successors[1].UcOid)
		accepted, _ := w.Box.Administrator(admintest.NewEmail)
		admintest.RequireOwnerAnd(t, w.Box, accepted)
	})
}

func TestExclusive_countsNobodyWhomAResourceManages(t *testing.T) {
	withEitherCaller(t, func(t *testing.T, w *acctest.Workspace) {
		w.Config(exclusive(callerEntries(w), "")).Apply()
		config := secondUser() + strings.Replace(admintest.User("count = 11\n"+admintest.Full), admintest.Email, "member-${count.index}@example.com", 1)
		for i := range 11 {
			config += acctest.ImportBlock(fmt.Sprintf("%s[%d]", admintest.Address, i), addUser(w.Box, fmt.Sprint("member-", i)).UcOid)
		}
		allowed := strings.Replace(exclusive("", ""), "[]", "compact(concat(["+callerEntries(w)+secondUserID+"], "+admintest.Address+"[*].id))", 1)
		assert.NotContains(t, w.Config(config+allowed).Apply().Warnings, "remove")
		assert.Zero(t, w.Box.Requests(sandbox.DeleteAdministrator)+w.Box.Requests(sandbox.DeleteInvitation))
	})
}

func TestExclusive_namesAnEntryThatMatchesNobody(t *testing.T) {
	withEitherCaller(t, func(t *testing.T, w *acctest.Workspace) {
		w.WithoutCLI()
		kim := addUser(w.Box, "kim")
		w.Box.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", ProviderType: "AzureAd", ExternalProviderID: "d", ExternalUserID: "lee-1"})
		const typo = `"kmi@example.com". Did you mean "kim@example.com"?`
		w.Config(exclusive(callerEntries(w)+`"kmi@example.com", "LEE-1\u00a0"`, "")).Plan().Warns(laterRemoves, kim.UcOid, typo)
		w.Run("apply").Succeeds()
		assert.NotContains(t, w.Plan().Warns(planRemoves, kim.UcOid, typo).Warnings, "lee")
	})
}
