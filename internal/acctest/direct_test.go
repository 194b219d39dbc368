package acctest_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func configWith(email, path string) string {
	return fmt.Sprintf(`
		resource "subscriptions_citrix_administrator" "test" {
			type          = "AdministratorUser"
			provider_type = "CitrixSts"
			email         = %q
			access_type   = "Custom"
			policies      = [{ name = "domains" }, { name = "R-cloud", scopes = ["All"] }]
		}
		resource "subscriptions_citrix_webhook" "test" {
			for_each       = toset(["a"])
			url            = "https://example.com/${each.key}/%[2]s"
			auth_header_wo = "Basic abcd"
		}
		resource "subscriptions_partner_center_webhook" "test" {
			url    = "https://example.com/%[2]s"
			events = ["invoice-ready"]
		}
		data "subscriptions_partner_center_events" "all" {}
		`, email, path)
}

// lifeIn takes three resources through their life, and returns what each command did, apart from order, IDs and ports.
func lifeIn(w *acctest.Workspace) (story []string) {
	run := func(subcommand string, args ...string) {
		w.Box.ResetRequests()
		result := w.Run(subcommand, args...)
		w.Box.Heal()
		told := fmt.Sprintln(subcommand, args, result.Failed, result.Actions, w.Box.Writes(), "writes") + result.Errors + result.Warnings
		for address, attributes := range w.State() {
			for _, name := range slices.Sorted(maps.Keys(attributes)) {
				told += fmt.Sprintln(address, name, attributes[name])
			}
		}
		lines := strings.Split(regexp.MustCompile(`[0-9a-f-]{36}|\w{26,}|127\.0\.0\.1:\d+`).ReplaceAllString(told, "ID"), "\n")
		story = append(story, strings.Join(slices.Sorted(slices.Values(lines)), "\n"))
	}
	refuse := func(operations ...sandbox.Operation) {
		for _, operation := range operations {
			w.Box.Inject(sandbox.Fault{On: operation, Reply: sandbox.Forbidden, Times: sandbox.Always})
		}
	}

	w.Box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com"})
	w.Config(configWith("ann@example.com", "1") + acctest.ImportBlock("subscriptions_citrix_administrator.test", "ann@example.com"))
	run("apply")
	w.Config(configWith("bob@example.com", "2"))
	refuse(sandbox.DeleteWebhook, sandbox.CreateAdministrator)
	run("apply")
	run("apply", "-refresh=false", "-replace=subscriptions_partner_center_webhook.test")
	w.Box.SetRegistration(nil)
	run("apply", "-refresh-only")
	refuse(sandbox.DeleteInvitation)
	run("destroy")
	run("destroy")
	return story
}

func TestNewDirect_doesWhatTheCLIDoes(t *testing.T) {
	want, got := lifeIn(acctest.New(t, sandbox.Behaviour{})), lifeIn(acctest.NewDirect(t, sandbox.Behaviour{}))
	for i := range want {
		assert.Equal(t, want[i], got[i], "command %d", i+1)
	}
}
