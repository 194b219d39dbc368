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

// BenchmarkReview writes the workbook of customers with 41 administrators each, half of them Custom. Each customer has
// its own staff, so that the sheet Access is as large as it can be. Before a comparison, a quarter of them are replaced.
func BenchmarkReview(b *testing.B) {
	for _, count := range []int{30, 300} {
		b.Run(fmt.Sprint(count, " customers"), func(b *testing.B) { benchmarkReview(b, count, false) })
		b.Run(fmt.Sprint(count, " customers compared"), func(b *testing.B) { benchmarkReview(b, count, true) })
	}
}

func benchmarkReview(b *testing.B, count int, compares bool) {
	b.Helper()
	const latency = 100 * time.Millisecond
	var ids []string
	for i := range count {
		ids = append(ids, fmt.Sprint("customer", i))
	}
	box := apitest.Start(b, sandbox.Options{Customers: ids, Behaviour: sandbox.Behaviour{Latency: latency}})
	address := func(id string, person int) string { return fmt.Sprintf("person%d@%s.example", person, id) }
	add := func(id string, person int) {
		row := sandbox.Administrator{Email: address(id, person)}
		if person%2 == 1 {
			row.AccessType, row.Grants = "Custom", sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}}
		}
		box.Customer(id).AddAdministrator(row)
	}
	for _, id := range ids {
		for person := range 40 {
			add(id, person)
		}
	}
	binary := acctest.Binary(b)
	review := func(args ...string) *os.ProcessState {
		command := exec.CommandContext(b.Context(), binary, append([]string{"review", "--all-customers"}, args...)...)
		command.Env = box.Environ(os.Environ())
		output, err := command.CombinedOutput()
		require.NoError(b, err, "%s", output)
		return command.ProcessState
	}
	args := []string{"--output", filepath.Join(b.TempDir(), "review.xlsx")}
	if compares {
		earlier := filepath.Join(b.TempDir(), "earlier.json")
		review("--output", earlier)
		args = append(args, "--compare", earlier)
		for _, id := range ids {
			for person := range 10 {
				box.Customer(id).RemoveAdministrator(address(id, person))
				add(id, 40+person)
			}
			box.Customer(id).ResetRequests()
		}
	}

	var last *os.ProcessState
	for b.Loop() {
		last = review(args...)
	}

	requests := 0
	for _, id := range ids {
		requests += box.Customer(id).Requests()
	}
	b.ReportMetric(float64(requests/b.N), "requests")
	b.ReportMetric(float64(time.Duration(requests)*latency)/float64(b.Elapsed()), "times-as-fast")
	b.ReportMetric((last.UserTime() + last.SystemTime()).Seconds(), "CPU-s")
	b.ReportMetric(acctest.PeakMB(last), "MB")
}
