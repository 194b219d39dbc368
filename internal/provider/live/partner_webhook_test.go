//go:build testacc

package live_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

const (
	registrationAddress = "subscriptions_partner_center_webhook.test"
	deliveryAddress     = "subscriptions_partner_center_delivery_test.test"
	delivery            = `
		resource "subscriptions_partner_center_delivery_test" "test" {
			triggers = { url = subscriptions_partner_center_webhook.test.url }
		}`
)

// The two resources share a test, as a tenant's registration can be made only once.
func TestPartnerCenterWebhookAndDelivery(t *testing.T) {
	client := connect(t, settings.PartnerCenter())
	url := variableOrSkip(t, "TESTACC_PARTNER_CENTER_WEBHOOK_URL", "a URL of yours that answers 200. It stays registered, as Partner Center cannot delete a registration")
	skipIfRegistered(t, client, url)

	offered, err := client.Events(t.Context())
	require.NoError(t, err)
	other := slices.IndexFunc(offered, func(name string) bool { return name != partnercenter.TestEvent })
	require.NotEqual(t, -1, other, "the tenant offers nothing but test events")

	config := func(event string) string {
		return fmt.Sprintf(`resource "subscriptions_partner_center_webhook" "test" {
			url    = %s
			events = [%q, %s]
		}`, quote(url), partnercenter.TestEvent, quote(event))
	}
	holds := func(event string) resource.TestCheckFunc {
		return acctest.CheckFunc(func() {
			live, err := client.Registration(t.Context())
			require.NoError(t, err)
			wanted := partnercenter.Registration{URL: url, Events: []string{partnercenter.TestEvent, event}}
			assert.True(t, live.Matches(wanted), "the registration sends %v to %s", live.Events, rest.ShowURL(live.URL))
		})
	}

	runLifecycle(t, func(ctx context.Context) { sweepRegistration(ctx, t, client, url) },
		resource.TestStep{Config: config(partnercenter.TestEvent), Check: holds(partnercenter.TestEvent)},
		resource.TestStep{ResourceName: registrationAddress, ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"subscriber_id"}}, // a GET may leave it out
		resource.TestStep{Config: config(offered[other]), ConfigPlanChecks: acctest.ExpectAction(registrationAddress, plancheck.ResourceActionUpdate), Check: holds(offered[other])},
		resource.TestStep{Config: config(offered[other]) + delivery, Check: resource.TestCheckResourceAttrWith(deliveryAddress, "correlation_id", func(id string) error {
			sent, err := client.AwaitDelivery(t.Context(), id, func(int, partnercenter.Attempt) {})
			assert.Equal(t, partnercenter.Completed, sent.Status)
			return err
		})},
	)
}

// skipIfRegistered skips the test if the tenant has a registration. That includes a silenced one, as nothing proves
// that an earlier run created it.
func skipIfRegistered(t *testing.T, client *partnercenter.Client, url string) {
	live, err := client.Registration(t.Context())
	if errors.Is(err, partnercenter.ErrNotRegistered) {
		return
	}
	require.NoError(t, err, "Cannot tell whether the tenant has a registration, so nothing is written.")
	whose := "a registration"
	if live.IsSilent() && rest.SameURL(live.URL, url) {
		whose = "a silenced registration, perhaps from an earlier run,"
	}
	t.Skipf("The tenant has %s to %s. It is left alone, so neither the registration nor a delivery is tested. "+
		"Partner Center cannot delete one: this test needs a tenant that has never had any.", whose, rest.ShowURL(live.URL))
}

func sweepRegistration(ctx context.Context, t *testing.T, client *partnercenter.Client, url string) {
	live, err := client.Registration(ctx)
	switch {
	case errors.Is(err, partnercenter.ErrNotRegistered):
	case err != nil:
		t.Errorf("A registration may still send events to %s: %v", rest.ShowURL(url), err)
	case !rest.SameURL(live.URL, url):
		t.Errorf("Someone else has registered %s during the run. It is left alone.", rest.ShowURL(live.URL))
	case live.IsSilent():
		t.Logf("A registration to %s remains, for test events only, as Partner Center cannot delete it. Later runs will skip this test.", rest.ShowURL(url))
	default:
		t.Errorf("Destroy left the registration sending %v. Silencing it.", live.Events)
		assert.NoError(t, client.Silence(ctx, func(live string) bool { return rest.SameURL(live, url) }, false), "It still sends them. Reduce it to %s yourself.", partnercenter.TestEvent)
	}
}
