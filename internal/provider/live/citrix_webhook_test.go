//go:build testacc

package live_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/webhook"
)

const webhookAddress = "subscriptions_citrix_webhook.test"

func TestCitrixWebhook(t *testing.T) {
	webhooks := func() *webhook.Manager {
		return webhook.NewManager(connect(t, settings.Citrix()).Webhooks, rest.SystemClock{})
	}
	webhooks()
	url := variableOrSkip(t, "TESTACC_CITRIX_WEBHOOK_URL", "a URL of yours, to which Citrix may send events")
	header := "Bearer " + rand.Text()
	config := func(changeType string) string {
		return fmt.Sprintf(`resource "subscriptions_citrix_webhook" "test" {
			url         = %s
			description = %q
			event_type  = "Domains"
			change_type = %q
			auth_header = %q
		}`, quote(url), marker, changeType, header)
	}

	made := map[string]bool{}
	// noList is why no list shows the webhook. Citrix documents none.
	var noList error
	holds := func(changeType string) resource.TestCheckFunc {
		return func(state *terraform.State) error {
			id := state.RootModule().Resources[webhookAddress].Primary.ID
			made[id] = true
			live, err := webhooks().ByID(t.Context(), []string{id}, id)
			if webhook.IsNoList(err) && len(made) == 1 {
				noList = err
				return nil
			}
			require.NoError(t, err)
			wanted := citrix.Subscription{URL: url, Description: marker, EventType: "Domains", ChangeType: changeType}
			listed := live[id].MergeInto(wanted)
			assert.True(t, rest.SameURL(url, listed.URL), "Citrix lists another URL")
			listed.URL, listed.AuthHeader = url, "" // the list may mask the header
			assert.Equal(t, wanted, listed)
			return nil
		}
	}
	withoutList := func() (bool, error) { return noList != nil, nil }

	runLifecycle(t, func(ctx context.Context) { sweepWebhooks(ctx, t, webhooks(), made, noList != nil) },
		resource.TestStep{Config: config("Create"), Check: holds("Create")},
		resource.TestStep{SkipFunc: withoutList, ResourceName: webhookAddress, ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"auth_header"}},
		resource.TestStep{SkipFunc: withoutList, Config: config("Delete"), ConfigPlanChecks: acctest.ExpectAction(webhookAddress, plancheck.ResourceActionUpdate), Check: holds("Delete")},
	)
	if noList != nil {
		t.Run("import and update", func(t *testing.T) {
			t.Skipf("These need a list of webhooks, and so does the check that the delete worked: %v", noList)
		})
	}
}

func sweepWebhooks(ctx context.Context, t *testing.T, webhooks *webhook.Manager, made map[string]bool, unlisted bool) {
	all, err := webhooks.All(ctx)
	if err != nil && (t.Failed() || !unlisted) {
		t.Errorf("A webhook with the description %s may remain: %v", marker, err)
	}
	for _, hook := range all {
		if made[hook.ID] || strings.EqualFold(hook.Description, marker) {
			t.Errorf("Destroy left webhook %s behind. Deleting it.", hook.ID)
			assert.NoError(t, webhooks.Delete(ctx, hook, true), "Webhook %s remains. Delete it yourself.", hook.ID)
		}
	}
}
