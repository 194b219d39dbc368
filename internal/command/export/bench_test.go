package export_test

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

// BenchmarkExportAdministrators exports one customer as a workbook. Half of the people have Custom access.
func BenchmarkExportAdministrators(b *testing.B) {
	acctest.BenchmarkGrowth(b, func(b *testing.B, people int) acctest.Usage {
		box := apitest.Sandbox(b, sandbox.Behaviour{PageSize: 100})
		for i := range people {
			row := sandbox.Administrator{Email: fmt.Sprint("person", i, "@example.com")}
			if i%2 == 1 {
				row.AccessType, row.Grants = "Custom", sandbox.Grants{"domains": nil, "R-cloud": {"scope-europe"}}
			}
			box.AddAdministrator(row)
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
