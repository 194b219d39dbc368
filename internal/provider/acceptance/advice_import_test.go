package acceptance

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const annKey = `team["ann"]`

func TestAdvice_onAnExistingAdministrator(t *testing.T) {
	t.Parallel()
	k := administratorKind
	for name, pending := range map[string]bool{"active": false, "invited": true} {
		t.Run(name, func(t *testing.T) {
			f := newAdviceFollower(t, k)
			f.Box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com", Pending: pending})
			f.planWarns(k.team("ann"), "will stop")
			atPlan := f.importBlock(annKey)
			f.applyFails(k.team("ann"), "already exists")
			require.Equal(t, atPlan, f.importBlock(annKey))
			f.convergesWithoutWrites(k.team("ann") + atPlan)
		})
	}
}

func TestAdvice_onAnExistingRegistration(t *testing.T) {
	k := registrationKind
	f := newAdviceFollower(t, k)
	f.Box.SetRegistration(&sandbox.Registration{URL: "https://example.com/theirs", Events: []string{"invoice-ready"}})
	f.planWarns(k.team("ann"), "will stop")
	atPlan := f.importBlock(annKey)
	f.applyFails(k.team("ann"), "already has a webhook registration")
	require.Equal(t, atPlan, f.importBlock(annKey))
	f.converges(k.team("ann") + atPlan)
	require.Equal(t, "https://example.com/ann", f.Box.Registration().URL)
}

func TestAdvice_onAnExistingWebhook(t *testing.T) {
	t.Parallel()
	k := webhookKind
	existing := sandbox.Webhook{ID: "existing", URL: "https://example.com/ann", EventType: "*", ChangeType: "*"}
	t.Run("at plan", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.Box.PutWebhook(existing)
		f.planWarns(k.team("ann"), "already sends")
		f.convergesWithoutWrites(k.team("ann") + f.importBlock(annKey))
	})
	t.Run("after the apply", func(t *testing.T) {
		f := newAdviceFollower(t, k)
		f.Box.PutWebhook(existing)
		f.message = f.Config(k.team("ann")).Run("apply").Succeeds().Warns("first apply once without this resource").Warnings
		f.givenByCLI("")
		f.convergesWithoutWrites(k.team("ann") + f.importBlock(annKey))
		require.Equal(t, []string{existing.ID}, k.live(f.Box))
	})
}

func TestAdvice_onACreateThatMayHaveTakenEffect(t *testing.T) {
	k := webhookKind
	f := newAdviceFollower(t, k)
	f.Box.Inject(sandbox.Fault{On: k.create, Reply: sandbox.BadGateway, AfterActing: true, Then: func() {
		f.Box.Inject(sandbox.Fault{On: sandbox.ListWebhooks, Reply: sandbox.Forbidden, Times: sandbox.Always})
	}})
	f.applyFails(k.team("ann"), "import it if so")
	f.Box.Heal()
	f.Box.ResetRequests()
	f.convergesWithoutWrites(k.team("ann") + acctest.ImportBlock(k.address(annKey), k.live(f.Box)[0]))
}

func TestAdvice_onAnAmbiguousImport(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	meant := f.Box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com"})
	f.Box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com", ProviderType: "Google"})
	f.applyFails(k.team("ann")+acctest.ImportBlock(k.address(annKey), meant.Email), "Import one by its ucOid", meant.UcOid)
	f.Config(k.team("ann") + acctest.ImportBlock(k.address(annKey), meant.UcOid)).Apply()
	require.Equal(t, meant.UcOid, f.State()[k.address(annKey)]["id"])
	require.Zero(t, f.Box.Writes())
}

func TestAdvice_onWhomAQueryLeavesOut(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	k := administratorKind
	directoryUser := strings.Replace(k.declare(annKey, "ann", `external_provider_id = "directory"`, `external_user_id = "5a4db0c5-0000-4000-8000-0000000000aa"`), "CitrixSts", "AzureAd", 1)
	for advice, c := range map[string]struct {
		row        sandbox.Administrator
		id, config string
	}{
		"by their address, and write the policies": {
			sandbox.Administrator{Email: "ann@example.com", Pending: true, AccessType: "Custom"}, "ann@example.com", k.withOtherSettings().team("ann"),
		},
		"by their ID, and write it":    {sandbox.Administrator{UcOid: "ann-id", Email: "ann"}, "ann-id", k.team("ann")},
		"by their ID, and write those": {sandbox.Administrator{UcOid: "ann-id", Email: "ann@example.com", ProviderType: "AzureAd"}, "ann-id", directoryUser},
	} {
		t.Run(advice, func(t *testing.T) {
			f := newAdviceFollower(t, k)
			f.Box.AddAdministrator(c.row)
			f.WriteFile("all.tfquery.hcl", "list \""+k.typeName+"\" \"all\" {\n provider = subscriptions\n include_resource = true\n}\n")
			f.Config(`provider "subscriptions" {}`).Run("query").Succeeds().Warns("import them " + advice)
			f.convergesWithoutWrites(c.config + acctest.ImportBlock(k.address(annKey), c.id))
		})
	}
}
