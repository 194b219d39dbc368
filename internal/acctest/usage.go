package acctest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	wrappedVariable = "ACCTEST_WRAPPED_PROVIDER"
	usageFile       = "usage.txt"
)

// Usage is what one run of the CLI took.
type Usage struct {
	Wall, CLICPU, ProviderCPU time.Duration
	// ProviderMB is the peak resident memory of the largest provider process.
	ProviderMB float64
	// CLIMB is the CLI's peak resident memory, or the provider's if that is more.
	CLIMB    float64
	Requests int
}

// Measure runs a plan twice, in a workspace from NewWithBinary. The first run gives the wall time. In the second, the
// CLI starts the test's binary as a wrapper, which runs the provider and records its CPU time and memory. The wrapper
// slows each start, so that run is not timed.
func (w *Workspace) Measure(args ...string) Usage {
	w.tb.Helper()
	plan := func(variables ...string) *os.ProcessState {
		command := w.Command(append([]string{"plan", "-no-color"}, args...)...)
		command.Env = append(append(command.Env, "GOGC=100"), variables...) // as users run it
		output, err := command.CombinedOutput()
		require.NoError(w.tb, err, "%s", output[max(len(output)-2000, 0):])
		return command.ProcessState
	}

	w.Box.ResetRequests()
	began := time.Now()
	timed := plan()
	usage := Usage{CLIMB: PeakMB(timed), Wall: time.Since(began), Requests: w.Box.Requests()}

	self, err := os.Executable()
	require.NoError(w.tb, err)
	folder := w.tb.TempDir()
	require.NoError(w.tb, os.Symlink(self, filepath.Join(folder, filepath.Base(Binary(w.tb)))))
	w.useProviderIn(folder)
	defer w.useProviderIn(filepath.Dir(Binary(w.tb)))
	w.WriteFile(usageFile, "")
	cli := plan(wrappedVariable + "=" + Binary(w.tb))

	for line := range strings.Lines(w.ReadFile(usageFile)) {
		var cpu time.Duration
		var megabytes float64
		_, err := fmt.Sscan(line, &cpu, &megabytes)
		require.NoError(w.tb, err)
		usage.ProviderCPU, usage.ProviderMB = usage.ProviderCPU+cpu, max(usage.ProviderMB, megabytes)
	}
	// A process's time includes that of its children.
	usage.CLICPU = cli.UserTime() + cli.SystemTime() - usage.ProviderCPU
	return usage
}

// Report makes the usage a benchmark's result.
func (u Usage) Report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(u.Wall.Seconds(), "wall-s")
	b.ReportMetric(u.CLICPU.Seconds(), "cli-cpu-s")
	b.ReportMetric(u.ProviderCPU.Seconds(), "provider-cpu-s")
	b.ReportMetric(float64(u.Requests), "requests")
	b.ReportMetric(u.ProviderMB, "provider-MB")
	b.ReportMetric(u.CLIMB, "cli-MB")
}

// BenchmarkGrowth measures a job for 500 people and for 5,000. The second result also has x-cpu, which is the provider's
// CPU time as a multiple of the first's.
func BenchmarkGrowth(b *testing.B, measure func(b *testing.B, people int) Usage) {
	const few, many = 500, 5000
	var ofFew Usage
	b.Run(fmt.Sprint(few), func(b *testing.B) {
		ofFew = measure(b, few)
		ofFew.Report(b)
	})
	b.Run(fmt.Sprint(many), func(b *testing.B) {
		ofMany := measure(b, many)
		ofMany.Report(b)
		if ofFew.ProviderCPU > 0 { // -bench may have left the first out
			b.ReportMetric(ofMany.ProviderCPU.Seconds()/ofFew.ProviderCPU.Seconds(), "x-cpu")
		}
	})
}

// runProviderAndRecordUsage is the wrapper that Measure uses. It appends the provider's usage to a file in the
// workspace.
func runProviderAndRecordUsage() int {
	command := exec.CommandContext(context.Background(), os.Getenv(wrappedVariable)) //nolint:gosec // Measure names it
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	if command.Run() != nil {
		return 1
	}
	file, err := os.OpenFile(usageFile, os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		return 1
	}
	defer file.Close() //nolint:errcheck // Measure fails on a broken line
	state := command.ProcessState
	fmt.Fprintln(file, int64(state.UserTime()+state.SystemTime()), PeakMB(state))
	return 0
}

// PeakMB returns the peak resident memory of a process that has ended. The system never reports less than the parent
// process had when it started this one.
func PeakMB(state *os.ProcessState) float64 {
	usage, _ := state.SysUsage().(*syscall.Rusage)
	if runtime.GOOS == "darwin" {
		return float64(usage.Maxrss) / 1e6
	}
	return float64(usage.Maxrss) * 1024 / 1e6
}
