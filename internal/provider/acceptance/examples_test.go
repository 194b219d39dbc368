package acceptance

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func example(t *testing.T, path ...string) string {
	t.Helper()
	return acctest.ReadFile(t, acctest.Path("examples", filepath.Join(path...)))
}

func TestExamples_areFormatted(t *testing.T) {
	t.Parallel()
	output, err := acctest.New(t, sandbox.Behaviour{}).Command("fmt", "-check", "-diff", "-recursive", acctest.Path("examples")).CombinedOutput()
	require.NoError(t, err, "%s", output)
	assert.Empty(t, string(output))
}

func TestExamples_areValid(t *testing.T) {
	t.Parallel()
	examples := os.DirFS(acctest.Path("examples"))
	require.NoError(t, fs.WalkDir(examples, ".", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) != ".tf" {
			return err
		}
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			config := example(t, path)
			switch filepath.Base(path) {
			case "action.tf":
				acctest.NeedTerraform(t, "1.14")
			case "identity.tf": // under its usual name, tfplugindocs refuses it with an older CLI
				acctest.NeedTerraform(t, "1.12")
				config += "\n" + example(t, filepath.Dir(path), "resource.tf")
			}
			w := acctest.New(t, sandbox.Behaviour{})
			if strings.Contains(config, "\nmodule ") {
				w.ExampleWithModules(filepath.Dir(path))
			}
			w.Config(config)
			tables, _ := fs.Glob(examples, filepath.Dir(path)+"/*.csv")
			for _, table := range tables {
				w.WriteFile(filepath.Base(table), example(t, table))
			}
			output, err := w.Command("validate", "-no-color").CombinedOutput()
			require.NoError(t, err, "%s", output)
			assert.NotContains(t, string(output), "Warning")
		})
		return nil
	}))
}

// populatedTenant returns a tenant with four administrators that can be imported, two that cannot, and a webhook at
// each vendor.
func populatedTenant(t *testing.T) *acctest.Workspace {
	t.Helper()
	w := acctest.New(t, sandbox.Behaviour{})
	grants := sandbox.Grants{"licensing": nil}
	for _, administrator := range []sandbox.Administrator{
		{Email: "audit@example.com", AccessType: "Custom", Grants: grants},
		{Email: "invited@example.com", Pending: true},
		{Type: "AdministratorGroup", ProviderType: "AzureAd", ExternalProviderID: "directory", ExternalUserID: "group", DisplayName: "Help desk"},
		{Email: "hidden@example.com", Pending: true, AccessType: "Custom", Grants: grants},
		{Type: "ServicePrincipal", DisplayName: "Pipeline"},
	} {
		w.Box.AddAdministrator(administrator)
	}
	w.Box.PutWebhook(sandbox.Webhook{URL: "https://hooks.example.com/citrix", EventType: "*", ChangeType: "Login"})
	w.Box.SetRegistration(&sandbox.Registration{URL: "https://hooks.example.com/partner-center", Events: []string{"invoice-ready"}})
	return w.Example("adopt")
}

func assertAdopts(t *testing.T, w *acctest.Workspace) {
	t.Helper()
	assert.Empty(t, w.Apply().Actions)
	assert.Len(t, w.State(), 6)
	assert.Zero(t, w.Box.Writes())
}

func TestExamples_aQueryAdoptsTheTenant(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	w := populatedTenant(t)
	w.WriteFile("tenant.tfquery.hcl", example(t, "adopt", "tenant.tfquery.hcl"))
	w.Run("query", "-generate-config-out=generated.tf").Succeeds().Warns("hidden@example.com", "Pipeline")
	assertAdopts(t, w)
}

func TestExamples_eachIdentityImportsItsOwn(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.12")
	w := acctest.New(t, sandbox.Behaviour{})
	w.Box.AddAdministrator(sandbox.Administrator{Email: "on-call@example.com"})
	hook := w.Box.PutWebhook(sandbox.Webhook{URL: "https://hooks.example.com/citrix", EventType: "*", ChangeType: "Login"})
	w.Box.SetRegistration(&sandbox.Registration{URL: "https://hooks.example.com/partner-center", Events: []string{"invoice-ready"}})
	ownIDs := strings.NewReplacer("33333333-3333-3333-3333-333333333333", hook.ID, "11111111-1111-1111-1111-111111111111", w.Box.TenantID)

	var config string
	for name := range schemas(t).ListResourceSchemas {
		config += ownIDs.Replace(example(t, "resources", name, "identity.tf"))
	}
	w.Config(config).Plan("-generate-config-out=generated.tf")
	assert.Empty(t, w.Apply().Actions)
	assert.Len(t, w.State(), 3)
	assert.Zero(t, w.Box.Writes())
}

func TestExamples_eachListResourceFindsItsOwn(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	w := populatedTenant(t)
	served := schemas(t).ListResourceSchemas
	for name := range served {
		w.WriteFile(name+".tfquery.hcl", example(t, "list-resources", name, "list-resource.tfquery.hcl"))
	}
	assert.Empty(t, w.Run("query", "-generate-config-out=generated.tf").Succeeds().Warnings)
	for name := range served {
		assert.Equal(t, 1, strings.Count(w.ReadFile("generated.tf"), `resource "`+name+`"`), name)
	}
}

func TestExamples_theActionRunsAfterACreateAndOnDemand(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	var calls atomic.Int64
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { calls.Add(1) }))
	t.Cleanup(receiver.Close)
	config := example(t, "actions", "subscriptions_partner_center_test_event", "action.tf")
	w := acctest.New(t, sandbox.Behaviour{}).Config(strings.ReplaceAll(config, "https://hooks.example.com", receiver.URL))

	w.Apply()
	assert.EqualValues(t, 1, calls.Load())
	w.Run("apply", "-invoke=action.subscriptions_partner_center_test_event.billing").Succeeds()
	assert.EqualValues(t, 2, calls.Load())
}

func TestExamples_theExclusiveResourceRemovesAnUnlistedUserAtTheSecondApply(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Config(example(t, "resources", "subscriptions_citrix_administrators_exclusive", "resource.tf"))
	w.Box.AddAdministrator(sandbox.Administrator{Email: "stranger@example.com"})

	w.Run("apply").Succeeds().Warns("The next apply will remove", "stranger@example.com")
	assert.Len(t, w.Box.Administrators(), 4)
	w.Apply()
	assert.Len(t, w.Box.Administrators(), 3)
	_, found := w.Box.Administrator("stranger@example.com")
	assert.False(t, found)
}

func TestReadme_firstJobIsTheFrontPagesAndWorks(t *testing.T) {
	t.Parallel()
	firstJob := func(path ...string) (blocks []string) {
		_, section, _ := strings.Cut(acctest.ReadFile(t, acctest.Path(path...)), "\n## Declare a webhook, receive an event, catch a drift\n")
		section, _, _ = strings.Cut(section, "\n## ")
		for _, block := range regexp.MustCompile("(?s)```\\w+\n(.*?)```").FindAllStringSubmatch(section, -1) {
			blocks = append(blocks, block[1])
		}
		return blocks
	}
	blocks := firstJob("README.md")
	require.Len(t, blocks, 4)
	assert.Equal(t, blocks, firstJob("docs", "index.md"))

	// The workspace has a sandbox already, so it needs no shell in one. Only the port differs from the README's.
	address := fmt.Sprint("127.0.0.1:", listentest.FreePort(t))
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(strings.Replace(blocks[0], "127.0.0.1:8080", address, 1))
	printed := runScript(t, w, `trap 'kill $! 2>/dev/null || true' EXIT`+"\n"+strings.Replace(blocks[2], "listen &", "listen --addr "+address+" &", 1))
	assert.Contains(t, printed, `"type":"com.citrix.cloud.Administrator.Login"`)
	assert.Contains(t, runScript(t, w, blocks[3]), "will be created")
}
