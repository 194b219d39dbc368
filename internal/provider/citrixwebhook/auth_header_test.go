package citrixwebhook_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestHeader_writeOnlyIsSentAgainWithANewVersion(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	sends := func(header string) func() {
		return func() { assert.Equal(t, header, onlyWebhook(t, box).AuthHeader) }
	}

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: webhook(firstURL, "auth_header_wo = \"Basic one\"\nauth_header_wo_version = 1")},
			{
				Config:        webhook(firstURL, "auth_header_wo = \"Basic two\"\nauth_header_wo_version = 1"),
				PlanOnly:      true,
				PostApplyFunc: sends("Basic one"),
			},
			{
				Config:           webhook(firstURL, "auth_header_wo = \"Basic two\"\nauth_header_wo_version = 2"),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				ConfigStateChecks: []statecheck.StateCheck{
					acctest.AttributesCheck(address, func(state acctest.Attributes) { assert.NotContains(t, fmt.Sprint(state), "Basic") }),
				},
				PostApplyFunc: sends("Basic two"),
			},
			{Config: webhook(firstURL, `auth_header_wo = "Basic three"`)},
			{
				Config:           webhook(firstURL, ""),
				ConfigPlanChecks: acctest.ExpectAction(address, plancheck.ResourceActionUpdate),
				PostApplyFunc:    sends(""),
			},
		},
	})
}

func TestHeader_ofAnImportedWebhook(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	existing := w.Box.PutWebhook(sandbox.Webhook{URL: firstURL, AuthHeader: "Basic abcd"})
	assert.Empty(t, w.Config(webhook(firstURL, "")+acctest.ImportBlock(address, strings.ToUpper(existing.ID))).Apply().Actions)
	assert.NotContains(t, w.ReadFile(acctest.StateFile), "abcd")

	w.Config(webhook(secondURL, "")).Plan().Warns("will send no Authorization header")
	w.Config(webhook(firstURL, `auth_header = "Basic abcd"`)).Apply()
	assert.Zero(t, w.Box.Writes())
}

// Under ignore_changes, Terraform hides a write-only value from the plan, and still gives it to the apply.
func TestHeader_writeOnlyThatOnlyTheApplySeesIsSent(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"", "auth_header_wo_version = 1"} {
		w := acctest.New(t, sandbox.Behaviour{})
		existing := w.Box.PutWebhook(sandbox.Webhook{URL: firstURL})
		arguments := "auth_header_wo = \"Basic ours\"\n" + version + "\nlifecycle { ignore_changes = [auth_header_wo] }"
		w.Config(webhook(secondURL, arguments) + acctest.ImportBlock(address, existing.ID)).Apply()
		assert.Equal(t, "Basic ours", onlyWebhook(t, w.Box).AuthHeader)
	}
}

func TestHeader_writeOnlyStaysWhileItAndADriftedURLAreIgnored(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "auth_header_wo = \"Basic ours\"\nlifecycle { ignore_changes = all }")).Run("apply").Succeeds()
	live := onlyWebhook(t, w.Box)
	live.URL = secondURL
	w.Box.PutWebhook(live)
	w.RequireEmptyPlan()

	w.Config(webhook(firstURL, "lifecycle { ignore_changes = [url] }")).Apply()
	assert.Empty(t, onlyWebhook(t, w.Box).AuthHeader, "it can still be removed")
}

func TestHeader_writeOnlyThatIsBlankAtApplyWritesNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ before, after, message string }{
		"a create":                 {"", "auth_header_wo = var.header\nauth_header_wo_version = 1", "sent_auth_header_wo"},
		"a rotation":               {"auth_header_wo = var.header\nauth_header_wo_version = 1", "auth_header_wo = var.header\nauth_header_wo_version = 2", "would lose its header"},
		"a move from auth_header":  {`auth_header = "Basic old"`, `auth_header_wo = "Bearer ${var.header}"`, "sent_auth_header_wo"},
		"a change with no version": {"auth_header_wo = var.header", "auth_header_wo = var.header\ndescription = \"new\"", "sent_auth_header_wo"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const variable = "variable \"header\" { ephemeral = true }\n"
			w := acctest.New(t, sandbox.Behaviour{})
			w.Env["TF_VAR_header"] = "s3cret"
			if c.before != "" {
				w.Config(variable + webhook(firstURL, c.before)).Run("apply").Succeeds()
			}
			w.Config(variable + webhook(firstURL, c.after)).Plan()
			w.Box.ResetRequests()

			w.Env["TF_VAR_header"] = ""
			result := w.Run("apply", acctest.PlanFile).Fails(c.message)
			assert.Contains(t, result.Errors+result.Warnings, "auth_header_wo is blank")
			assert.Zero(t, w.Box.Writes())
		})
	}
}

func TestHeader_writeOnlyThatIsBlankThroughoutIsAWarning(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, "auth_header_wo = \"\"\nauth_header_wo_version = 1")).Apply().Warns("auth_header_wo is blank")
	assert.Empty(t, onlyWebhook(t, w.Box).AuthHeader)
}

func TestHeader_writeOnlyThatDiffersAtItsOldVersionIsAWarning(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(webhook(firstURL, `auth_header_wo = "Basic one"`)).Run("apply").Succeeds()
	assert.Empty(t, w.RequireEmptyPlan().Warnings)
	w.Config(webhook(firstURL, `auth_header_wo = "Basic two"`)).RequireEmptyPlan().Warns("auth_header_wo has changed, and auth_header_wo_version has not")
}
