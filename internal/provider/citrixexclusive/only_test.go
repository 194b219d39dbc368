package citrixexclusive_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const partnerDirectory = "aaaaaaaa-1111-4222-8333-444444444444"

// partnerAtCustomer returns a customer with one allowed engineer of the partner's, and people of its own.
func partnerAtCustomer(t *testing.T) (w *acctest.Workspace, staying []sandbox.Administrator) {
	t.Helper()
	w = acctest.NewDirect(t, sandbox.Behaviour{})
	for _, a := range []sandbox.Administrator{
		{Email: "lead@msp.example"}, {Email: "own@customer.example"}, {Email: "own@eu.msp.example"}, {Email: "own@notmsp.example"},
		{Email: "msp.example@own.example", Pending: true},
	} {
		staying = append(staying, w.Box.AddAdministrator(a))
	}
	return w, staying
}

func TestOnly_removesThePartnersStaffAndMentionsNobodyElse(t *testing.T) {
	t.Parallel()
	w, staying := partnerAtCustomer(t)
	w.Box.AddAdministrator(sandbox.Administrator{Type: "ServicePrincipal", UserID: "own-robot"})
	only := `only = ["@MSP.example", "{` + partnerDirectory + `}"]`
	assert.Empty(t, w.Config(exclusive(`"lead@msp.example"`, only)).Apply().Warnings)

	w.Box.AddAdministrator(sandbox.Administrator{Email: "Hand@Msp.Example"})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "invited@msp.example", Pending: true})
	w.Box.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "AzureAd", DisplayName: "Engineers", ExternalProviderID: partnerDirectory, ExternalUserID: "engineers"})
	staying = append(staying, w.Box.AddAdministrator(sandbox.Administrator{Email: "own-manager@customer.example"}))
	plan := w.Plan().Warns("Hand@Msp.Example", "invited@msp.example", "Engineers")
	assert.NotContains(t, plan.Warnings, "own@")
	assert.NotContains(t, plan.Warnings, "own-")
	w.Apply(acctest.PlanFile)
	admintest.RequireOwnerAnd(t, w.Box, staying...)
	assert.Empty(t, w.State()[exclusiveAddress]["spared"])

	w.Config(exclusive(`"lead@msp.example"`, `only = ["`+partnerDirectory+`", "msp.example", " MSP.example"]`)).RequireEmptyPlan()
}

func TestOnly_wideningItRemovesNobodyUntilTheNextApply(t *testing.T) {
	t.Parallel()
	w, staying := partnerAtCustomer(t)
	w.Config(exclusive(`"lead@msp.example"`, `only = ["msp.example"]`)).Apply()

	w.Config(exclusive(`"lead@msp.example"`, `only = ["msp.example", "eu.msp.example"]`)).Plan().Warns("The apply after this one will remove", "own@eu.msp.example")
	w.Run("apply", acctest.PlanFile).Succeeds()
	assert.Zero(t, w.Box.Writes())
	w.Apply()
	admintest.RequireOwnerAnd(t, w.Box, staying[0], staying[1], staying[3], staying[4])
}

func TestOnly_narrowingItSparesThoseWhomTheLastApplyRecorded(t *testing.T) {
	t.Parallel()
	for name, only := range map[string]string{"known": `"msp.example"`, "unknown": "terraform_data.late.output"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, staying := partnerAtCustomer(t)
			w.Box.AddAdministrator(sandbox.Administrator{Email: "hand@msp.example"})
			w.Config(exclusive(`"lead@msp.example"`, "")).Run("apply").Succeeds().Warns("own@customer.example")

			w.WithCLI().Config(acctest.UnknownUntilApply("msp.example") + exclusive(`"lead@msp.example"`, "only = ["+only+"]")).Apply()
			admintest.RequireOwnerAnd(t, w.Box, staying...)
		})
	}
}

func TestOnly_sparesSomeoneWhoLeavesTheDomainAfterThePlan(t *testing.T) {
	t.Parallel()
	w, _ := partnerAtCustomer(t)
	w.Config(exclusive(`"lead@msp.example"`, `only = ["msp.example"]`)).Apply()
	w.Box.AddAdministrator(sandbox.Administrator{Email: "hired@msp.example"})
	w.Plan().Warns("hired@msp.example")
	admintest.ChangeEmail(w.Box, "hired@msp.example")
	w.Apply(acctest.PlanFile)
	require.Zero(t, w.Box.Writes())
}

func TestOnly_refusesWhatIsNoDomainOrDirectory(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	for only, cause := range map[string]string{
		"": "at least 1", `"@"`: "empty", "null": "null", `"kim@msp.example"`: "domain alone",
		`"*.msp.example"`: "subdomains", `".msp.example"`: "subdomains", `"msp.example, msp.test"`: "each on its own",
	} {
		w.Config(exclusive(ownerEntry, "only = ["+only+"]")).Run("validate").Fails(cause)
	}
}
