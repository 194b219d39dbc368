package listen_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/token"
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
	oldKey, newKey := strings.Repeat("old-secret", 4), strings.Repeat("new-secret", 4)
	w := acctest.NewOn(t, apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})).Example("listen")
	_, authority := listentest.Get(t, w.Box.URL+sandbox.AuthorityPath)
	process := listentest.NewCommand(t, "", "--output", filepath.Join(w.Dir, "events"),
		"--partner-center", "--partner-center-ca", w.WriteFile("ca.pem", authority), "--partner-center-cert-origin", w.Box.URL+"/")
	process.Env = []string{"LISTEN_KEY_FILE=" + w.WriteFile("key", oldKey)}
	process.Launch()
	w.Env["TF_VAR_receiver"], w.Env["TF_VAR_customers"] = process.URL, `["acme", "globex"]`

	// A key that listen lacks fails the delivery test.
	w.Env["TF_VAR_listen_key"] = newKey
	w.Run("apply").Fails("Attempt 10: Unauthorized")
	w.Box.AwaitCallbacks()
	assert.Empty(t, w.ReadFile("events"))

	apply := func(key, version string) {
		w.Env["TF_VAR_listen_key"], w.Env["TF_VAR_key_version"] = key, version
		shown := w.Plan().Output + w.Run("apply", acctest.PlanFile).Succeeds().Output
		w.Box.AwaitCallbacks()
		for place, content := range map[string]string{"output": shown, "plan": w.ReadSavedPlan(acctest.PlanFile), "state": w.ReadFile("terraform.tfstate")} {
			require.Contains(t, content, "globex", place)
			assert.NotContains(t, content, key, place)
			for _, source := range []string{"/citrix/acme", "/citrix/globex", "/partner-center/main"} {
				assert.NotContains(t, content, filepath.Ext(token.Make(key, source)), "the %s has the token of %s", place, source)
			}
		}
	}
	reloads := 0
	useKeys := func(keys ...string) {
		w.WriteFile("key", strings.Join(keys, "\n"))
		reloads++
		process.WaitForLog(fmt.Sprintf(`(?s)(Reloaded.*){%d}`, reloads))
	}
	apply(oldKey, "2")
	refusals, earlier := strings.Count(process.Log.String(), "status=401"), len(w.ReadFile("events"))
	require.NotZero(t, refusals)

	// The key is rotated as the guide says, and an event arrives at each step.
	useKeys(newKey, oldKey)
	assert.True(t, w.Box.RaisePartnerEvent("referral-created"))
	apply(newKey, "3")
	useKeys(newKey)
	w.RequireEmptyPlan()

	registration := w.Box.Registration()
	registration.MSSignatureHeader = new(true)
	w.Box.SetRegistration(registration)
	assert.True(t, w.Box.RaisePartnerEvent("invoice-ready"))
	assert.False(t, w.Box.RaisePartnerEvent("create-transfer"))
	for _, customer := range []string{"acme", "globex"} {
		w.Box.Customer(customer).AddAdministrator(sandbox.Administrator{Email: "new@example.com", Pending: true})
		w.Box.Customer(customer).Accept("new@example.com")
	}
	w.Box.AwaitCallbacks()
	listentest.Terminate(t, process.Cmd)

	assert.Equal(t, refusals, strings.Count(process.Log.String(), "status=401"), "the rotation turned an event away")
	received := map[string]string{} // by ID, as both webhooks send an event while one replaces the other
	for _, event := range listentest.ParseEvents(t, w.ReadFile("events")[earlier:]) {
		received[event.ID()] = event.Source() + " " + event.Type()
	}
	assert.ElementsMatch(t, []string{
		"/citrix/acme com.citrix.cloud.Webhooks.Create", "/citrix/globex com.citrix.cloud.Webhooks.Create",
		"/citrix/acme com.citrix.cloud.Webhooks.Delete", "/citrix/globex com.citrix.cloud.Webhooks.Delete",
		"/citrix/acme com.citrix.cloud.Administrator.Update", "/citrix/globex com.citrix.cloud.Administrator.Update",
		"/partner-center/main com.microsoft.partnercenter.referral-created",
		"/partner-center/main com.microsoft.partnercenter.test-created",
		"/partner-center/main com.microsoft.partnercenter.invoice-ready",
	}, slices.Collect(maps.Values(received)))
}
