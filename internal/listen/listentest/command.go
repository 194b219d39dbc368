package listentest

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"

	"terraform-provider-subscriptions/internal/acctest"
)

// Command is a listen process, run from the real binary. Its test package's TestMain must call acctest.Main.
type Command struct {
	*exec.Cmd
	tb  testing.TB
	URL string
	Log Buffer
}

// NewCommand returns a command that is not yet started, with the secret of each route that is on. limits is a shell
// command to run first, such as "ulimit -n 256", or "".
func NewCommand(tb testing.TB, limits string, flags ...string) *Command {
	tb.Helper()
	args := append([]string{"-c", limits + `
		exec "$0" listen --addr 127.0.0.1:0 "$@"`, acctest.Binary(tb)}, flags...)
	c := &Command{Cmd: exec.CommandContext(tb.Context(), "sh", args...), tb: tb} //nolint:gosec // the test chooses the arguments
	c.Env = []string{"LISTEN_CITRIX_AUTH_HEADER=" + CitrixHeader + "\n", "LISTEN_TEAMDRIVE_TOKEN=" + Token}
	if slices.Contains(flags, "--partner-center") {
		c.Env = append(c.Env, "LISTEN_PARTNER_CENTER_TOKEN="+Token)
	}
	c.Stderr = &c.Log
	return c
}

// NewOneOff returns a listen that does not serve, such as a replay, with no variable set.
func NewOneOff(tb testing.TB, flags ...string) *exec.Cmd {
	tb.Helper()
	command := exec.CommandContext(tb.Context(), acctest.Binary(tb), append([]string{"listen"}, flags...)...) //nolint:gosec // the test chooses the arguments
	command.Env = []string{}
	return command
}

// Launch starts the process and waits until it listens. The test fails if the process logs a secret.
func (c *Command) Launch() *Command {
	c.tb.Helper()
	require.NoError(c.tb, c.Start())
	c.tb.Cleanup(func() {
		_ = c.Wait() // the test's context has killed it, or the test has waited already
		assert.NotContains(c.tb, c.Log.String(), "-secret")
	})
	c.URL = c.WaitForLog(`^[^\n]*Listening url=(\S+)`)[1]
	return c
}

// WaitForLog waits until the log matches the pattern, and returns the submatches.
func (c *Command) WaitForLog(pattern string) (match []string) {
	c.tb.Helper()
	expression := regexp.MustCompile(pattern)
	Eventually(c.tb, func() bool { return expression.MatchString(c.Log.String()) }, func() string { return pattern + " is not in:\n" + c.Log.String() })
	return expression.FindStringSubmatch(c.Log.String())
}

// Eventually waits until the condition is true. After 90 seconds it fails the test, with the message from describe.
func Eventually(tb testing.TB, condition func() bool, describe func() string) {
	tb.Helper()
	for deadline := time.Now().Add(90 * time.Second); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatal(describe())
		}
	}
}

// Post sends a request to a path, and returns the status.
func (c *Command) Post(path, body string, headers ...string) int {
	return Post(context.Background(), &http.Transport{DisableKeepAlives: true}, c.URL+path, strings.NewReader(body), headers...)
}

// PostCitrix sends an authenticated Citrix callback, and returns the status.
func (c *Command) PostCitrix(body string) int {
	return c.Post("/citrix", body, "Authorization", CitrixHeader)
}

// Get returns the status and the body of a URL.
func Get(tb testing.TB, url string) (status int, body string) {
	tb.Helper()
	request, err := http.NewRequestWithContext(tb.Context(), http.MethodGet, url, nil)
	require.NoError(tb, err)
	response, err := http.DefaultClient.Do(request)
	require.NoError(tb, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	require.NoError(tb, err)
	return response.StatusCode, string(content)
}

// NumberedBody returns a Citrix callback that carries a number, so that a test can identify its event.
func NumberedBody(number int) string {
	return fmt.Sprintf(`{"CustomerId": "acme", "Type": "Administrator", "ChangeType": "Login", "Number": %d, "Identity": "ops@example.com", "BeforeChange": null,
		"AfterChange": "{\"CustomerId\":\"acme\",\"OrgId\":\"51a\",\"Principal\":\"ops@example.com\"}", "TimeStamp": "2026-03-01T09:30:00.493Z"}`, number)
}

// NumberOf returns the number in an event that was made from a NumberedBody.
func NumberOf(line []byte) int {
	var read struct{ Data struct{ Number int } }
	_ = json.Unmarshal(line, &read) // an incomplete line gives 0
	return read.Data.Number
}

// Terminate sends SIGTERM, and requires the process to exit with 0.
func Terminate(tb testing.TB, process *exec.Cmd) {
	tb.Helper()
	require.NoError(tb, process.Process.Signal(syscall.SIGTERM))
	require.NoError(tb, process.Wait())
}

// Flood sends count numbered events from 64 goroutines. Each goroutine stops at its first failure.
func Flood(ctx context.Context, url string, count int, accepted func(number int)) {
	FloodWith(ctx, url, count, NumberedBody, accepted)
}

// FloodWith is Flood with another body for each number.
func FloodWith(ctx context.Context, url string, count int, body func(number int) string, accepted func(number int)) {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	defer transport.CloseIdleConnections()
	var next atomic.Int64
	var senders sync.WaitGroup
	for range 64 {
		senders.Go(func() {
			for number := int(next.Add(1)); number <= count; number = int(next.Add(1)) {
				if Post(ctx, transport, url+"/citrix", strings.NewReader(body(number)), "Authorization", CitrixHeader) != http.StatusOK {
					return
				}
				accepted(number)
			}
		})
	}
	senders.Wait()
}

// WriteFile writes a file, and returns its path.
func WriteFile(t *testing.T, path, content string) string {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Encode returns the text in another charset.
func Encode(t *testing.T, charset encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := charset.NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}
