package acceptance

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// Newer versions of Terraform use one configured provider for all the runs of a test file, and for its clean-up.
func TestRuns_ofOneTestFileLeaveNothingBehind(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(`
		variable "members" { default = ["kim", "lee"] }
		resource "subscriptions_citrix_administrator" "member" {
			for_each      = toset(var.members)
			type          = "AdministratorUser"
			provider_type = "CitrixSts"
			access_type   = "Full"
			email         = "${each.key}@example.com"
			first_name    = each.key
			last_name     = each.key
		}
		resource "subscriptions_citrix_administrators_exclusive" "only" {
			allowed = ["owner@example.com", "kim@example.com", "lee@example.com"]
		}` + bothWebhooks("https://example.com/hook"))
	w.WriteFile("all.tftest.hcl", `
		provider "subscriptions" {
			citrix = { customer_id = "sandbox" }
		}
		run "invites" {}
		run "only_plans" { command = plan }
		run "one_leaves" {
			variables { members = ["kim"] }
		}
		run "and_comes_back" {}`)

	output, err := w.Command("test", "-no-color").CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.Equal(t, 3, w.Box.Requests(sandbox.CreateAdministrator))
	assert.Len(t, w.Box.Administrators(), 1)
	assert.Empty(t, w.Box.Webhooks())
	assert.Equal(t, []string{"test-created"}, w.Box.Registration().Events)
}

func TestRuns_destroyWhatTheSameProviderMade(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	shared := connect(t, w)
	for kind, arguments := range map[string]acctest.Attributes{
		"subscriptions_citrix_administrator": {
			"type": "AdministratorUser", "provider_type": "CitrixSts", "access_type": "Full", "email": "kim@example.com", "first_name": "Kim", "last_name": "Lee",
		},
		"subscriptions_partner_center_webhook": {"url": "https://example.com/hook", "events": []string{"invoice-ready"}},
	} {
		made, problems := shared.apply(instance{kind: kind, state: dynamic(t, nil)}, dynamic(t, arguments), dynamic(t, arguments))
		require.Empty(t, problems)
		_, problems = shared.destroy(made)
		require.Empty(t, problems)
	}
	assert.Len(t, w.Box.Administrators(), 1)
	assert.Equal(t, []string{"test-created"}, w.Box.Registration().Events)
}

func TestRuns_tearDownWhatTheOnlyRunImported(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{})
	kim := w.Box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com"})
	w.Config(`
		resource "subscriptions_citrix_administrator" "kim" {
			type          = "AdministratorUser"
			provider_type = "CitrixSts"
			access_type   = "Full"
			email         = "kim@example.com"
		}
		` + acctest.ImportBlock("subscriptions_citrix_administrator.kim", kim.Email))
	w.WriteFile("import.tftest.hcl", `
		provider "subscriptions" {
			citrix = { customer_id = "sandbox" }
		}
		run "imports" {}`)

	output, err := w.Command("test", "-no-color").CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.Len(t, w.Box.Administrators(), 1)
}
