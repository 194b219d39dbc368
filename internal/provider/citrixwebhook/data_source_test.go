package citrixwebhook_test

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestWebhooksDataSource_leavesHeadersOut(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 1})
	const dataSource, config = "data.subscriptions_citrix_webhooks.test", `data "subscriptions_citrix_webhooks" "test" {}`

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("webhooks"), knownvalue.ListSizeExact(0)),
				},
			},
			{
				PreConfig: func() {
					box.PutWebhook(sandbox.Webhook{ID: "a", URL: secondURL, Description: "Logins", ChangeType: "Login"})
					box.PutWebhook(sandbox.Webhook{ID: "b", URL: firstURL, AuthHeader: "Basic abcd"})
				},
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("webhooks"), knownvalue.ListExact([]knownvalue.Check{
						knownvalue.ObjectExact(map[string]knownvalue.Check{
							"id":          knownvalue.StringExact("b"),
							"url":         knownvalue.StringExact(firstURL),
							"description": knownvalue.Null(),
							"event_type":  knownvalue.StringExact("*"),
							"change_type": knownvalue.StringExact("*"),
							"created_by":  knownvalue.StringExact(sandbox.OwnerEmail),
						}),
						knownvalue.ObjectExact(map[string]knownvalue.Check{
							"id":          knownvalue.StringExact("a"),
							"url":         knownvalue.StringExact(secondURL),
							"description": knownvalue.StringExact("Logins"),
							"event_type":  knownvalue.StringExact("*"),
							"change_type": knownvalue.StringExact("Login"),
							"created_by":  knownvalue.StringExact(sandbox.OwnerEmail),
						}),
					})),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
		},
	})
}

func TestEventsDataSource_needsNoSettings(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	const dataSource, config = "data.subscriptions_citrix_webhook_events.test", `data "subscriptions_citrix_webhook_events" "test" {}`

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactoriesWithEnv(box, nil),
		CheckDestroy:             acctest.CheckFunc(func() { assert.Zero(t, box.Requests()) }),
		Steps: []resource.TestStep{
			{
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("change_types"), knownvalue.ListExact([]knownvalue.Check{
						knownvalue.StringExact("*"),
						knownvalue.StringExact("Create"),
						knownvalue.StringExact("Delete"),
						knownvalue.StringExact("Login"),
						knownvalue.StringExact("Update"),
					})),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("event_types"), knownvalue.SetPartial([]knownvalue.Check{knownvalue.StringExact("ClientAdministrator")})),
				},
			},
		},
	})
}
