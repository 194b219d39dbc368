package settings

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

// recordingTransport records each request's URL, and sends the request to the sandbox instead.
type recordingTransport struct {
	box             *sandbox.Sandbox
	urls            []string
	scope, audience string
}

func (d *recordingTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	d.urls = append(d.urls, request.URL.Scheme+"://"+request.URL.Host+request.URL.Path)
	d.audience = cmp.Or(request.URL.Query().Get("audience"), d.audience)
	request = request.Clone(request.Context())
	request.URL.Scheme, request.URL.Host = "http", strings.TrimPrefix(d.box.URL, "http://")
	if request.Method == http.MethodPost {
		body, _ := io.ReadAll(request.Body)
		form, _ := url.ParseQuery(string(body))
		d.scope, request.Body = form.Get("scope"), io.NopCloser(strings.NewReader(string(body)))
	}
	return http.DefaultTransport.RoundTrip(request)
}

// inEnvironment builds a client that has the sandbox's credentials and GitHub job, and none of its vendors' URLs.
func inEnvironment[C any](t *testing.T, vendor Vendor[C], name string, explicit map[string]string) (*C, *recordingTransport) {
	t.Helper()
	route := &recordingTransport{box: apitest.Sandbox(t, sandbox.Behaviour{})}
	options := apitest.Options(route.box)
	options.Transport = route
	client, _, problem := vendor.Client(explicit, func(variable string) string {
		switch {
		case strings.HasPrefix(variable, "ACTIONS_"):
			return route.box.GitHubActionsEnv()[variable]
		case strings.HasSuffix(variable, "_URL"), variable == "PARTNER_CENTER_CLIENT_SECRET":
			return ""
		case strings.HasSuffix(variable, "_ENVIRONMENT"):
			return name
		}
		return route.box.Env()[variable]
	}, options)
	require.Nil(t, problem)
	return client, route
}

func TestEnvironments_ofCitrix(t *testing.T) {
	t.Parallel()
	usual := func(regional, administrators, webhooks string) []string {
		return []string{
			"https://" + regional + "/cctrustoauth2/sandbox/tokens/clients", "https://" + administrators + "/administrators/",
			"https://" + webhooks + "/sandbox/subscriptions", "https://" + regional + "/systemlog/records",
		}
	}
	const global, webhooks = "api.cloud.com", "webhooks.citrixworkspacesapi.net"
	for name, urls := range map[string][]string{
		"":           usual(global, global, webhooks),
		"Production": usual(global, global, webhooks),
		"us":         usual("api-us.cloud.com", global, webhooks),
		"EU":         usual("api-eu.cloud.com", global, webhooks),
		"ap-s":       usual("api-ap-s.cloud.com", global, webhooks),
		"japan":      usual("api.citrixcloud.jp", "api.citrixcloud.jp", "webhooks.citrixworkspacesapi.jp"),
		"gov": {
			"https://trust.citrixworkspacesapi.us/sandbox/tokens/clients", "https://api.cloud.us/administrators/",
			"https://webhooks.citrixworkspacesapi.us/sandbox/subscriptions", "https://systemlog.citrixworkspacesapi.us/sandbox/records",
		},
	} {
		client, route := inEnvironment(t, Citrix(), name, nil)
		_, err := client.Administrators.List(t.Context())
		require.NoError(t, err)
		_, err = client.Webhooks.List(t.Context())
		require.NoError(t, err)
		_, _, err = systemlog.Search(t.Context(), client.Log, systemlog.Query{Start: time.Now().Add(-time.Hour), End: time.Now(), Max: 1})
		require.NoError(t, err)
		assert.Equal(t, urls, route.urls, name)
	}
}

func TestEnvironments_giveWayToTheMostSpecificURL(t *testing.T) {
	t.Parallel()
	client, route := inEnvironment(t, Citrix(), "eu", map[string]string{
		"api_url": "https://api.example.com", "sign_in_url": "https://sign-in.example.com/", "log_url": "https://log.example.com",
	})
	_, _, err := systemlog.Search(t.Context(), client.Log, systemlog.Query{Start: time.Now().Add(-time.Hour), End: time.Now(), Max: 1})
	require.NoError(t, err)
	assert.Equal(t, []string{"https://sign-in.example.com/cctrustoauth2/sandbox/tokens/clients", "https://log.example.com/systemlog/records"}, route.urls)
	assert.Equal(t, "https://api.example.com", client.Environment().APIURL)
}

func TestEnvironments_ofPartnerCenter(t *testing.T) {
	t.Parallel()
	for name, hosts := range map[string]struct{ authority, api, audience string }{
		"":             {"login.microsoftonline.com", "api.partnercenter.microsoft.com", "api://AzureADTokenExchange"},
		"public":       {"login.microsoftonline.com", "api.partnercenter.microsoft.com", "api://AzureADTokenExchange"},
		"USGovernment": {"login.microsoftonline.us", "api.partnercenter.microsoft.com", "api://AzureADTokenExchangeUSGov"},
		"china":        {"login.partner.microsoftonline.cn", "partner.partnercenterapi.microsoftonline.cn", "api://AzureADTokenExchangeChina"},
	} {
		client, route := inEnvironment(t, PartnerCenter(), name, nil)
		_, err := client.Events(t.Context())
		require.NoError(t, err)
		assert.Equal(t, []string{
			route.box.URL + "/github/actions/idtoken",
			"https://" + hosts.authority + "/" + sandbox.TenantID + "/oauth2/v2.0/token", "https://" + hosts.api + "/webhooks/v1/registration/events",
		}, route.urls, name)
		assert.Equal(t, "https://"+hosts.api+"/.default", route.scope, name)
		assert.Equal(t, hosts.audience, route.audience, name)
	}
}
