package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const secondAddress = "subscriptions_citrix_administrator.second"

func TestClaims_aRenameAfterAChangeOfAddressIsRefused(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.User(admintest.Full))
	admintest.ChangeEmail(w.Box, admintest.Email)
	for _, declared := range []string{admintest.Email, admintest.NewEmail} {
		w.Config(strings.Replace(admintest.Named("second", admintest.User(admintest.Full)), admintest.Email, declared, 1)).Run("apply").Fails(stillDeclared, "moved {")
	}
	assert.Zero(t, w.Box.Writes())
}

func TestClaims_aRenameWithAnUnknownAddressIsAWarning(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.User(admintest.Full))
	w.Config(strings.Replace(admintest.Named("second", admintest.User(admintest.Full)), admintest.Email, "${terraform_data.late.output}", 1)+acctest.UnknownUntilApply(admintest.Email)).
		Plan().Warns("This plan removes "+admintest.Email, "moved {")
}

func TestClaims_twoResourcesManageOnePerson(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.User(admintest.Full))
	imported := admintest.User(admintest.Full) + acctest.ImportBlock(secondAddress, admintest.Email)
	w.Config(imported+admintest.Named("second", admintest.User(domainsAccess()))).Run("apply").Fails("Two resources manage "+admintest.Email, "take turns")
	w.Config(imported + admintest.Named("second", admintest.User(admintest.Full))).Apply().Warns("Two resources manage " + admintest.Email)
	assert.Zero(t, w.Box.Writes())
}

func TestClaims_twoNewResourcesNameOneAddress(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(admintest.User(admintest.Full) + admintest.Named("second", admintest.User(admintest.Full)))
	w.Plan().Warns("Two resources declare " + admintest.Email)
	assert.NotContains(t, w.Run("apply").Fails("another resource in this run").Errors, "import")
	assert.Len(t, w.Box.Administrators(), 2)
}

func TestClaims_aTaintedResourceIsNotWarnedOfItself(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, sandbox.Behaviour{}, admintest.User(admintest.Full))
	require.NoError(t, w.Command("taint", admintest.Address).Run())
	assert.Empty(t, w.Apply().Plans(admintest.Address, "replace").Warnings)
}

func TestClaims_whoAcceptedIsManagedWhileTheirInvitationIsListed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(admintest.User(admintest.Full))
	w.Apply()
	accepted := w.Box.AddAdministrator(sandbox.Administrator{Email: admintest.Email})
	w.Box.ResetRequests()

	w.Config(admintest.User(admintest.Full)+acctest.ImportBlock(secondAddress, accepted.UcOid)+admintest.Named("second", admintest.User(domainsAccess()))).
		Run("apply").Fails("Two resources manage "+admintest.Email, "take turns")
	assert.Zero(t, w.Box.Writes())
}

func TestClaims_aReplacementThatCreatesFirstDoesNotConflictWithItself(t *testing.T) {
	t.Parallel()
	w := withActiveUser(t, admintest.NewIDsOnAcceptance(), admintest.User(admintest.Full+"\nlifecycle { create_before_destroy = true }"))
	admintest.ChangeEmail(w.Box, admintest.Email)

	w.Run("apply", "-replace="+admintest.Address).Succeeds()
	admintest.RequireOwnerAnd(t, w.Box, requireUser(t, w.Box))
	w.RequireEmptyPlan()
}

func TestClaims_anInviteeWhoAcceptedUnseenIsNotRemovedBesideTheirImport(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, admintest.NewIDsOnAcceptance()).Config(admintest.User(admintest.Full))
	w.Apply()
	assert.True(t, w.Box.Accept(admintest.Email))
	w.Box.ResetRequests()

	w.Config(admintest.Named("second", admintest.User(admintest.Full))+acctest.ImportBlock(secondAddress, admintest.Email)).Run("apply", "-refresh=false").Fails(stillDeclared, "moved {")
	assert.Zero(t, w.Box.Writes())
}
