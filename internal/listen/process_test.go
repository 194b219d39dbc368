package listen_test

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

// launch starts the real command, with every secret set, and returns its URL.
func launch(tb testing.TB, output string, flags ...string) (*exec.Cmd, string) {
	tb.Helper()
	process := exec.CommandContext(tb.Context(), acctest.Binary(tb), append([]string{"listen", "--addr", "127.0.0.1:0", "--output", output}, flags...)...)
	process.Env = []string{"LISTEN_CITRIX_AUTH_HEADER=" + citrixHeader + "\n", "LISTEN_TEAMDRIVE_TOKEN=" + token, "LISTEN_PARTNER_CENTER_TOKEN=" + token}
	pipe, err := process.StderrPipe()
	require.NoError(tb, err)
	require.NoError(tb, process.Start())

	log := bufio.NewReader(pipe)
	first, _ := log.ReadString('\n')
	go log.WriteTo(io.Discard) //nolint:errcheck // it ends with the process
	require.Contains(tb, first, "Listening")
	require.NotContains(tb, first, "-secret")
	return process, regexp.MustCompile(`http://\S+`).FindString(first)
}

func terminate(tb testing.TB, process *exec.Cmd) {
	tb.Helper()
	require.NoError(tb, process.Process.Signal(syscall.SIGTERM))
	require.NoError(tb, process.Wait())
}

// flood sends so many numbered events from 64 senders, each of whom stops at the first failure.
func flood(ctx context.Context, url string, count int, accepted func(number int)) {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	defer transport.CloseIdleConnections()
	var next atomic.Int64
	var senders sync.WaitGroup
	for range 64 {
		senders.Go(func() {
			for number := int(next.Add(1)); number <= count; number = int(next.Add(1)) {
				body := fmt.Sprintf(`{"CustomerId": "acme", "Type": "Administrator", "ChangeType": "Login", "Number": %d, "Identity": "ops@example.com", "BeforeChange": null,
					"AfterChange": "{\"CustomerId\":\"acme\",\"OrgId\":\"51a\",\"Principal\":\"ops@example.com\"}", "TimeStamp": "2026-03-01T09:30:00.493Z"}`, number)
				if post(ctx, transport, url+"/citrix", strings.NewReader(body), "Authorization", citrixHeader) != http.StatusOK {
					return
				}
				accepted(number)
			}
		})
	}
	senders.Wait()
}

func TestProcess_killedUnderLoadHasAllThatItAccepted(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "events")
	var mu sync.Mutex
	unseen := map[int]int{}
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM} {
		process, url := launch(t, path)
		flood(t.Context(), url, 100_000, func(number int) {
			mu.Lock()
			defer mu.Unlock()
			if unseen[number]++; number == 500 {
				assert.NoError(t, process.Process.Signal(signal))
			}
		})
		assert.Equal(t, signal == syscall.SIGTERM, process.Wait() == nil)
		// A kill seldom tears a line, so this does.
		require.NoError(t, os.WriteFile(path, []byte(acctest.ReadFile(t, path)+`{"specversion":"1.0","id`), 0o600))
	}

	require.Equal(t, 3, unseen[500])
	for line := range strings.Lines(acctest.ReadFile(t, path)) {
		var read struct{ Data struct{ Number int } }
		if json.Unmarshal([]byte(line), &read) == nil {
			unseen[read.Data.Number]--
		}
	}
	for number, times := range unseen {
		assert.LessOrEqual(t, times, 0, "event %d was accepted and is missing", number)
	}
}

func TestProcess_receivesWhatTerraformRegisters(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, w.Box.URL+sandbox.AuthorityPath, nil)
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	authority, err := io.ReadAll(response.Body)
	require.NoError(t, err)

	process, url := launch(t, filepath.Join(w.Dir, "events"),
		"--partner-center", "--partner-center-ca", w.WriteFile("ca.pem", string(authority)), "--partner-center-cert-origin", w.Box.URL+"/")
	w.Env["TF_VAR_receiver"], w.Env["TF_VAR_citrix_auth_header"], w.Env["TF_VAR_partner_center_token"] = url, citrixHeader, "wrong"
	w.Example("listen").Run("apply").Fails("Attempt 10: Unauthorized")
	w.Env["TF_VAR_partner_center_token"] = token
	w.Apply()

	registration := w.Box.Registration()
	registration.MSSignatureHeader = new(true)
	w.Box.SetRegistration(registration)
	assert.True(t, w.Box.RaisePartnerEvent("invoice-ready"))
	assert.False(t, w.Box.RaisePartnerEvent("referral-created"))
	w.Box.AddAdministrator(sandbox.Administrator{Email: "new@example.com", Pending: true})
	w.Box.Accept("new@example.com")
	w.Box.AwaitCallbacks()
	terminate(t, process)

	var types []string
	for _, event := range events(t, w.ReadFile("events")) {
		types = append(types, event.Type())
	}
	assert.ElementsMatch(t, []string{
		"com.citrix.cloud.Webhooks.Create", "com.citrix.cloud.Administrator.Update",
		"com.microsoft.partnercenter.test-created", "com.microsoft.partnercenter.invoice-ready",
	}, types)
}

// BenchmarkThroughput compares ways to write, with receiver and senders in one process.
func BenchmarkThroughput(b *testing.B) {
	const count = 30_000
	rate := func(name string, sink func(*os.File) listen.Sink) float64 {
		file, err := os.Create(filepath.Join(b.TempDir(), name))
		require.NoError(b, err)
		defer func() { require.NoError(b, file.Close()) }()
		r := start(b, listen.Receiver{Sinks: []listen.Sink{sink(file)}})
		var accepted atomic.Int64
		began := time.Now()
		flood(b.Context(), r.url, count, func(int) { accepted.Add(1) })
		perSecond := count / time.Since(began).Seconds()
		require.EqualValues(b, count, accepted.Load())
		b.ReportMetric(perSecond, name+"-events/s")
		return perSecond
	}

	shared := rate("shared-sync", func(file *os.File) listen.Sink {
		output, err := listen.FileOutput(file.Name())
		require.NoError(b, err)
		b.Cleanup(output.Close)
		return listen.Batched(output.Append)
	})
	each := rate("sync-each", func(file *os.File) listen.Sink {
		var turn sync.Mutex
		output := listen.StreamOutput(file)
		return func(_ context.Context, line []byte) error {
			turn.Lock()
			defer turn.Unlock()
			return output.Append(line)
		}
	})
	none := rate("no-sync", func(file *os.File) listen.Sink {
		return listen.Batched(listen.StreamOutput(struct{ io.Writer }{file}).Append)
	})
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(shared/each, "x-sync-each")
	b.ReportMetric(shared/none, "x-no-sync")
}

// BenchmarkMemory gives the peak memory of the real command.
func BenchmarkMemory(b *testing.B) {
	if runtime.GOOS != "linux" {
		b.Skip("it reads /proc")
	}
	for _, count := range []int{20_000, 200_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			process, url := launch(b, filepath.Join(b.TempDir(), "events"))
			var accepted atomic.Int64
			flood(b.Context(), url, count, func(int) { accepted.Add(1) })
			require.EqualValues(b, count, accepted.Load())

			_, peak, _ := strings.Cut(acctest.ReadFile(b, fmt.Sprintf("/proc/%d/status", process.Process.Pid)), "VmHWM:")
			var kibibytes float64
			_, err := fmt.Sscan(peak, &kibibytes)
			require.NoError(b, err)
			terminate(b, process)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(kibibytes*1024/1e6, "peak-MB")
		})
	}
}
