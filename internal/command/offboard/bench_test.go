package offboard_test

import (
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

// BenchmarkOffboard removes someone with Full access from 100 customers with 40 administrators each.
func BenchmarkOffboard(b *testing.B) {
	const latency = 100 * time.Millisecond
	var ids []string
	for i := range 100 {
		ids = append(ids, fmt.Sprint("customer", i))
	}
	box := apitest.Start(b, sandbox.Options{Customers: ids, Behaviour: sandbox.Behaviour{Latency: latency}})
	for _, id := range ids {
		for i := 2; i < 40; i++ {
			box.Customer(id).AddAdministrator(sandbox.Administrator{Email: fmt.Sprint("person", i, "@example.com")})
		}
	}
	binary := acctest.Binary(b)

	for b.Loop() {
		for _, id := range ids {
			box.Customer(id).AddAdministrator(sandbox.Administrator{Email: kimsAddress})
		}
		command := exec.CommandContext(b.Context(), binary, "offboard", "--all-customers", "--person", kimsAddress, "--yes")
		command.Env = box.Environ(os.Environ())
		output, err := command.CombinedOutput()
		require.NoError(b, err, "%s", output)
	}

	requests := 0
	for _, id := range ids {
		require.False(b, has(box.Customer(id), kimsAddress), id)
		requests += box.Customer(id).Requests()
	}
	b.ReportMetric(float64(requests/b.N), "requests")
	b.ReportMetric(float64(time.Duration(requests)*latency)/float64(b.Elapsed()), "times-as-fast")
}
