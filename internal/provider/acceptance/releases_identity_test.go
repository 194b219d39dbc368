package acceptance

import (
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// beforeIdentity is a release whose state has no resource identities. Every release writes such a state under a CLI
// older than 1.12.
const beforeIdentity release = "../testdata/releases/0.1.0"

const (
	storedWebhook       = "subscriptions_citrix_webhook.header"
	storedAdministrator = "subscriptions_citrix_administrator.active"
	storedInvitation    = "subscriptions_citrix_administrator.pending"
	storedRegistration  = "subscriptions_partner_center_webhook.billing"
)

func refuse(w *acctest.Workspace, operations ...sandbox.Operation) {
	for _, operation := range operations {
		w.Box.Inject(sandbox.Fault{On: operation, Reply: sandbox.Forbidden})
	}
}

func loseAdministrator(box *sandbox.Sandbox, ucOid string) {
	for _, row := range box.Administrators() {
		if row.UcOid == ucOid {
			box.RemoveAdministrator(row.Email)
		}
	}
}

func TestReleases_everyCallEndsWithTheIdentityOfTheState(t *testing.T) {
	t.Parallel()
	newURL, full := acctest.Attributes{"url": "https://hooks.example.com/new"}, acctest.Attributes{"access_type": "Full", "policies": nil}
	for address, kind := range map[string]struct {
		change        acctest.Attributes
		changesID     bool
		write, remove sandbox.Operation
		lose          func(box *sandbox.Sandbox, id string)
	}{
		storedWebhook:       {newURL, true, sandbox.CreateWebhook, sandbox.DeleteWebhook, (*sandbox.Sandbox).RemoveWebhook},
		storedAdministrator: {full, false, sandbox.WriteAccess, sandbox.DeleteAdministrator, loseAdministrator},
		storedInvitation:    {full, true, sandbox.DeleteInvitation, sandbox.DeleteInvitation, loseAdministrator},
		storedRegistration:  {newURL, false, sandbox.UpdateRegistration, sandbox.UpdateRegistration, func(box *sandbox.Sandbox, _ string) { box.SetRegistration(nil) }},
	} {
		onEachRelease(t, address, "refresh", func(t *testing.T, _ *acctest.Workspace, c protocolClient, stored instance) {
			now, problems := c.refresh(stored)
			require.Empty(t, problems)
			assert.Equal(t, c.id(stored), c.id(now))
			assert.Equal(t, c.id(stored), c.identity(now))
		})
		onEachRelease(t, address, "gone", func(t *testing.T, w *acctest.Workspace, c protocolClient, stored instance) {
			kind.lose(w.Box, c.id(stored))
			now, problems := c.refresh(stored)
			require.Empty(t, problems)
			assert.Empty(t, c.id(now))
		})
		onEachRelease(t, address, "update with no refresh", func(t *testing.T, w *acctest.Workspace, c protocolClient, stored instance) {
			now, problems := c.update(stored, kind.change)
			require.Empty(t, problems)
			assert.Equal(t, 1, w.Box.Requests(kind.write))
			assert.Equal(t, kind.changesID, c.id(now) != c.id(stored))
			assert.Equal(t, c.id(now), c.identity(now))
		})
		onEachRelease(t, address, "failed update", func(t *testing.T, w *acctest.Workspace, c protocolClient, stored instance) {
			refuse(w, kind.write)
			now, problems := c.update(stored, kind.change)
			require.Len(t, problems, 1)
			assert.Regexp(t, "^Cannot ", problems[0])
			assert.Equal(t, c.id(stored), c.id(now))
			assert.Equal(t, c.identity(stored), c.identity(now))
		})
		onEachRelease(t, address, "failed destroy, and another", func(t *testing.T, w *acctest.Workspace, c protocolClient, stored instance) {
			refuse(w, kind.remove)
			now, problems := c.destroy(stored)
			require.Len(t, problems, 1)
			assert.Regexp(t, "^Cannot ", problems[0])
			assert.Equal(t, c.id(stored), c.id(now))

			now, problems = connect(t, w).destroy(now)
			require.Empty(t, problems)
			assert.Empty(t, c.id(now))
		})
	}
}

func TestReleases_aWebhooksIdentityNamesOneThatIsLive(t *testing.T) {
	t.Parallel()
	onEachRelease(t, storedWebhook, "no list", func(t *testing.T, w *acctest.Workspace, c protocolClient, stored instance) {
		w.Box.Inject(sandbox.Fault{On: sandbox.ListWebhooks, Reply: sandbox.Answer(404, "")})
		now, problems := c.refresh(stored)
		require.Empty(t, problems)
		assert.Equal(t, c.id(stored), c.identity(now))
	})
	onEachRelease(t, storedWebhook, "half an update", func(t *testing.T, w *acctest.Workspace, c protocolClient, stored instance) {
		refuse(w, sandbox.DeleteWebhook)
		now, problems := c.update(stored, acctest.Attributes{"description": "New"})
		require.Equal(t, []string{"Cannot delete the superseded webhook"}, problems)
		assert.NotEqual(t, c.id(stored), c.id(now))
		assert.Equal(t, c.id(now), c.identity(now))

		w.Box.RemoveWebhook(c.id(now))
		now, problems = connect(t, w).refresh(now)
		require.Empty(t, problems)
		assert.Equal(t, c.id(stored), c.identity(now))
	})
}

func TestReleases_aMovedAdministratorGetsTheirIdentity(t *testing.T) {
	t.Parallel()
	for address, source := range map[string]string{
		storedAdministrator: `{"type": "AdministratorUser", "provider_type": "CitrixSts", "email": "active@example.com", "access_type": "Custom"}`,
		storedInvitation: `{"type": "AdministratorUser", "provider_type": "Google", "email": "pending@example.com", "access_type": "Custom",
			"external_provider_id": "C0123", "external_user_id": "1001"}`,
	} {
		stored, c := beforeIdentity.instances(t)[address], connect(t, beforeIdentity.open(t))
		moved, err := c.Server.MoveResourceState(t.Context(), &tfprotov6.MoveResourceStateRequest{
			SourceProviderAddress: "registry.terraform.io/citrix/citrix", SourceTypeName: "citrix_cloud_admin_user",
			SourceState: &tfprotov6.RawState{JSON: []byte(source)}, TargetTypeName: stored.kind,
		})
		require.NoError(t, err)
		require.Empty(t, moved.Diagnostics)

		now, problems := c.refresh(instance{stored.kind, moved.TargetState, moved.TargetIdentity, moved.TargetPrivate})
		require.Empty(t, problems)
		assert.Equal(t, c.id(stored), c.identity(now), address)
	}
}

func onEachRelease(t *testing.T, address, name string, test func(*testing.T, *acctest.Workspace, protocolClient, instance)) {
	t.Helper()
	for _, r := range releases(t, "state.json") {
		t.Run(r.version()+" "+address+" "+name, func(t *testing.T) {
			t.Parallel()
			w, stored := r.open(t), r.instances(t)[address]
			require.Equal(t, r == beforeIdentity, stored.identity == nil, "record a release with Terraform 1.12 or later")
			test(t, w, connect(t, w), stored)
		})
	}
}

func TestReleases_theFirstApplyAfterAnUpgradeFindsResourcesGone(t *testing.T) {
	t.Parallel()
	w := beforeIdentity.open(t)
	w.Box.RemoveWebhook(w.State()[storedWebhook]["id"].(string))
	w.Box.RemoveAdministrator("active@example.com")
	w.Box.SetRegistration(nil)

	applied := w.Apply()
	assert.Equal(t, map[string]string{storedWebhook: "create", storedAdministrator: "create", storedRegistration: "create"}, applied.Actions)
	assert.Len(t, w.Box.Webhooks(), 3)
}

func TestReleases_theFirstApplyAfterAnUpgradeMovesFailsAndSkipsTheRefresh(t *testing.T) {
	t.Parallel()
	const renamed = "subscriptions_citrix_webhook.renamed"
	w := beforeIdentity.open(t)
	w.Config(strings.NewReplacer(`"header"`, `"renamed"`, `"Logins"`, `"Sign-ins"`, `"Europe", `, "", `"Invoice-Ready", `, "").Replace(w.ReadFile("main.tf")) +
		"moved {\n from = " + storedWebhook + "\n to = " + renamed + "\n}\n")
	updates := map[string]string{renamed: "update", storedAdministrator: "update", storedRegistration: "update"}

	refuse(w, sandbox.CreateWebhook, sandbox.WriteAccess, sandbox.UpdateRegistration)
	failed := w.Run("apply", "-refresh=false").Fails("Cannot create the webhook", "Cannot change the administrator", "Cannot change the webhook registration")
	assert.Equal(t, updates, failed.Actions)
	assert.NotContains(t, strings.ToLower(failed.Errors), "identity")

	assert.Equal(t, updates, w.Apply("-refresh=false").Actions)
	assert.Len(t, w.Box.Webhooks(), 3)
	assert.Equal(t, []string{"test-created"}, w.Box.Registration().Events)
}

// With no refresh, an upgraded identity stays null in part, or in whole where the release stored none.
func TestReleases_anUpgradedIdentityNeedsNoRefresh(t *testing.T) {
	t.Parallel()
	for _, r := range releases(t, "main.tf") {
		if r.version() != "0.1.0" && r.version() != "0.4.0" {
			continue
		}
		w := r.open(t)
		w.Config(regexp.MustCompile(`description += "`).ReplaceAllString(acctest.ReadFile(t, r.path("main.tf")), "${0}Changed: "))
		assert.NotEmpty(t, w.Apply("-refresh=false").Actions, r.version())
		w.RequireEmptyPlan()

		w = r.open(t)
		w.Run("apply", "-destroy", "-refresh=false").Succeeds()
		assert.Empty(t, w.Box.Webhooks(), r.version())
		assert.Len(t, w.Box.Administrators(), 1, r.version())
	}
}
