package citrixadmin_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func applyBefore(at time.Time) string {
	return fmt.Sprintf("\napply_before = %q", at.Format(time.RFC3339))
}

func TestApplyBefore_aLateApplyGrantsNothing(t *testing.T) {
	t.Parallel()
	usual := admintest.User(admintest.Custom(`{ name = "domains" }`))
	for name, prepare := range map[string]func(*acctest.Workspace){
		"a new user":    func(*acctest.Workspace) {},
		"an invitation": func(w *acctest.Workspace) { w.Config(usual).Apply() },
		"an active user": func(w *acctest.Workspace) {
			w.Config(usual).Apply()
			require.True(t, w.Box.Accept(admintest.Email))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.NewDirect(t, sandbox.Behaviour{})
			prepare(w)
			writes, end := w.Box.Writes(), w.Box.Clock.Now().Add(time.Hour)
			assert.NotContains(t, w.Config(admintest.User(admintest.Full+applyBefore(end))).Plan().Warnings, "grant nothing")

			w.Box.Clock.Skip(time.Hour)
			w.Run("apply", acctest.PlanFile).Fails("nothing was written", "plan again", end.Format(time.RFC3339))
			assert.Equal(t, writes, w.Box.Writes())
			w.Plan().Warns("The apply will grant nothing")

			w.Config(admintest.User(admintest.Full + applyBefore(end.Add(time.Hour)))).Apply()
			assert.Greater(t, w.Box.Writes(), writes)
		})
	}
}

func TestApplyBefore_removesNobodyAndItsChangeWritesNothing(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	end := w.Box.Clock.Now().Add(time.Hour)
	w.Config(admintest.User(admintest.Full + applyBefore(end))).Apply()
	writes := w.Box.Writes()

	w.Box.Clock.Skip(2 * time.Hour)
	w.Config(admintest.User(admintest.Full + applyBefore(end.In(time.FixedZone("", 3600))))).RequireEmptyPlan()
	for _, argument := range []string{applyBefore(end.Add(-time.Hour)), "\napply_before = \"\"", ""} {
		assert.Empty(t, w.Config(admintest.User(admintest.Full+argument)).Apply().Warnings)
	}
	assert.Equal(t, writes, w.Box.Writes())

	w.Config(admintest.User(admintest.Full+"\napply_before = \"2030-01-31\"")).Run("validate").Fails("Invalid apply_before", "with its offset")
	w.Config(admintest.User(admintest.Full + applyBefore(end))).Apply()
	w.Destroy()
	admintest.RequireOwnerAnd(t, w.Box)
}

func TestIdentity_aNewAddressWithTheSameExternalIDWritesNothing(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	before := admintest.Config(admintest.Identity("User", "AzureAd"), admintest.Full)
	after := strings.Replace(before, admintest.Email, admintest.NewEmail, 1)
	w.Config(before).Apply()
	w.Config(after).Plan().Plans(admintest.Address, "replace") // an invitation goes to an address

	require.True(t, w.Box.Accept(admintest.Email))
	writes := w.Box.Writes()
	w.Plan().Plans(admintest.Address, "update").Warns("stays with "+admintest.Email, "copied by mistake")
	admintest.ChangeEmail(w.Box, admintest.Email)
	assert.Empty(t, w.Plan().Warnings)
	w.Apply(acctest.PlanFile)
	assert.Equal(t, admintest.NewEmail, w.State()[admintest.Address]["email"])
	assert.Equal(t, writes, w.Box.Writes())
}
