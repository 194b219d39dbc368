package citrixtoken_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func TestToken_isLentAndNotStored(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{})
	w.Config(`
		ephemeral "subscriptions_citrix_access_token" "lent" {}
		locals { lent = ephemeral.subscriptions_citrix_access_token.lent }

		provider "subscriptions" {
			alias  = "borrower"
			citrix = { access_token = local.lent.access_token, customer_id = local.lent.customer_id }
		}
		resource "subscriptions_citrix_webhook" "test" {
			provider        = subscriptions.borrower
			url             = "https://example.com/hook"
			auth_header_wo  = "${local.lent.expires_at} ${local.lent.authorization_header}"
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
	w := acctest.New(t, sandbox.Behaviour{})
	w.Env["CITRIX_CLIENT_SECRET"] = "wrong"
	w.Config(`ephemeral "subscriptions_citrix_access_token" "lent" {}`).Run("plan").Fails("Cannot get a Citrix Cloud token", "citrix.client_secret")
}
