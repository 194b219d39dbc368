package listen_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/nats-io/nats.go/jetstream"

	"terraform-provider-subscriptions/internal/listen/listentest"
)

const benchEvents = 30_000

// rate sends count events to a receiver, and reports how many it accepts per second.
func rate(b *testing.B, name, url string, count int) float64 {
	b.Helper()
	var accepted atomic.Int64
	began := time.Now()
	listentest.Flood(b.Context(), url, count, func(int) { accepted.Add(1) })
	perSecond := float64(count) / time.Since(began).Seconds()
	require.EqualValues(b, count, accepted.Load())
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(perSecond, name+"-events/s")
	return perSecond
}

// launchLogged starts the command with its output and its log in files.
func launchLogged(b *testing.B, flags ...string) *listentest.Command {
	b.Helper()
	folder := b.TempDir()
	c := listentest.NewCommand(b, "exec 2>"+filepath.Join(folder, "log"), append(flags, "--output", filepath.Join(folder, "events"))...)
	require.NoError(b, c.Start())
	listentest.Eventually(b, func() bool {
		log, _ := os.ReadFile(filepath.Join(folder, "log"))
		c.URL = regexp.MustCompile(`http://\S+`).FindString(string(log))
		return c.URL != ""
	}, func() string { return "it did not start" })
	return c
}

// BenchmarkThroughput runs the real command, with the senders in the benchmark's process.
func BenchmarkThroughput(b *testing.B) {
	measure := func(name string, flags ...string) float64 {
		c := launchLogged(b, flags...)
		defer listentest.Terminate(b, c.Cmd)
		return rate(b, name, c.URL, benchEvents)
	}
	up, down := listentest.NewTarget(b), listentest.NewTarget(b)
	down.Status.Store(http.StatusServiceUnavailable)
	nodes := listentest.StartNATS(b, 3, nil)
	listentest.CreateStream(b, nodes, jetstream.StreamConfig{Replicas: 3})

	quiet, file := measure("quiet", "--quiet"), measure("file")
	b.ReportMetric(file/quiet, "x-quiet")
	b.ReportMetric(measure("queue", "--forward", up.URL, "--queue", b.TempDir())/file, "queue-x-file")
	b.ReportMetric(measure("outage", "--forward", down.URL, "--queue", b.TempDir())/file, "outage-x-file")
	measure("jetstream", "--forward", nodes[0].ClientURL()+"/events")
}

// BenchmarkBacklog reports the peak memory of the real command while its target is down. The queue's memory-mapped
// file is not counted.
func BenchmarkBacklog(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("it reads /proc")
	}
	for _, count := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			down := listentest.NewTarget(b)
			down.Status.Store(http.StatusServiceUnavailable)
			c := launchLogged(b, "--forward", down.URL, "--queue", b.TempDir())
			defer listentest.Terminate(b, c.Cmd)

			var peak atomic.Int64
			listentest.Flood(b.Context(), c.URL, count, func(number int) {
				if number%200 != 0 {
					return
				}
				status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", c.Process.Pid))
				_, anonymous, _ := strings.Cut(string(status), "RssAnon:")
				var kibibytes int64
				_, _ = fmt.Sscan(anonymous, &kibibytes)
				peak.Store(max(peak.Load(), kibibytes))
			})
			require.Positive(b, peak.Load())
			require.Equal(b, http.StatusOK, c.PostCitrix(listentest.LoginBody))
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(peak.Load())*1024/1e6, "peak-MB")
		})
	}
}
