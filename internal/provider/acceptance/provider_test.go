package acceptance

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	readCitrix  = "data \"subscriptions_citrix_system_log\" \"test\" {}\n"
	readPartner = "data \"subscriptions_partner_center_events\" \"test\" {}\n"
)

func providerBlock(arguments string) string {
	return "provider \"subscriptions\" {\n" + arguments + "\n}\n"
}

func unset(w *acctest.Workspace, prefix string) {
	maps.DeleteFunc(w.Env, func(name, _ string) bool { return strings.HasPrefix(name, prefix) })
}

func TestProvider_readsEveryEncoding(t *testing.T) {
	t.Parallel()
	for name, behaviour := range map[string]sandbox.Behaviour{
		"other key case":  {OtherKeyCase: true},
		"byte-order mark": {ByteOrderMark: true},
		"gzip, and all":   {GzipCitrix: true, ByteOrderMark: true, OtherKeyCase: true, EmptyPages: true, PageSize: 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := acctest.New(t, behaviour).Example("quickstart")
			w.Apply()
			assert.Contains(t, w.State()["data.subscriptions_citrix_system_log.recent"].Column("records", "message"), "Event platform/administratorgroup/create: Help desk")
			w.Destroy()
			assert.Empty(t, w.Box.Webhooks())
			assert.Len(t, w.Box.Administrators(), 1)
		})
	}
}

func TestProvider_oneVendorNeedsNothingOfTheOther(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	unset(w, "PARTNER_CENTER_")
	w.Env["PARTNER_CENTER_ENVIRONMENT"] = "nonsense"
	w.Config(readCitrix).Apply()
	assert.Zero(t, w.Box.Requests(sandbox.EntraSignIn))

	maps.Copy(w.Env, w.Box.Env())
	unset(w, "CITRIX_")
	unset(w, "PARTNER_CENTER_ENVIRONMENT")
	w.Box.ResetRequests()
	w.Config(readPartner).Apply()
	assert.Zero(t, w.Box.Requests(sandbox.CitrixSignIn))
}

func TestProvider_namesEachMissingSetting(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("quickstart")
	clear(w.Env)
	w.Run("plan").Fails(
		"citrix.customer_id (CITRIX_CUSTOMER_ID)", "citrix.client_id (CITRIX_CLIENT_ID)", "citrix.client_secret (CITRIX_CLIENT_SECRET)",
		"partner_center.tenant_id (PARTNER_CENTER_TENANT_ID)", "partner_center.client_id (PARTNER_CENTER_CLIENT_ID)",
		"partner_center.client_secret (PARTNER_CENTER_CLIENT_SECRET)")
}

func TestProvider_offersAWrongSecretOnceAndNamesIt(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{}).Example("quickstart")
	w.Env["CITRIX_CLIENT_SECRET"], w.Env["PARTNER_CENTER_CLIENT_SECRET"] = "wrong", "wrong"
	w.Run("plan").Fails("invalid_client", "citrix.client_secret", "AADSTS7000215", "partner_center.client_secret")
	assert.Equal(t, 1, w.Box.Requests(sandbox.CitrixSignIn))
	assert.Equal(t, 1, w.Box.Requests(sandbox.EntraSignIn))
}

func TestProvider_namesAnInvalidSetting(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	for arguments, errors := range map[string][]string{
		"max_retries = -1\nrequest_timeout = \"60\"":                        {"max_retries", "Invalid request_timeout"},
		`citrix = { environment = "japn", api_url = "http://example.com" }`: {"citrix.environment", `Did you mean "japan"?`, "citrix.api_url", "must be https"},
		`partner_center = { authority_url = "login.example.com" }`:          {"partner_center.authority_url"},
	} {
		w.Config(providerBlock(arguments) + readCitrix).Run("plan").Fails(errors...)
	}
	assert.Zero(t, w.Box.Requests())
}

func TestProvider_takesValuesAsPasted(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Env["PARTNER_CENTER_CLIENT_SECRET"] += "\r\n"
	w.Config(providerBlock(fmt.Sprintf(`citrix = { client_secret = " %s\n", api_url = "%s/", environment = "EU " }`, w.Box.Secrets.Citrix, w.Box.URL)) + readCitrix + readPartner).Apply()
	assert.Len(t, w.State(), 2)
}

func TestProvider_givesItsVersionInEveryUserAgent(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	operations := []sandbox.Operation{sandbox.CitrixSignIn, sandbox.ReadLog, sandbox.EntraSignIn, sandbox.ListEvents}
	for _, operation := range operations {
		w.Box.Inject(sandbox.Fault{On: operation, Reply: func(reply http.ResponseWriter, request *http.Request) {
			assert.Regexp(t, `^terraform-provider-subscriptions/test Terraform/\d+\.\d+`, request.UserAgent())
			sandbox.Throttle(reply, request)
		}})
	}
	w.Config(readCitrix + readPartner).Plan()
	assert.Zero(t, w.Box.Heal(), "an operation was never asked for")
}
