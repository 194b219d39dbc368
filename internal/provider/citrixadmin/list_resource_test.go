package citrixadmin_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	listResourceType = "subscriptions_citrix_administrator"
	// minQueryRequests is one sign-in, the pages of the list, and one access read for each Custom administrator.
	minQueryRequests = 1 + 11 + 500
)

// addThousandAdmins adds 500 Full administrators and 500 Custom ones, besides the owner.
func addThousandAdmins(box *sandbox.Sandbox) {
	addUnmanagedAdmins(box, 500)
	for i := range 500 {
		box.AddAdministrator(sandbox.Administrator{
			Email: fmt.Sprintf("custom-%d@example.com", i), AccessType: "Custom", Grants: sandbox.Grants{"domains": nil, "R-help-desk": {"scope-europe"}},
		})
	}
}

func TestQuery_makesTheFewestRequestsPossible(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 100})
	addThousandAdmins(box)
	found, result := acctest.NewProtocol(t, box).Query(listResourceType, "{}", true, 2000)
	assert.Empty(t, result.Succeeds().Warnings)
	assert.Len(t, found, 1001)
	assert.Equal(t, minQueryRequests, box.Requests())
}

// BenchmarkQuery times the provider alone, and then the whole command if the CLI has it.
func BenchmarkQuery(b *testing.B) {
	const latency = 100 * time.Millisecond
	measure := func(b *testing.B, box *sandbox.Sandbox, query func() acctest.Result) {
		addThousandAdmins(box)
		began := time.Now()
		query().Succeeds()
		took := time.Since(began)
		require.Equal(b, minQueryRequests, box.Requests())
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(took.Seconds(), "wall-s")
		b.ReportMetric(minQueryRequests, "requests")
		b.ReportMetric((minQueryRequests*latency).Seconds()/took.Seconds(), "x-in-turn")
	}
	behaviour := sandbox.Behaviour{PageSize: 100, Latency: latency}

	b.Run("provider", func(b *testing.B) {
		box := apitest.Sandbox(b, behaviour)
		measure(b, box, func() acctest.Result {
			_, result := acctest.NewProtocol(b, box).Query(listResourceType, "{}", true, 2000)
			return result
		})
	})
	b.Run("cli", func(b *testing.B) {
		acctest.NeedTerraform(b, "1.14")
		w := acctest.NewWithBinary(b, behaviour).Config(`provider "subscriptions" {}`)
		w.WriteFile("all.tfquery.hcl", fmt.Sprintf("list %q \"all\" {\n provider = subscriptions\n limit = 2000\n}\n", listResourceType))
		measure(b, w.Box, func() acctest.Result { return w.Run("query", "-generate-config-out=all.tf") })
	})
}
