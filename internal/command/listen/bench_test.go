package listen_test

import (
	"cmp"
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

	"github.com/nats-io/nats.go/jetstream"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/listen/listentest"
)

const benchEvents = 30_000

// rate sends count events to a receiver, and reports how many it accepts per second.
func rate(b *testing.B, name, url string, count int, body func(number int) string) float64 {
	b.Helper()
	var accepted atomic.Int64
	began := time.Now()
	listentest.FloodWith(b.Context(), url, count, body, func(int) { accepted.Add(1) })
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
		return rate(b, name, c.URL, benchEvents, listentest.NumberedBody)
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
				if number%200 == 0 {
					peak.Store(max(peak.Load(), memoryOf(c, "RssAnon")))
				}
			})
			require.Positive(b, peak.Load())
			require.Equal(b, http.StatusOK, c.PostCitrix(listentest.LoginBody))
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(peak.Load())/1e6, "peak-MB")
		})
	}
}

// memoryOf returns one of the sizes that Linux reports for a process, in bytes.
func memoryOf(c *listentest.Command, name string) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", c.Process.Pid))
	_, value, _ := strings.Cut(string(status), name+":")
	var kibibytes int64
	_, _ = fmt.Sscan(value, &kibibytes)
	return kibibytes << 10
}

// BenchmarkSubscribers shares the events out among subscribers, or gives each of them all, and compares the rate with
// that of one queue. It measures memory until every subscriber has its events, with and without the mapped files.
func BenchmarkSubscribers(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("it reads /proc")
	}
	oneQueue := map[bool]float64{} // by isDown
	for _, run := range []struct {
		name                           string
		subscribers, customers, events int
		isDown                         bool
	}{
		{"1-down", 1, 1, benchEvents, true},
		{"10-down", 10, 10, benchEvents, true},
		{"1", 1, 1, benchEvents, false},
		{"10-take-a-share", 10, 10, benchEvents, false},
		{"100-take-a-share", 100, 100, benchEvents, false},
		{"100-take-all", 100, 1, benchEvents / 30, false},
	} {
		b.Run(run.name, func(b *testing.B) {
			var targets []*listentest.Target
			var blocks strings.Builder
			for i := range run.subscribers {
				targets = append(targets, listentest.NewTarget(b))
				if run.isDown {
					targets[i].Status.Store(http.StatusServiceUnavailable)
				}
				blocks.WriteString(subscriber(fmt.Sprint("team", i), targets[i].URL, fmt.Sprintf(`sources = ["/citrix/c%d"]`, i%run.customers)))
			}
			file := filepath.Join(b.TempDir(), "subscribers.hcl")
			require.NoError(b, os.WriteFile(file, []byte(blocks.String()), 0o600))
			c := launchLogged(b, "--subscribers", file, "--queue", b.TempDir())
			defer listentest.Terminate(b, c.Cmd)

			var own atomic.Int64
			sample := func() { own.Store(max(own.Load(), memoryOf(c, "RssAnon"))) }
			began := time.Now()
			perSecond := rate(b, "accepted", c.URL, run.events, func(number int) string {
				if number%200 == 0 {
					sample()
				}
				return strings.Replace(listentest.NumberedBody(number), "acme", fmt.Sprint("c", number%run.customers), 1)
			})
			for _, target := range targets {
				listentest.Eventually(b, func() bool {
					sample()
					return run.isDown || len(target.Numbers()) == run.events/run.customers
				}, func() string { return "events are missing" })
			}
			oneQueue[run.isDown] = cmp.Or(oneQueue[run.isDown], perSecond)
			b.ReportMetric(perSecond/oneQueue[run.isDown], "x-one-queue")
			if !run.isDown {
				b.ReportMetric(float64(run.subscribers*run.events/run.customers)/time.Since(began).Seconds(), "forwards/s")
			}
			b.ReportMetric(float64(memoryOf(c, "VmHWM"))/1e6, "peak-MB")
			b.ReportMetric(float64(own.Load())/1e6, "peak-MB-without-files")
		})
	}
}
