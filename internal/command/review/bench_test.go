package review_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

// BenchmarkReview writes the workbook of customers with 40 administrators each, half of them Custom.
func BenchmarkReview(b *testing.B) {
	const latency = 100 * time.Millisecond
	for _, count := range []int{30, 300} {
		b.Run(fmt.Sprint(count, " customers"), func(b *testing.B) {
			var ids []string
			for i := range count {
				ids = append(ids, fmt.Sprint("customer", i))
			}
			box := apitest.Start(b, sandbox.Options{Customers: ids, Behaviour: sandbox.Behaviour{Latency: latency}})
			for _, id := range ids {
				for i := 1; i < 40; i++ {
					row := sandbox.Administrator{Email: fmt.Sprint("person", i, "@example.com")}
					if i%2 == 1 {
						row.AccessType, row.Grants = "Custom", sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}}
					}
					box.Customer(id).AddAdministrator(row)
				}
			}
			binary, peak := acctest.Binary(b), 0.0

			for b.Loop() {
				command := exec.CommandContext(b.Context(), binary, "review", "--all-customers", "--output", filepath.Join(b.TempDir(), "review.xlsx"))
				command.Env = box.Environ(os.Environ())
				output, err := command.CombinedOutput()
				require.NoError(b, err, "%s", output)
				peak = acctest.PeakMB(command.ProcessState)
			}

			requests := 0
			for _, id := range ids {
				requests += box.Customer(id).Requests()
			}
			b.ReportMetric(float64(requests/b.N), "requests")
			b.ReportMetric(float64(time.Duration(requests)*latency)/float64(b.Elapsed()), "times-as-fast")
			b.ReportMetric(peak, "MB")
		})
	}
}
