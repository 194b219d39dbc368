package export_test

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

// BenchmarkExportAdministrators exports one customer as a workbook. Half of the people have Custom access.
func BenchmarkExportAdministrators(b *testing.B) {
	acctest.BenchmarkGrowth(b, func(b *testing.B, people int) acctest.Usage {
		box := apitest.Sandbox(b, sandbox.Behaviour{PageSize: 100})
		for i := range people {
			box.AddAdministrator(person(i, "example.com"))
		}
		command := exec.CommandContext(b.Context(), acctest.Binary(b), "export", b.TempDir())
		command.Env = box.Environ(os.Environ())

		began := time.Now()
		output, err := command.CombinedOutput()
		require.NoError(b, err, "%s", output)
		ended := command.ProcessState
		return acctest.Usage{Wall: time.Since(began), ProviderCPU: ended.UserTime() + ended.SystemTime(), ProviderMB: acctest.PeakMB(ended), Requests: box.Requests()}
	})
}

// BenchmarkExportedFolder plans no change to an exported folder. Each customer has 20 people of its own, and half of them
// have Custom access.
func BenchmarkExportedFolder(b *testing.B) {
	for _, count := range []int{100, 300} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			var ids []string
			for i := range count {
				ids = append(ids, fmt.Sprint("customer", i))
			}
			w := acctest.NewWithBinaryOn(b, apitest.Start(b, sandbox.Options{Customers: ids}))
			for _, id := range ids {
				for i := 1; i < 20; i++ { // the owner is there already
					w.Box.Customer(id).AddAdministrator(person(i, id+".example.com"))
				}
			}
			w.Dir = filepath.Join(w.Dir, "exported")
			code, output := export(b, w.Box, "--all-customers", w.Dir)
			require.Zero(b, code, output)
			require.NoError(b, w.Command("get").Run())
			w.Run("apply").Succeeds()
			require.NoError(b, os.Remove(filepath.Join(w.Dir, "imports.tf")))
			w.Measure("-detailed-exitcode").Report(b)
		})
	}
}

// person returns a user, who has Custom access if the number is odd.
func person(number int, domain string) sandbox.Administrator {
	row := sandbox.Administrator{Email: fmt.Sprint("person", number, "@", domain)}
	if number%2 == 1 {
		row.AccessType, row.Grants = "Custom", sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}}
	}
	return row
}
