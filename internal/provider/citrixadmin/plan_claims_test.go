package citrixadmin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const secondAddress = "subscriptions_citrix_administrator.second"

func TestClaims_aRenameAfterAChangeOfAddressIsRefused(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full))
	changeAddress(w, email)
	for _, declared := range []string{email, newAddress} {
		w.Config(strings.Replace(named("second", user(full)), email, declared, 1)).Run("apply").Fails(stillDeclared, "moved {")
	}
	assert.Zero(t, w.Box.Writes())
}

func TestClaims_aRenameWithAnUnknownAddressIsAWarning(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full))
	w.Config(strings.Replace(named("second", user(full)), email, "${terraform_data.late.output}", 1)+acctest.Late(email)).
		Plan().Warns("This plan removes "+email, "moved {")
}

func TestClaims_twoResourcesManageOnePerson(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full))
	imported := user(full) + acctest.ImportBlock(secondAddress, email)
	w.Config(imported+named("second", user(domains()))).Run("apply").Fails("Two resources manage "+email, "take turns")
	w.Config(imported + named("second", user(full))).Apply().Warns("Two resources manage " + email)
	assert.Zero(t, w.Box.Writes())
}

func TestClaims_twoNewResourcesNameOneAddress(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(user(full) + named("second", user(full)))
	w.Plan().Warns("Two resources declare " + email)
	assert.NotContains(t, w.Run("apply").Fails("another resource in this run").Errors, "import")
	assert.Len(t, w.Box.Administrators(), 2)
}

func TestClaims_aTaintedResourceIsNotWarnedOfItself(t *testing.T) {
	t.Parallel()
	w := active(t, sandbox.Behaviour{}, user(full))
	require.NoError(t, w.Command("taint", address).Run())
	assert.Empty(t, w.Apply().Plans(address, "replace").Warnings)
}

func TestClaims_whoAcceptedIsManagedWhileTheirInvitationIsListed(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(user(full))
	w.Apply()
	accepted := w.Box.AddAdministrator(sandbox.Administrator{Email: email})
	w.Box.ResetRequests()

	w.Config(user(full)+acctest.ImportBlock(secondAddress, accepted.UcOid)+named("second", user(domains()))).
		Run("apply").Fails("Two resources manage "+email, "take turns")
	assert.Zero(t, w.Box.Writes())
}

func TestClaims_aReplacementThatCreatesFirstDoesNotConflictWithItself(t *testing.T) {
	t.Parallel()
	w := active(t, newIDsOnAcceptance(), user(full+"\nlifecycle { create_before_destroy = true }"))
	changeAddress(w, email)

	w.Run("apply", "-replace="+address).Succeeds()
	remain(t, w, person(t, w))
	w.Settled()
}

func TestClaims_anInviteeWhoAcceptedUnseenIsNotRemovedBesideTheirImport(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, newIDsOnAcceptance()).Config(user(full))
	w.Apply()
	assert.True(t, w.Box.Accept(email))
	w.Box.ResetRequests()

	w.Config(named("second", user(full))+acctest.ImportBlock(secondAddress, email)).Run("apply", "-refresh=false").Fails(stillDeclared, "moved {")
	assert.Zero(t, w.Box.Writes())
}
