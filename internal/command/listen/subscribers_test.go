package listen_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
)

// subscriber returns a block of the subscribers file.
func subscriber(name, url string, arguments ...string) string {
	return fmt.Sprintf("subscriber %q {\n  url = %q\n  %s\n}\n", name, url, strings.Join(arguments, "\n  "))
}

func numberedEvent(number int, customer, kind string) string {
	return fmt.Sprintf(`{"CustomerId": %q, "Type": %q, "ChangeType": "Create", "Number": %d}`, customer, kind, number)
}

// router is the files of a listen that has subscribers.
type router struct {
	t                           *testing.T
	folder, file, queue, output string
}

func newRouter(t *testing.T, blocks ...string) router {
	t.Helper()
	folder := t.TempDir()
	r := router{t, folder, filepath.Join(folder, "subscribers.hcl"), filepath.Join(folder, "queue"), filepath.Join(folder, "events")}
	r.write(blocks...)
	return r
}

func (r router) write(blocks ...string) { listentest.WriteFile(r.t, r.file, strings.Join(blocks, "")) }

func (r router) launch(flags ...string) *listentest.Command {
	return listentest.NewCommand(r.t, "", append(flags, "--subscribers", r.file, "--queue", r.queue, "--output", r.output)...).Launch()
}

// reload sends SIGHUP, and waits for its end.
func reload(t *testing.T, c *listentest.Command) {
	t.Helper()
	before := strings.Count(c.Log.String(), "msg=Reloaded")
	require.NoError(t, c.Process.Signal(syscall.SIGHUP))
	listentest.Eventually(t, func() bool { return strings.Count(c.Log.String(), "msg=Reloaded") > before }, c.Log.String)
}

func post(t *testing.T, c *listentest.Command, number int, customer, kind string) {
	t.Helper()
	require.Equal(t, http.StatusOK, c.PostCitrix(numberedEvent(number, customer, kind)))
}

func TestSubscribers_eachGetsWhatFitsAndHasItsOwnQueueAndMetrics(t *testing.T) {
	t.Parallel()
	north, notices, down, all := listentest.NewTarget(t), listentest.NewTarget(t), listentest.NewTarget(t), listentest.NewTarget(t)
	down.Status.Store(http.StatusBadGateway)
	notices.Refuses = func(number int) bool { return number == 2 }
	r := newRouter(t,
		subscriber("North", north.URL, `sources = ["/citrix/NORTH"]`, `types = ["*.domains.*", "*.Notifications.*"]`, `auth_header_file = "header"`),
		subscriber("notices", notices.URL, `types = ["*.Notifications.*"]`), subscriber("down", down.URL, `sources = ["/citrix/south"]`))
	listentest.WriteFile(t, filepath.Join(r.folder, "header"), "Bearer north-secret\n")
	c := r.launch("--forward", all.URL, "--metrics-addr", "127.0.0.1:0")

	for i, event := range [][2]string{{"north", "Domains"}, {"south", "Notifications"}, {"north", "Forests"}, {"south", "Domains"}, {"north", "Notifications"}} {
		post(t, c, i+1, event[0], event[1])
	}
	waitForNumbers(t, north, 1, 5)
	waitForNumbers(t, notices, 5)
	waitForNumbers(t, all, 1, 2, 3, 4, 5)
	assert.Equal(t, []string{"Bearer north-secret", ""}, []string{*north.Authorization.Load(), *notices.Authorization.Load()})
	assert.Len(t, listentest.ParseEvents(t, acctest.ReadFile(t, r.output)), 5)
	assert.Equal(t, 2, listentest.NumberOf([]byte(acctest.ReadFile(t, filepath.Join(r.queue, "subscribers", "notices", "refused.jsonl")))))
	c.WaitForLog(`Could not forward from the queue" subscriber=down id=\w+ .* answered 502`)

	_, metrics := listentest.Get(t, c.WaitForLog(`Serving metrics" url=(\S+)`)[1])
	for _, series := range []string{
		`listen_queue_length{subscriber="down"} 2`, `listen_forwards_total{result="refused",subscriber="notices"} 1`,
		`listen_forwards_total{result="failed",subscriber="north"} 0`, `listen_forwards_total{result="failed"} 0`, `listen_queue_damaged 0`,
		`listen_last_event_timestamp_seconds{source="/citrix/north"} 1.`,
	} {
		assert.Contains(t, metrics, "\n"+series)
	}
	down.Status.Store(0)
	waitForNumbers(t, down, 2, 4)
}

func TestSubscribers_aReloadAddsChangesAndDropsAndAFaultKeepsTheOldOnes(t *testing.T) {
	t.Parallel()
	down, moved, added := listentest.NewTarget(t), listentest.NewTarget(t), listentest.NewTarget(t)
	down.Status.Store(http.StatusServiceUnavailable)
	r := newRouter(t, subscriber("moving", down.URL), subscriber("leaving", down.URL))
	c := r.launch()
	post(t, c, 1, "north", "Domains")

	r.write(subscriber("moving", moved.URL), subscriber("new", added.URL, `types = ["*.Domains.*", "*.invoice-redy"]`))
	c.WaitForLog(`leaving holds events for the subscriber leaving, which was dropped.*waiting: 1\)`) // with no signal
	c.WaitForLog(`(?s)line 5: \\"\*.invoice-redy\\" fits no documented type of event. The nearest is com.microsoft.partnercenter.invoice-ready.*Reloaded`)
	post(t, c, 2, "north", "Domains")

	for fault, blocks := range map[string]string{
		"line 3: types is empty": subscriber("moving", down.URL, `types = []`), "has no subscriber": "",
		"line 5: cannot use auth_header_file": subscriber("moving", down.URL) + subscriber("new", down.URL, `auth_header_file = "missing"`),
	} {
		r.write(blocks)
		reload(t, c)
		c.WaitForLog("its old value stays.*" + fault)
	}
	post(t, c, 3, "north", "Domains")
	waitForNumbers(t, moved, 1, 2, 3)
	waitForNumbers(t, added, 2, 3)
	listentest.Terminate(t, c.Cmd)

	r.write(subscriber("moving", moved.URL))
	c = r.launch()
	c.WaitForLog(`for the subscriber leaving, which was dropped`)
	down.Status.Store(0)
	r.write(subscriber("leaving", down.URL))
	reload(t, c)
	waitForNumbers(t, down, 1)
}

func TestSubscribers_theStandardWebhooksLibraryVerifiesEachRequestThroughARotation(t *testing.T) {
	t.Parallel()
	verifiedBy := func(secret string) *listentest.Target {
		verifier, err := standardwebhooks.NewWebhook(secret)
		require.NoError(t, err)
		target := listentest.NewTarget(t)
		target.Requires = func(header http.Header, body []byte) bool {
			return verifier.Verify(body, header) == nil && header.Get("Webhook-Id") == listentest.ParseEvents(t, string(body))[0].ID()
		}
		return target
	}
	oldSecret, newSecret := "whsec_"+base64.StdEncoding.EncodeToString([]byte("the old secret, of 32 characters")), "whsec_"+base64.StdEncoding.EncodeToString([]byte("the new secret, of 32 characters"))
	hasOld, hasNew := verifiedBy(oldSecret), verifiedBy(newSecret)
	r := newRouter(t, subscriber("old", hasOld.URL, `signing_secret_file = "secrets"`), subscriber("new", hasNew.URL, `signing_secret_file = "secrets"`))
	secrets := listentest.WriteFile(t, filepath.Join(r.folder, "secrets"), oldSecret)
	c := r.launch()
	post(t, c, 1, "north", "Domains")
	waitForNumbers(t, hasOld, 1)
	c.WaitForLog("subscriber=new .* answered 401")

	listentest.WriteFile(t, secrets, newSecret+"\r\n"+oldSecret+"\r\n")
	reload(t, c)
	post(t, c, 2, "north", "Domains")
	waitForNumbers(t, hasOld, 1, 2)
	waitForNumbers(t, hasNew, 1, 2)

	listentest.WriteFile(t, secrets, newSecret)
	reload(t, c)
	post(t, c, 3, "north", "Domains")
	waitForNumbers(t, hasNew, 1, 2, 3)
	c.WaitForLog("subscriber=old .* answered 401")
	assert.NotContains(t, c.Log.String(), "whsec_")
}

func TestSubscribers_replayAndSetAsideTakeAllOrOne(t *testing.T) {
	t.Parallel()
	north, south := listentest.NewTarget(t), listentest.NewTarget(t)
	north.Status.Store(http.StatusServiceUnavailable)
	south.Status.Store(http.StatusServiceUnavailable)
	r := newRouter(t, subscriber("north", north.URL, `sources = ["/citrix/north*"]`), subscriber("south", south.URL, `sources = ["*south"]`))
	c := r.launch()
	for i, customer := range []string{"north", "south", "northsouth", "east"} {
		post(t, c, i+1, customer, "Domains")
	}
	listentest.Terminate(t, c.Cmd)
	run := func(flags ...string) string {
		printed, err := listentest.NewOneOff(t, flags...).CombinedOutput()
		return fmt.Sprintf("%s%v", printed, err)
	}

	both := listentest.ParseEvents(t, acctest.ReadFile(t, r.output))[2].ID()
	refused := func(name string) string { return filepath.Join(r.queue, "subscribers", name, "refused.jsonl") }
	assert.Contains(t, run("--queue", r.queue, "--set-aside", both, "--subscriber", "nort"), `Did you mean "north"?`)
	assert.Equal(t, "Events set aside in "+refused("south")+": 1.\n<nil>", run("--queue", r.queue, "--set-aside", both, "--subscriber", "South"))
	assert.Equal(t, "Events set aside in "+refused("north")+": 1.\n<nil>", run("--queue", r.queue, "--set-aside", both))

	north.Status.Store(0)
	south.Status.Store(0)
	require.NoError(t, os.RemoveAll(r.queue))
	assert.Contains(t, run("--replay", r.output, "--subscribers", r.file, "--subscriber", "sout"), `Did you mean "south"?`)
	assert.Contains(t, run("--replay", r.output, "--subscribers", r.file, "--subscriber", "south"), "south: 2 sent")
	assert.Empty(t, north.Numbers())
	assert.Equal(t, "north: 2 sent, 0 refused.\nsouth: 2 sent, 0 refused.\nEvents sent: 4. Refused by the target: 0. Torn lines skipped: 0.\nEvents that fit no subscriber: 1.\n<nil>",
		run("--replay", r.output, "--subscribers", r.file))
	assert.Equal(t, [][]int{{1, 3}, {2, 3}}, [][]int{north.Numbers(), south.Numbers()})
	assert.NoDirExists(t, r.queue)
}

func TestSubscribers_areWarnedOfPartnerCenterEventsThatNameNoTenant(t *testing.T) {
	t.Parallel()
	c := newRouter(t, subscriber("billing", listentest.NewTarget(t).URL, `sources = ["/partner-center/*"]`)).launch("--partner-center")
	c.WaitForLog(`line 1: without a token of LISTEN_KEY's, Partner Center's events have the source \\"/partner-center\\"`)
}
