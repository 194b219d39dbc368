package listen_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

func launch(tb testing.TB, output string, flags ...string) (*exec.Cmd, string) {
	tb.Helper()
	c := listentest.NewCommand(tb, "", append(flags, "--output", output)...).Launch()
	return c.Cmd, c.URL
}

func TestListen_killedUnderLoadLosesNoAcceptedEvent(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "events")
	var mu sync.Mutex
	unseen := map[int]int{}
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM} {
		process, url := launch(t, path)
		listentest.Flood(t.Context(), url, 100_000, func(number int) {
			mu.Lock()
			defer mu.Unlock()
			if unseen[number]++; number == 500 {
				assert.NoError(t, process.Process.Signal(signal))
			}
		})
		assert.Equal(t, signal == syscall.SIGTERM, process.Wait() == nil)
		// A kill seldom leaves an incomplete line, so the test appends one.
		require.NoError(t, os.WriteFile(path, []byte(acctest.ReadFile(t, path)+`{"specversion":"1.0","id`), 0o600))
	}

	require.Equal(t, 3, unseen[500])
	for line := range strings.Lines(acctest.ReadFile(t, path)) {
		unseen[listentest.NumberOf([]byte(line))]--
	}
	for number, times := range unseen {
		assert.LessOrEqual(t, times, 0, "event %d was accepted and is missing", number)
	}
}

func TestListen_receivesWhatTerraformRegisters(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	_, authority := listentest.Get(t, w.Box.URL+sandbox.AuthorityPath)

	process, url := launch(t, filepath.Join(w.Dir, "events"),
		"--partner-center", "--partner-center-ca", w.WriteFile("ca.pem", authority), "--partner-center-cert-origin", w.Box.URL+"/")
	w.Env["TF_VAR_receiver"], w.Env["TF_VAR_citrix_auth_header"], w.Env["TF_VAR_partner_center_token"] = url, listentest.CitrixHeader, "wrong"
	w.Example("listen").Run("apply").Fails("Attempt 10: Unauthorized")
	w.Env["TF_VAR_partner_center_token"], w.Env["TF_VAR_partner_center_url_version"] = listentest.Token, "2"
	w.Apply()

	registration := w.Box.Registration()
	registration.MSSignatureHeader = new(true)
	w.Box.SetRegistration(registration)
	assert.True(t, w.Box.RaisePartnerEvent("invoice-ready"))
	assert.False(t, w.Box.RaisePartnerEvent("referral-created"))
	w.Box.AddAdministrator(sandbox.Administrator{Email: "new@example.com", Pending: true})
	w.Box.Accept("new@example.com")
	w.Box.AwaitCallbacks()
	listentest.Terminate(t, process)

	var types []string
	for _, event := range listentest.ParseEvents(t, w.ReadFile("events")) {
		types = append(types, event.Type())
	}
	assert.ElementsMatch(t, []string{
		"com.citrix.cloud.Webhooks.Create", "com.citrix.cloud.Administrator.Update",
		"com.microsoft.partnercenter.test-created", "com.microsoft.partnercenter.invoice-ready",
	}, types)
}
