package acceptance

import (
	"encoding/base64"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func otherTenant(t *testing.T) *sandbox.Sandbox {
	t.Helper()
	box, err := sandbox.Start(t.Context(), sandbox.Options{CustomerID: "other", TenantID: "07e40000-0000-4000-8000-000000000001"})
	require.NoError(t, err)
	t.Cleanup(box.Close)
	return box
}

func TestTenants_aliasesShareNothing(t *testing.T) {
	t.Parallel()
	w, other := acctest.NewWithBinary(t, sandbox.Behaviour{}), otherTenant(t)
	w.WriteFile("other.tf", providerBlock(fmt.Sprintf(`
		alias          = "other"
		citrix         = { customer_id = %[2]q, client_secret = %[3]q, api_url = %[1]q, webhooks_url = %[1]q }
		partner_center = { tenant_id = %[4]q, client_secret = %[5]q, api_url = %[1]q, authority_url = %[1]q }`,
		other.URL, other.CustomerID, other.Secrets.Citrix, other.TenantID, other.Secrets.PartnerCenter))+
		strings.NewReplacer(`"test" {`, "\"other\" {\nprovider = subscriptions.other\n", " }\n", "\n}\n").Replace(bothWebhooks("https://example.com/other")))
	w.Config(bothWebhooks("https://example.com/ours")).Apply()

	requireBothAt(t, w, "https://example.com/ours")
	require.Len(t, other.Webhooks(), 1)
	assert.Equal(t, "https://example.com/other", other.Webhooks()[0].URL)
	assert.Equal(t, "https://example.com/other", other.Registration().URL)
	assert.Equal(t, w.Box.Requests(), other.Requests())
}

// refusesEveryRun requires that no command reads, changes or forgets any of the quickstart's resources.
func refusesEveryRun(t *testing.T, w *acctest.Workspace, box *sandbox.Sandbox, owner string) {
	t.Helper()
	before := w.State()
	box.ResetRequests()
	for _, args := range [][]string{{"apply"}, {"apply", "-refresh=false"}, {"apply", "-refresh-only"}, {"destroy"}, {"destroy", "-refresh=false"}} {
		result := w.Run(args[0], args[1:]...).Fails(owner)
		assert.Equal(t, 3, strings.Count(result.Errors, "This state belongs to another tenant"), args)
		assert.Equal(t, before, w.State(), args)
	}
	assert.Zero(t, box.Requests(sandbox.ListWebhooks, sandbox.ListAdministrators, sandbox.ReadRegistration)+box.Writes())
}

func TestTenants_otherCredentialsLeaveTheState(t *testing.T) {
	t.Parallel()
	w, other := acctest.New(t, sandbox.Behaviour{}).Example("quickstart"), otherTenant(t)
	w.Apply()
	maps.Copy(w.Env, other.Env())
	refusesEveryRun(t, w, other, `belongs to "sandbox"`)
}

func TestTenants_theSandboxLeavesARealState(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("quickstart")
	w.Apply()

	// Make the state look as if it came from the real services. Private state is JSON in base64, nested twice.
	var offLoopback func(string) string
	offLoopback = func(text string) string {
		return regexp.MustCompile(`eyJ[\w+/=]+`).ReplaceAllStringFunc(text, func(encoded string) string {
			decoded, _ := base64.StdEncoding.DecodeString(encoded)
			return base64.StdEncoding.EncodeToString([]byte(strings.ReplaceAll(offLoopback(string(decoded)), `"loopback":true`, `"loopback":false`)))
		})
	}
	w.WriteFile(acctest.StateFile, offLoopback(w.ReadFile(acctest.StateFile)))
	refusesEveryRun(t, w, w.Box, "at the real service")
}

func TestTenants_anotherTenantsReadyTokenIsRefused(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(providerBlock(fmt.Sprintf(`partner_center = { access_token = %q }`, otherTenant(t).PartnerCenterToken()))+readPartner).
		Run("plan").Fails("belongs to tenant 07e40000", "partner_center.tenant_id")
	assert.Zero(t, w.Box.Requests())
}

func TestTenants_theWrongRegionLeavesTheState(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("quickstart")
	w.Apply()
	before := w.State()
	w.Box.ResetRequests()

	for reason, redirects := range map[string]bool{"Access denied": false, "redirects to localhost:1": true} {
		w.Box.Set(func(b *sandbox.Behaviour) { b.WrongRegion, b.WrongRegionRedirects = true, redirects })
		for _, subcommand := range []string{"apply", "destroy"} {
			w.Run(subcommand).Fails("Cannot read the administrator\n", "Cannot read the webhook\n", reason, "environment")
			assert.Equal(t, before, w.State(), reason)
		}
	}
	assert.Zero(t, w.Box.Writes())
}
