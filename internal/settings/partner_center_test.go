package settings_test

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/sandbox/pki"
	"terraform-provider-subscriptions/internal/settings"
)

type values = map[string]string

const (
	githubURL       = "ACTIONS_ID_TOKEN_REQUEST_URL"
	githubToken     = "ACTIONS_ID_TOKEN_REQUEST_TOKEN"
	azureToken      = "SYSTEM_ACCESSTOKEN"
	azureConnection = "AZURESUBSCRIPTION_SERVICE_CONNECTION_ID"
)

// partner reads a block, and the sandbox's IDs and URLs with more variables laid over them.
func partner(box *sandbox.Sandbox, explicit values, variables ...values) (*partnercenter.Client, *settings.Problem) {
	env := box.Env()
	delete(env, "PARTNER_CENTER_CLIENT_SECRET")
	for _, more := range variables {
		maps.Copy(env, more)
	}
	client, _, problem := settings.PartnerCenter().Client(explicit, func(name string) string { return env[name] }, apitest.Options(box))
	return client, problem
}

// explained returns the error as a Terraform user reads it, with the advice that its type selects.
func explained(t *testing.T, err error) string {
	t.Helper()
	require.Error(t, err)
	return diagnose.Explain(err)
}

// signIn makes a call with those settings.
func signIn(t *testing.T, box *sandbox.Sandbox, explicit values, variables ...values) error {
	t.Helper()
	client, problem := partner(box, explicit, variables...)
	require.Nil(t, problem)
	_, err := client.Events(t.Context())
	return err
}

// signInTwice makes a call, and another after the token has expired.
func signInTwice(t *testing.T, box *sandbox.Sandbox, variables values) {
	t.Helper()
	box.SetRegistration(&sandbox.Registration{URL: "https://example.com", Events: []string{"invoice-ready"}})
	client, problem := partner(box, nil, variables)
	require.Nil(t, problem)
	for range 2 {
		_, err := client.Registration(t.Context())
		require.NoError(t, err)
		box.Clock.Skip(time.Hour)
	}
}

func TestSignIn_saysThatANewApplicationTakesSomeMinutes(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	err := signIn(t, box, values{"client_id": "99999999-9999-9999-9999-999999999999", "client_secret": box.Secrets.PartnerCenter})
	assert.Regexp(t, `(?s)AADSTS700016.*A new application takes some minutes.* run Terraform again\. Check .*partner_center.client_id`, explained(t, err))
	assert.Regexp(t, `^A new application takes some minutes.* run doctor again\.`, settings.CommandWording("doctor").NextStep(err, ""))
	assert.NotContains(t, explained(t, signIn(t, box, values{"client_secret": "wrong"})), "new application")
}

func TestRefreshToken_goesWithAnyOneProof(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	own := pki.New(pki.Spec{Expiry: time.Now().Add(24 * time.Hour)})
	box.TrustCertificate(own.Certificate)
	for name, proof := range (values{
		"CLIENT_SECRET": box.Secrets.PartnerCenter, "CLIENT_CERTIFICATE": string(own.PEM()) + string(own.KeyPEM()), "OIDC_TOKEN": box.FederatedToken(),
	}) {
		signInTwice(t, box, values{"PARTNER_CENTER_REFRESH_TOKEN": box.ConfidentialRefreshToken(), "PARTNER_CENTER_" + name: proof})
		assert.Contains(t, explained(t, signIn(t, box, values{"refresh_token": "expired", strings.ToLower(name): proof})), "partner_center.refresh_token")
	}

	for _, explicit := range []values{{"access_token": "b"}, {"client_secret": "b", "client_certificate": "c"}} {
		explicit["refresh_token"] = "a"
		_, problem := partner(box, explicit)
		require.NotNil(t, problem)
		assert.Contains(t, diagnose.Settings(problem), "Keep one")
	}
}

func TestRefreshToken_takesNoProofFromAnotherPlace(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	secret := values{"PARTNER_CENTER_CLIENT_SECRET": box.Secrets.PartnerCenter}
	assert.NoError(t, signIn(t, box, values{"refresh_token": box.RefreshToken()}, secret, box.GitHubActionsEnv()))
	assert.Contains(t, explained(t, signIn(t, box, values{"refresh_token": box.ConfidentialRefreshToken()}, secret)), "in the same place as the refresh token")
	assert.Contains(t, explained(t, signIn(t, box, values{"refresh_token": "expired"})), "Check partner_center.refresh_token")
	assert.Contains(t, explained(t, signIn(t, box, nil, secret, values{"PARTNER_CENTER_REFRESH_TOKEN": box.RefreshToken()})), "set the refresh token alone")
	assert.Zero(t, box.Requests(sandbox.GitHubToken))
}

func TestJob_isAskedAtEachSignInUnlessACredentialIsSet(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	for ask, job := range map[sandbox.Operation]values{sandbox.GitHubToken: box.GitHubActionsEnv(), sandbox.AzurePipelinesToken: box.AzurePipelinesEnv()} {
		require.NoError(t, signIn(t, box, values{"client_secret": box.Secrets.PartnerCenter}, job))
		assert.Zero(t, box.Requests(ask))
		signInTwice(t, box, job)
		assert.Equal(t, 2, box.Requests(ask))
	}
}

func TestJob_saysWhatItLacks(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	for advice, variables := range map[string][]values{
		"`id-token: write`":                            {{"GITHUB_ACTIONS": "true"}},
		"`SYSTEM_ACCESSTOKEN: $(System.AccessToken)`":  {box.AzurePipelinesEnv(), {azureToken: ""}},
		"set partner_center.ado_service_connection_id": {box.AzurePipelinesEnv(), {azureConnection: ""}},
		"which sets SYSTEM_OIDCREQUESTURI":             {{"PARTNER_CENTER_ADO_SERVICE_CONNECTION_ID": "any"}},
		"REQUEST_URL must be an https URL":             {box.GitHubActionsEnv(), {githubURL: "http://example.com"}},
		"REQUEST_TOKEN holds white space":              {box.GitHubActionsEnv(), {githubToken: box.Secrets.Job + "\nmore"}},
	} {
		_, problem := partner(box, nil, variables...)
		require.NotNil(t, problem, advice)
		assert.Contains(t, diagnose.Settings(problem), advice)
		assert.NotContains(t, diagnose.Settings(problem), box.Secrets.Job)
	}

	assert.Contains(t, explained(t, signIn(t, box, nil, box.GitHubActionsEnv(), values{githubToken: "stale"})), "`id-token: write`")
	assert.Contains(t, explained(t, signIn(t, box, nil, box.AzurePipelinesEnv(), values{azureToken: "stale"})), "answered 401")
	assert.Contains(t, explained(t, signIn(t, box, values{"ado_service_connection_id": "its name"}, box.AzurePipelinesEnv())), "not its name")
	assert.Zero(t, box.Requests(sandbox.EntraSignIn))
	assert.Contains(t, explained(t, signIn(t, box, values{"client_id": "another"}, box.GitHubActionsEnv())), "has a federated credential")
}

func TestSignIn_quotesNoSecretThatAServiceEchoes(t *testing.T) {
	t.Parallel()
	for _, echoing := range []sandbox.Operation{sandbox.AzurePipelinesToken, sandbox.EntraSignIn} {
		box := apitest.Sandbox(t, sandbox.Behaviour{})
		box.Inject(sandbox.Fault{On: echoing, Times: sandbox.Always, Reply: sandbox.Echo(http.StatusBadRequest)})
		failures := []error{signIn(t, box, nil, box.AzurePipelinesEnv())}
		if echoing == sandbox.EntraSignIn {
			failures = append(failures, signIn(t, box, values{"refresh_token": box.ConfidentialRefreshToken(), "client_secret": box.Secrets.PartnerCenter}))
		}
		for _, err := range failures {
			require.ErrorContains(t, err, "[redacted]")
			for _, secret := range append(box.Tokens(), box.Secrets.Job, box.Secrets.PartnerCenter) {
				assert.NotContains(t, err.Error(), secret)
			}
		}
	}
}

func TestSandbox_handsOutEachWayToSignIn(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	for _, way := range []string{"refresh-token", "certificate", "github-actions", "azure-pipelines"} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, box.URL+"/sandbox/credentials/partner-center?with="+way, nil)
		require.NoError(t, err)
		response, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		script, err := io.ReadAll(response.Body)
		require.NoError(t, errors.Join(err, response.Body.Close()))

		variables := values{}
		for _, export := range regexp.MustCompile(`export (\w+)='(.*)'`).FindAllStringSubmatch(string(script), -1) {
			variables[export[1]] = export[2]
		}
		assert.NoError(t, signIn(t, box, nil, variables), way)
	}
}
