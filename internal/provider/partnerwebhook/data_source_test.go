package partnerwebhook_test

import (
	"fmt"
	"slices"
	"strings"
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

func TestRegistrationDataSource_saysWhetherThereIsOne(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	const dataSource, config = "data.subscriptions_partner_center_webhook.test", `data "subscriptions_partner_center_webhook" "test" {}`

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("id"), knownvalue.StringExact(sandbox.TenantID)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("exists"), knownvalue.Bool(false)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("url"), knownvalue.Null()),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("events"), knownvalue.SetSizeExact(0)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("use_ms_signature_header"), knownvalue.Null()),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("subscriber_id"), knownvalue.Null()),
				},
			},
			{
				PreConfig: func() {
					box.SetRegistration(&sandbox.Registration{SubscriberID: "7", URL: otherURL, Events: []string{"usagerecords-thresholdexceeded"}})
				},
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("id"), knownvalue.StringExact(sandbox.TenantID)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("exists"), knownvalue.Bool(true)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("url"), knownvalue.StringExact(otherURL)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("events"), knownvalue.SetExact([]knownvalue.Check{knownvalue.StringExact("usagerecords-thresholdExceeded")})),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("use_ms_signature_header"), knownvalue.Bool(false)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("subscriber_id"), knownvalue.StringExact("7")),
					acctest.AttributesCheck(dataSource, func(got acctest.Attributes) { assert.Len(t, got, 6, "it has no other attribute") }),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
			{
				PreConfig:   func() { box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Reply: sandbox.LoginPage}) },
				Config:      config,
				PlanOnly:    true,
				ExpectError: acctest.ErrorWith("web page"),
			},
		},
	})
}

func TestEventsDataSource_givesTheLiveListSorted(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	box.AddEvent("a-new-event")
	const dataSource, config = "data.subscriptions_partner_center_events.test", `data "subscriptions_partner_center_events" "test" {}`

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{
				Config: config,
				ConfigStateChecks: []statecheck.StateCheck{
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("names"), knownvalue.ListSizeExact(37)),
					statecheck.ExpectKnownValue(dataSource, tfjsonpath.New("names").AtSliceIndex(0), knownvalue.StringExact("a-new-event")),
					acctest.AttributesCheck(dataSource, func(got acctest.Attributes) {
						names, _ := got["names"].([]any)
						assert.True(t, slices.IsSortedFunc(names, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }))
					}),
					acctest.SandboxCheck(func() { assert.Zero(t, box.Writes()) }),
				},
			},
		},
	})
}

func TestEventsDataSource_givesTheEventsThatFitAPattern(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	config := func(patterns, events string) string {
		return fmt.Sprintf(`
			data "subscriptions_partner_center_events" "wanted" { patterns = %s }
			resource "subscriptions_partner_center_webhook" "test" {
				url    = %q
				events = %s
			}`, patterns, otherURL, events)
	}
	const found = "data.subscriptions_partner_center_events.wanted.names"

	resource.UnitTest(t, resource.TestCase{
		ProtoV6ProviderFactories: acctest.ProviderFactories(box),
		Steps: []resource.TestStep{
			{Config: config(`null`, `["granular-admin-*"]`), ExpectError: acctest.ErrorWith(`patterns = ["granular-admin-*"]`)},
			{Config: config(`["*", "invoice-redy*"]`, found), ExpectError: acctest.ErrorWith(`fits "invoice-redy*". Did you mean "invoice-ready"?`)},
			{Config: config(`[]`, found), ExpectError: acctest.ErrorWith("at least 1")},
			{
				Config: config(`["Granular-Admin-*", "*-expired", "invoice-ready"]`, found),
				ConfigStateChecks: []statecheck.StateCheck{acctest.SandboxCheck(func() {
					others := slices.DeleteFunc(slices.Clone(box.Registration().Events), func(name string) bool { return strings.HasPrefix(name, "granular-admin-") })
					assert.Len(t, box.Registration().Events, 12)
					assert.Equal(t, []string{"invoice-ready"}, others)
				})},
			},
		},
	})
}
