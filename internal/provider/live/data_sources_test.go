//go:build testacc

package live_test

import (
	"context"
	"strconv"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/settings"
)

// These only read, so credentials alone are enough for a run that tests something.

func TestCitrixPolicies(t *testing.T) {
	catalogue, err := administrators(t).Catalogue(t.Context())
	require.NoError(t, err)
	reads(t, "subscriptions_citrix_access_policies", "policies", len(catalogue))
}

func TestPartnerCenterEvents(t *testing.T) {
	events, err := connect(t, settings.PartnerCenter()).Events(t.Context())
	require.NoError(t, err)
	reads(t, "subscriptions_partner_center_events", "names", len(events))
}

func reads(t *testing.T, dataSource, list string, length int) {
	runLifecycle(t, func(context.Context) {}, resource.TestStep{
		Config: `data "` + dataSource + `" "test" {}`,
		Check:  resource.TestCheckResourceAttr("data."+dataSource+".test", list+".#", strconv.Itoa(length)),
	})
}
