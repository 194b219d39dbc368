package citrixadmin_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// accessByName is the access of each half of the users in these tests.
func accessByName() map[string]string {
	return map[string]string{"full": admintest.Full, "custom": admintest.Custom(`{ name = "Help Desk Administrator", scopes = ["Europe"] }, { name = "domains" }`)}
}

// manyUsers declares this number of users with count, half of them with Custom access.
func manyUsers(count int) string {
	var config string
	for name, access := range accessByName() {
		config += strings.NewReplacer(`"test"`, `"`+name+`"`, admintest.Email, name+"-${count.index}@example.com").Replace(admintest.User(fmt.Sprintf("count = %d\n%s", count/2, access)))
	}
	return config
}

func TestCost_ofFiveHundredAmongAThousand(t *testing.T) {
	t.Parallel()
	var config strings.Builder
	for name, access := range accessByName() {
		for i := range 250 {
			config.WriteString(as(fmt.Sprint(name, "-", i), admintest.User(access)))
		}
	}
	assertRequestsOfALifeCycle(t, acctest.NewDirect(t, sandbox.Behaviour{PageSize: 100}).Config(config.String()), 500)
}

func TestCost_isTheSameWhenTheCLIRunsTenAtOnce(t *testing.T) {
	t.Parallel()
	assertRequestsOfALifeCycle(t, acctest.NewWithBinary(t, sandbox.Behaviour{PageSize: 10}).Config(manyUsers(50)), 50)
}

// assertRequestsOfALifeCycle creates, refreshes and destroys the count users that the workspace declares, among as many
// unmanaged ones. A page must hold a fifth of count, so that the list has 6 pages without them and 11 with them.
func assertRequestsOfALifeCycle(t *testing.T, w *acctest.Workspace, count int) {
	t.Helper()
	addUnmanagedAdmins(w.Box, count)
	requests := func(run func()) int {
		w.Box.ResetRequests()
		run()
		return w.Box.Requests()
	}

	// The plan and the apply each sign in and list once, and read the catalogue to create.
	assert.Equal(t, count+2*(1+6+1), requests(func() { w.Run("apply").Succeeds() }), "create")
	acceptAll(w.Box)
	require.Len(t, w.Box.Administrators(), 2*count+1)
	assert.Equal(t, 1+11+count/2, requests(func() { w.RequireEmptyPlan() }), "refresh")
	// A plan with no refresh asks whether the caller has Full access, which saves it the list.
	assert.Equal(t, count+2+1+11, requests(func() { w.Run("destroy", "-refresh=false").Succeeds() }), "destroy")
	assert.Len(t, w.Box.Administrators(), count+1)
}

func BenchmarkRefresh(b *testing.B) {
	const latency, parallelism = 100 * time.Millisecond, 10
	for _, count := range []int{500, 5000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			w := acctest.NewWithBinary(b, sandbox.Behaviour{PageSize: 100})
			addUnmanagedAdmins(w.Box, count)
			admintest.ApplyAndCopyUsers(b, w.Config(manyUsers(2)), count/2, "full", "custom")
			w.Config(manyUsers(count))
			w.Box.Set(func(behaviour *sandbox.Behaviour) { behaviour.Latency = latency })

			usage := w.Measure("-detailed-exitcode")
			usage.Report(b)
			// The sign-in and the pages come one after another, and the access reads ten at a time.
			floor := latency * time.Duration(1+2*count/100+1+count/2/parallelism)
			b.ReportMetric(floor.Seconds(), "floor-s")
			b.ReportMetric(usage.Wall.Seconds()/floor.Seconds(), "x-floor")
		})
	}
}
