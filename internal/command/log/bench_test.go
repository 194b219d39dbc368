package log_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func march(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }

// BenchmarkExport has the real command print 30 days of the log, at 150 ms a request.
func BenchmarkExport(b *testing.B) {
	const month = 30 * 24 * time.Hour
	for _, run := range []struct {
		name    string
		records int
		start   time.Time
		span    time.Duration
		// pause is how long the reader waits after each 1,000 lines.
		pause         time.Duration
		againstPaging bool
	}{
		{"60000", 60_000, march(1), month, 0, true},
		{"60000-in-10-minutes", 60_000, march(12), 10 * time.Minute, 0, false},
		{"60000-slow-reader", 60_000, march(1), month, 200 * time.Millisecond, false},
		{"200000-in-one-second", 200_000, march(12), time.Second, 0, false},
		{"600000", 600_000, march(1), month, 0, false},
		{"600000-in-10-minutes-slow-reader", 600_000, march(12), 10 * time.Minute, 200 * time.Millisecond, false},
	} {
		b.Run(run.name, func(b *testing.B) {
			box := apitest.Sandbox(b, sandbox.Behaviour{Latency: 150 * time.Millisecond})
			if run.span <= time.Second {
				// Its pages can only be read one after another, and it is there for its memory.
				box.Set(func(b *sandbox.Behaviour) { b.Latency = 0 })
			}
			apitest.KeepOldRecords(box)
			apitest.FillLog(box, run.records, run.start, run.start.Add(run.span))
			seconds, megabytes := measureExport(b, box, run.records, run.pause)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(seconds, "log-s")
			b.ReportMetric(megabytes, "peak-MB")
			b.ReportMetric(float64(box.Requests(sandbox.ReadLog)), "requests")
			if !run.againstPaging {
				return
			}

			began := time.Now()
			found, _, err := systemlog.Search(b.Context(), apitest.Citrix(box).Log, systemlog.Query{Start: march(1), End: march(31), Max: 1, PageByPage: true})
			require.NoError(b, err)
			require.Len(b, found, 1)
			paged := time.Since(began).Seconds()
			b.ReportMetric(paged, "paged-s")
			b.ReportMetric(paged/seconds, "x-as-fast")
		})
	}
}

// BenchmarkCustomers has the real command print 600,000 records of 40 customers, at 150 ms a request.
func BenchmarkCustomers(b *testing.B) {
	const customers, records = 40, 15_000
	var ids []string
	for i := range customers {
		ids = append(ids, fmt.Sprint("customer", i))
	}
	box := apitest.Start(b, sandbox.Options{Customers: ids, Behaviour: sandbox.Behaviour{Latency: 150 * time.Millisecond}})
	for _, id := range ids {
		apitest.KeepOldRecords(box.Customer(id))
		apitest.FillLog(box.Customer(id), records, march(1), march(31))
	}
	command := exec.CommandContext(b.Context(), acctest.Binary(b), "log", "--all-customers", "--start", "2026-03-01", "--end", "2026-03-31")
	command.Env = box.Environ(nil)
	stdout, err := command.StdoutPipe()
	require.NoError(b, err)
	b.ResetTimer()
	require.NoError(b, command.Start())

	count, megabytes := 0, 0.0
	for lines := bufio.NewScanner(stdout); lines.Scan(); count++ {
		if count%1000 == 0 {
			megabytes = max(megabytes, peakMB(command.Process.Pid))
		}
	}
	require.NoError(b, command.Wait())
	require.Equal(b, customers*records, count)
	b.ReportMetric(megabytes, "peak-MB")
}

func measureExport(b *testing.B, box *sandbox.Sandbox, records int, pause time.Duration) (seconds, megabytes float64) {
	command := exec.CommandContext(b.Context(), acctest.Binary(b), "log", "--start", "2026-03-01", "--end", "2026-03-31")
	command.Env, command.Stderr = box.Environ(nil), os.Stderr
	stdout, err := command.StdoutPipe()
	require.NoError(b, err)
	began := time.Now()
	require.NoError(b, command.Start())

	count := 0
	for lines := bufio.NewScanner(stdout); lines.Scan(); count++ {
		if wanted := fmt.Sprintf(`{"id":"%d",`, count); !strings.HasPrefix(lines.Text(), wanted) {
			b.Fatalf("line %d is %s", count, lines.Text())
		}
		if count%1000 == 0 {
			megabytes = max(megabytes, peakMB(command.Process.Pid))
			time.Sleep(pause)
		}
	}
	require.NoError(b, command.Wait())
	require.Equal(b, records, count)
	b.ReportMetric((command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds(), "cpu-s")
	return time.Since(began).Seconds(), megabytes
}

// peakMB returns the peak resident memory of a running process on Linux, and 0 elsewhere. The figure that Wait gives
// would include the memory of this process, which holds the sandbox's records.
func peakMB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, value, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, _ = fmt.Sscan(value, &kibibytes)
	return kibibytes * 1024 / 1e6
}
