package citrixtoken_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func TestToken_configuresAnotherProviderAndIsNotStored(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{})
	w.Config(`
		ephemeral "subscriptions_citrix_access_token" "test" {}
		locals { test = ephemeral.subscriptions_citrix_access_token.test }

		provider "subscriptions" {
			alias  = "with_token"
			citrix = { access_token = local.test.access_token, customer_id = local.test.customer_id }
		}
		resource "subscriptions_citrix_webhook" "test" {
			provider        = subscriptions.with_token
			url             = "https://example.com/hook"
			auth_header_wo  = "${local.test.expires_at} ${local.test.authorization_header}"
		}`).Apply()

	require.Len(t, w.Box.Webhooks(), 1)
	expiry, token, _ := strings.Cut(w.Box.Webhooks()[0].AuthHeader, " CWSAuth bearer=")
	assert.Contains(t, w.Box.Tokens(), token)
	expiresAt, err := time.Parse(time.RFC3339, expiry)
	require.NoError(t, err)
	assert.WithinDuration(t, time.Now().Add(time.Hour), expiresAt, 10*time.Minute)
	assert.NotContains(t, w.ReadFile(acctest.StateFile), token)
}

func TestToken_namesAWrongSecret(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	env := box.Env()
	env["CITRIX_CLIENT_SECRET"] = "wrong"

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactoriesWithEnv(box, env),
		Steps: []resource.TestStep{
			acctest.PlanFails(`ephemeral "subscriptions_citrix_access_token" "test" {}`, "Cannot get a Citrix Cloud token", "citrix.client_secret"),
		},
	})
}
