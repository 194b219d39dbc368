package acceptance

import (
	"encoding/json"
	"flag"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

var record = flag.Bool("record", false, "write the schema and the state of each release that lacks them")

// release is a folder of testdata/releases: an outline of its schema and, if it stores
// anything new, a configuration, the state that it wrote, and what the services then held.
type release string

// releases returns the releases that have this file, or all releases for "".
func releases(t *testing.T, having string) (found []release) {
	t.Helper()
	folders, err := filepath.Glob("../testdata/releases/*")
	require.NoError(t, err)
	for _, folder := range folders {
		if r := release(folder); r.has(having) {
			found = append(found, r)
		}
	}
	require.NotEmpty(t, found)
	return found
}

func (r release) version() string         { return filepath.Base(string(r)) }
func (r release) path(name string) string { return filepath.Join(string(r), name) }

func (r release) has(name string) bool {
	_, err := os.Stat(r.path(name))
	return err == nil
}

// toRecord reports whether -record should write this file. It never overwrites one, as users have what the file
// describes.
func (r release) toRecord(name string) bool { return *record && !r.has(name) }

// services is what the sandbox held when a state was written.
type services struct {
	Administrators []sandbox.Administrator
	Webhooks       []sandbox.Webhook
	AuthHeaders    map[string]string
	Registration   *sandbox.Registration
}

func TestReleases_stateOpensWholeWithAnEmptyPlan(t *testing.T) {
	t.Parallel()
	unrecorded := schemas(t).ResourceSchemas
	for _, r := range releases(t, "main.tf") {
		if r.toRecord("state.json") {
			r.record(t)
		}
		t.Run(r.version(), func(t *testing.T) {
			w := r.open(t)
			stored := managed(w)
			for address := range stored {
				kind, _, _ := strings.Cut(address, ".")
				delete(unrecorded, kind)
			}

			assert.Empty(t, w.Plan("-refresh=false").Actions)
			w.Apply()
			assert.Zero(t, w.Box.Writes()+w.Box.Requests(sandbox.SendTestEvent))
			for address, attributes := range stored {
				assert.Subset(t, managed(w)[address], attributes, address)
			}
		})
		t.Run(r.version()+" private state", r.checkPrivateState)
	}
	assert.Empty(t, slices.Sorted(maps.Keys(unrecorded)), "no release has state of these; CONTRIBUTING.md says how to record one")
}

// checkPrivateState runs commands that succeed only if the provider can still read the release's private state.
func (r release) checkPrivateState(t *testing.T) {
	w := r.open(t)
	w.Env["CITRIX_CUSTOMER_ID"], w.Env["PARTNER_CENTER_TENANT_ID"] = "another", "another"
	stranger := connect(t, w)
	for address, stored := range r.instances(t) {
		// The delivery test's refresh makes no request.
		if stored.kind != "subscriptions_partner_center_delivery_test" {
			_, problems := stranger.refresh(stored)
			assert.Equal(t, []string{"This state belongs to another tenant"}, problems, address)
		}
	}

	maps.Copy(w.Env, w.Box.Env())
	w.Destroy()
	assert.Empty(t, w.Box.Webhooks())
	assert.Len(t, w.Box.Administrators(), 1)
	assert.Equal(t, []string{"test-created"}, w.Box.Registration().Events)
}

func managed(w *acctest.Workspace) map[string]acctest.Attributes {
	state := w.State()
	maps.DeleteFunc(state, func(address string, _ acctest.Attributes) bool { return strings.HasPrefix(address, "data.") })
	return state
}

// open returns a workspace as the release left it.
func (r release) open(t *testing.T) *acctest.Workspace {
	t.Helper()
	w := acctest.New(t, sandbox.Behaviour{}).Config(acctest.ReadFile(t, r.path("main.tf")))
	w.WriteFile(acctest.StateFile, acctest.ReadFile(t, r.path("state.json")))

	var held services
	require.NoError(t, json.Unmarshal([]byte(acctest.ReadFile(t, r.path("services.json"))), &held))
	for _, administrator := range held.Administrators {
		w.Box.AddAdministrator(administrator)
	}
	for _, hook := range held.Webhooks {
		hook.AuthHeader = held.AuthHeaders[hook.ID]
		w.Box.PutWebhook(hook)
	}
	w.Box.SetRegistration(held.Registration)
	return w
}

func (r release) record(t *testing.T) {
	t.Helper()
	w := acctest.New(t, sandbox.Behaviour{}).Config(acctest.ReadFile(t, r.path("main.tf")))
	// A real receiver's port would differ in every run.
	w.Box.Inject(sandbox.Fault{On: sandbox.ReadTestEvent, Reply: sandbox.Answer(http.StatusOK,
		`{"status": "completed", "results": [{"responseCode": "OK", "dateTimeUtc": "2026-03-01T09:30:00"}]}`)})
	w.Apply()
	w.Box.Accept("active@example.com")
	w.Box.Expire("expired@example.com")
	w.Apply()

	held := services{Webhooks: w.Box.Webhooks(), AuthHeaders: map[string]string{}, Registration: w.Box.Registration()}
	held.Administrators = slices.DeleteFunc(w.Box.Administrators(), func(a sandbox.Administrator) bool { return a.Email == sandbox.OwnerEmail })
	for _, hook := range held.Webhooks {
		held.AuthHeaders[hook.ID] = hook.AuthHeader
	}
	content, err := json.MarshalIndent(held, "", "  ")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(r.path("services.json"), append(content, '\n'), 0o600))
	require.NoError(t, os.WriteFile(r.path("state.json"), []byte(w.ReadFile(acctest.StateFile)), 0o600))
}
