package citrixwebhook_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestHeader_writeOnlyIsSentAgainWithANewVersion(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "auth_header_wo = \"Basic one\"\nauth_header_wo_version = 1")).Apply()
	w.Config(webhook(firstURL, "auth_header_wo = \"Basic two\"\nauth_header_wo_version = 1")).RequireEmptyPlan()
	assert.Equal(t, "Basic one", onlyWebhook(t, w.Box).AuthHeader)

	w.Config(webhook(firstURL, "auth_header_wo = \"Basic two\"\nauth_header_wo_version = 2")).Apply().Plans(address, "update")
	assert.Equal(t, "Basic two", onlyWebhook(t, w.Box).AuthHeader)
	assert.NotContains(t, w.ReadFile(acctest.StateFile), "Basic")

	w.Config(webhook(firstURL, `auth_header_wo = "Basic three"`)).Apply()
	w.Config(webhook(firstURL, "")).Apply().Plans(address, "update")
	assert.Empty(t, onlyWebhook(t, w.Box).AuthHeader)
}

func TestHeader_ofAnImportedWebhook(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	existing := w.Box.PutWebhook(sandbox.Webhook{URL: firstURL, AuthHeader: "Basic abcd"})
	assert.Empty(t, w.Config(webhook(firstURL, "")+acctest.ImportBlock(address, strings.ToUpper(existing.ID))).Apply().Actions)
	assert.NotContains(t, w.ReadFile(acctest.StateFile), "abcd")

	w.Config(webhook(secondURL, "")).Plan().Warns("will send no Authorization header")
	w.Config(webhook(firstURL, `auth_header = "Basic abcd"`)).Apply()
	assert.Zero(t, w.Box.Writes())
}
