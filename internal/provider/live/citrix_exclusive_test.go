//go:build testacc

package live_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"terraform-provider-subscriptions/internal/acctest"
)

const exclusiveAddress = "subscriptions_citrix_administrators_exclusive.test"

// This only reads: it allows everyone who is there, and max_removals refuses any plan that would remove someone.
func TestCitrixAdministratorsExclusive(t *testing.T) {
	administrators(t)
	config := func(absent string) string {
		return fmt.Sprintf(`data "subscriptions_citrix_administrators" "all" {}
			resource "subscriptions_citrix_administrators_exclusive" "test" {
				allowed      = flatten([%q, [for a in data.subscriptions_citrix_administrators.all.administrators : [a.id, a.user_id, a.email]]])
				max_removals = 0
			}`, absent+"@example.com")
	}
	noOthers := resource.TestCheckResourceAttr(exclusiveAddress, "others.%", "0")

	runLifecycle(t, func(context.Context) {},
		resource.TestStep{Config: config(marker), Check: noOthers},
		resource.TestStep{ResourceName: exclusiveAddress, ImportState: true, ImportStateVerify: true, ImportStateVerifyIgnore: []string{"allowed", "max_removals"}},
		resource.TestStep{Config: config(marker + "-2"), ConfigPlanChecks: acctest.ExpectAction(exclusiveAddress, plancheck.ResourceActionUpdate), Check: noOthers},
	)
}
