package sandbox

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/settings"
	"terraform-provider-subscriptions/internal/webhook"
)

const pulledState = `{"version": 4, "serial": 9007199254740993, "lineage": "real", "outputs": {"name": {"value": "Zoë", "type": "string"}},
  "resources": [{"mode": "managed", "type": "subscriptions_citrix_webhook", "name": "audit", "instances": [{"attributes": {"id": "1"}}]}]}
`

// rehearsalOf returns the options of a rehearsal in a folder with these files, and pulledState unless they replace it.
func rehearsalOf(t *testing.T, source *sandbox.Sandbox, files map[string]string) Options {
	t.Helper()
	env, dir := source.Env(), t.TempDir()
	getenv := func(name string) string { return env[name] }
	require.NoError(t, os.Mkdir(filepath.Join(dir, ".terraform"), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "pulled.json"), []byte(pulledState), 0o600))
	for name, content := range files {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return Options{
		Copy: true, Dir: dir, StateFile: filepath.Join(dir, "pulled.json"), Getenv: getenv, Stderr: &strings.Builder{},
		Source: customers.Options{Command: "sandbox", Getenv: getenv, Clock: source.Clock, Stderr: io.Discard},
	}
}

// start returns the sandbox, and what was printed.
func start(t *testing.T, options Options) (*sandbox.Sandbox, string) {
	t.Helper()
	var printed strings.Builder
	options.Stderr = &printed
	box, err := startRehearsal(t.Context(), options)
	require.NoError(t, err)
	t.Cleanup(box.Close)
	return box, printed.String()
}

func writtenState(t *testing.T, options Options) string {
	t.Helper()
	text, err := options.readIfExists(stateFileName)
	require.NoError(t, err)
	return text
}

// customerView is what the provider sees of a customer.
type customerView struct {
	Caller   string
	Rows     []admin.Row
	Granted  [][]policy.Entry
	Policies int
	Webhooks string
}

func viewOf(t *testing.T, box *sandbox.Sandbox) (view customerView) {
	t.Helper()
	customer := apitest.Administrators(box)
	rows, err := customer.AllRows(t.Context())
	require.NoError(t, err)
	view.Rows = rows
	rows, err = customer.WithCustomAccess(t.Context(), rows)
	require.NoError(t, err)
	for _, row := range rows {
		if row.Access != nil {
			view.Granted = append(view.Granted, policy.Granted(row.Access.Policies))
		}
	}
	view.Caller, err = customer.CallerID(t.Context())
	require.NoError(t, err)
	catalogue, err := customer.Catalogue(t.Context())
	require.NoError(t, err)
	hooks, err := webhook.NewManager(apitest.Citrix(box).Webhooks, box.Clock).All(t.Context())
	listed, _ := json.Marshal(map[string]any{"hooks": hooks, "no list": webhook.IsNoList(err), "failed": err != nil})
	view.Policies, view.Webhooks = len(catalogue), string(listed)
	return view
}

func TestCopy_looksLikeItsSource(t *testing.T) {
	t.Parallel()
	for _, assumptions := range []sandbox.Assumptions{
		{},
		{UnfamiliarRows: true, GoogleUsersLackIDs: true, ListedHeaders: sandbox.HeadersMasked},
		{TokenNamesNobody: true, ScopeAll: sandbox.AllFlagged, WebhookListStatus: http.StatusNotFound},
		{CallerAccessHidden: true, FullAccessListsNothing: true, WebhookListStatus: http.StatusForbidden},
	} {
		source := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: assumptions})
		source.AddPolicy(sandbox.Policy{Name: "own", Service: "XenDesktop", DisplayName: "Our own"})
		source.AddAdministrator(sandbox.Administrator{Email: "expired@example.com", Pending: true, Expired: true})
		source.AddAdministrator(sandbox.Administrator{Email: "google@example.com", ProviderType: "Google", ExternalProviderID: "g", ExternalUserID: "7"})
		source.AddAdministrator(sandbox.Administrator{
			Email: "zoe@example.com", DisplayName: "Zoë", LegacyProviders: []string{"AzureAd"}, AccessType: "Custom", Locked: []string{"own"},
			Grants: sandbox.Grants{"own": nil, "R-securite": {"scope-sao-paulo"}, "R-cloud": {"XenDesktop-FullAdmin"}},
		})
		source.PutWebhook(sandbox.Webhook{URL: "https://example.com/hook", AuthHeader: "Bearer x", Geo: "EU", CreatedBy: "zoe@example.com"})

		box, _ := start(t, rehearsalOf(t, source, nil))
		assert.Equal(t, viewOf(t, source), viewOf(t, box), "%+v", assumptions)
		zoe, _ := box.Administrator("zoe@example.com")
		assert.Equal(t, []string{"own"}, zoe.Locked)
		assert.Zero(t, source.Writes())
	}
}

func TestCopy_callsOnlyTheWebhooksThatWereNotCopied(t *testing.T) {
	t.Parallel()
	var copied, added atomic.Int32
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		map[string]*atomic.Int32{"/copied": &copied, "/added": &added}[r.URL.Path].Add(1)
	}))
	t.Cleanup(receiver.Close)
	source := apitest.Sandbox(t, sandbox.Behaviour{})
	source.AddAdministrator(sandbox.Administrator{Email: "new@example.com", Pending: true})
	source.PutWebhook(sandbox.Webhook{URL: receiver.URL + "/copied"})

	box, _ := start(t, rehearsalOf(t, source, nil))
	box.PutWebhook(sandbox.Webhook{URL: receiver.URL + "/added"})
	require.True(t, box.Accept("new@example.com"))
	box.AwaitCallbacks()
	assert.Equal(t, []int32{0, 1}, []int32{copied.Load(), added.Load()})
}

func TestCopy_aCustomerThatCannotBeReadStopsTheRehearsal(t *testing.T) {
	t.Parallel()
	for _, operation := range []sandbox.Operation{sandbox.CitrixSignIn, sandbox.ListAdministrators, sandbox.ReadAccess, sandbox.ListWebhooks} {
		source := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
		source.Customer("globex").Inject(sandbox.Fault{On: operation, Times: sandbox.Always, Reply: sandbox.ServerError})
		options := rehearsalOf(t, source, nil)
		options.AllCustomers, options.Command = true, []string{"touch", "ran"}
		_, err := Run(t.Context(), options)
		require.ErrorContains(t, err, "1 of 2 customers could not be read.\nglobex: ", operation)
		assert.NoFileExists(t, options.path("ran"))
		assert.NoFileExists(t, options.path(stateFileName))
	}
}

func TestCopy_ofAllCustomersKeepsTheDefaultOne(t *testing.T) {
	t.Parallel()
	options := rehearsalOf(t, apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}}).Customer("globex"), nil)
	options.AllCustomers = true
	box, _ := start(t, options)
	assert.Equal(t, "globex", box.Env()["CITRIX_CUSTOMER_ID"])
	assert.NotNil(t, box.Customer("acme"))
}

func TestCopy_noSettingLeadsOutOfTheRehearsal(t *testing.T) {
	t.Parallel()
	source := apitest.Sandbox(t, sandbox.Behaviour{})
	box, _ := start(t, rehearsalOf(t, source, nil))
	for name, value := range map[string]string{
		"CITRIX_API_URL": "", "CITRIX_WEBHOOKS_URL": source.URL, "CITRIX_LOG_URL": source.URL,
		"CITRIX_CREDENTIALS": `{"sandbox": {"sign_in_url": "` + source.URL + `"}}`,
	} {
		env := box.Env()
		env[name] = value
		_, _, problem := settings.Citrix().Client(nil, func(name string) string { return env[name] }, apitest.Options(box))
		require.NotNil(t, problem, name)
		assert.Contains(t, problem.Invalid[0].Why, "does not lead to the sandbox")
	}
}

func TestState_isReadAsAnyShellSavesIt(t *testing.T) {
	t.Parallel()
	source := apitest.Sandbox(t, sandbox.Behaviour{})
	for _, as := range []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		saved, err := as.NewEncoder().String(strings.ReplaceAll(pulledState, "\n", "\r\n"))
		require.NoError(t, err)
		options := rehearsalOf(t, source, map[string]string{"pulled.json": saved})
		start(t, options)
		start(t, options) // a copy may be replaced
		for _, text := range []string{`"Zoë"`, `"serial": 9007199254740993`, `"lineage": "rehearsal-`, `"private": "`} {
			assert.Contains(t, writtenState(t, options), text)
		}
	}
}

func TestState_namesWhatTheSandboxLacks(t *testing.T) {
	t.Parallel()
	private, _ := json.Marshal(map[string][]byte{"owner": []byte(`{"id": "initech"}`)})
	encoded, _ := json.Marshal(private)
	options := rehearsalOf(t, apitest.Sandbox(t, sandbox.Behaviour{}), map[string]string{"pulled.json": `{"version": 4, "resources": [
		{"type": "aws_iam_user", "name": "elsewhere", "provider": "provider[\"registry.terraform.io/hashicorp/aws\"]"},
		{"type": "random_password", "provider": "provider[\"registry.terraform.io/hashicorp/random\"]"},
		{"type": "subscriptions_citrix_administrator", "instances": [{"private": ` + string(encoded) + `}]},
		{"type": "subscriptions_partner_center_webhook", "instances": [
			{"attributes": {"id": "contoso", "url": null, "events": ["undocumented"]}}, {"attributes": {"id": "fabrikam"}}]}]}`})
	box, printed := start(t, options)
	for _, text := range []string{`leaves out ["aws_iam_user"]`, `will fail: ["initech"]`, `one Partner Center tenant, "contoso"`} {
		assert.Contains(t, printed, text)
	}
	assert.NotContains(t, writtenState(t, options), "aws_iam_user")
	assert.Contains(t, writtenState(t, options), "random_password")
	assert.Equal(t, []string{"undocumented"}, box.Registration().Events)
}

func TestState_isRefusedBeforeAnythingIsReadOrWritten(t *testing.T) {
	t.Parallel()
	source := apitest.Sandbox(t, sandbox.Behaviour{})
	changed := func(old, replacement string) string { return strings.Replace(pulledState, old, replacement, 1) }
	for _, c := range []struct{ file, content, reason string }{
		{"pulled.json", "\r\n", "leave out --state"},
		{"pulled.json", pulledState[:80], "not JSON"},
		{"pulled.json", changed("ë", "\xeb"), "neither UTF-8 nor UTF-16"},
		{"pulled.json", `{"format_version": "1.0", "values": {}}`, "terraform state pull > FILE"},
		{"pulled.json", changed("4", "3"), "version 3"},
		{"pulled.json", changed(`"attributes"`, `"private": "e30", "attributes"`), `"subscriptions_citrix_webhook.audit": its "private"`},
		{"pulled.json", changed(`"instances": [`, `"instances": [null, `), "an instance is null"},
		{stateFileName, pulledState, "not a rehearsal's copy, so it is not replaced. Rehearse in a new folder"},
		{stateFileName, "damaged", "not a rehearsal's copy"},
		{"main.tf", "terraform {\n  backend \"s3\" {}\n}\n", "main.tf has a backend block on line 2"},
		{"main.tofu", "\ufeffterraform {\r\n  cloud {}\r\n}\r\n", "has a cloud block"},
		{"main.tf.json", `{"terraform": {"backend": {"local": {"path": "../real.tfstate"}}}}`, "has a backend block"},
		{"main.tf", "terraform {", "cannot tell whether main.tf has a backend"},
		{".terraform/terraform.tfstate", `{"backend": {"type": "azurerm"}}`, "sets up a backend"},
		{".terraform/terraform.tfstate", `{"backend": {"type": "local", "config": {"path": "../real.tfstate"}}}`, "sets up a backend"},
		{".terraform/environment", "production", `the workspace "production"`},
	} {
		options := rehearsalOf(t, source, map[string]string{c.file: c.content})
		before := writtenState(t, options)
		_, err := startRehearsal(t.Context(), options)
		require.ErrorContains(t, err, c.reason)
		assert.Equal(t, before, writtenState(t, options))
	}
	assert.Zero(t, source.Requests())
}

func TestState_acceptsABackendThatIsOverriddenWithTheLocalOne(t *testing.T) {
	t.Parallel()
	assert.NoError(t, checkFolder(rehearsalOf(t, apitest.Sandbox(t, sandbox.Behaviour{}), map[string]string{
		"main.tf":                      "terraform {\n  backend \"s3\" {}\n}\n",
		"local_override.tf":            "terraform {\n  backend \"local\" {}\n}\n",
		".terraform/terraform.tfstate": `{"backend": {"type": "local", "config": {"path": null}}}`,
	})))
}
