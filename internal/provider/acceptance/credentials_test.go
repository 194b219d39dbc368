package acceptance

import (
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"software.sslmate.com/src/go-pkcs12"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

func TestCredentials_everyKindSignsIn(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	certificate := pki.New(pki.Spec{Name: "application"})
	w.Box.TrustCertificate(certificate.Certificate)
	pfx, err := pkcs12.Modern.Encode(certificate.Key, certificate.Certificate, nil, "opens it")
	require.NoError(t, err)
	federated := w.Box.FederatedToken()

	// A credential in the block wins over these.
	w.Env["PARTNER_CENTER_CLIENT_SECRET"], w.Env["PARTNER_CENTER_ACCESS_TOKEN"] = "wrong", "wrong"
	for _, members := range []string{
		fmt.Sprintf("client_secret = %q", w.Box.Secrets.PartnerCenter),
		fmt.Sprintf("client_certificate_path = %q", w.WriteFile("app.pem", string(certificate.PEM())+string(certificate.KeyPEM()))),
		fmt.Sprintf("client_certificate_path = %q, client_certificate_password = \"opens it\"", w.WriteFile("app.pfx", string(pfx))),
		fmt.Sprintf("client_certificate = %q, refresh_token = %q", string(certificate.PEM())+string(certificate.KeyPEM()), w.Box.ConfidentialRefreshToken()),
		fmt.Sprintf("oidc_token = %q", federated),
		fmt.Sprintf("oidc_token_file = %q", w.WriteFile("token", federated+"\n")),
		fmt.Sprintf("refresh_token = %q", w.Box.RefreshToken()),
		fmt.Sprintf("access_token = %q", "Bearer "+w.Box.PartnerCenterToken()),
	} {
		w.Box.ResetRequests()
		w.Config(providerBlock("partner_center = { "+members+" }") + readPartner).Plan()
		assert.Equal(t, 1, w.Box.Requests(sandbox.ListEvents), members)
	}

	w.Env["CITRIX_CLIENT_SECRET"] = "wrong"
	w.Config(providerBlock(fmt.Sprintf("citrix = { access_token = %q }", w.Box.CitrixToken())) + readCitrix).Plan()
	assert.Equal(t, 1, w.Box.Requests(sandbox.ReadLog, sandbox.CitrixSignIn))
}

func TestCredentials_ofAJobSignInAndReachNoLog(t *testing.T) {
	t.Parallel()
	w := acctest.NewWithBinary(t, sandbox.Behaviour{}).Config(readPartner)
	delete(w.Env, "PARTNER_CENTER_CLIENT_SECRET")
	maps.Copy(w.Env, w.Box.GitHubActionsEnv())
	w.Env["TF_LOG"], w.Env["TF_LOG_PATH"] = "TRACE", filepath.Join(w.Dir, "trace.log")

	text := w.Plan().Output + w.ReadFile("trace.log")
	assert.Equal(t, 1, w.Box.Requests(sandbox.ListEvents))
	require.Contains(t, text, "Request to GitHub Actions")
	for _, secret := range append(w.Box.Tokens(), w.Box.Secrets.Job) {
		assert.Zero(t, strings.Count(text, secret))
	}
}

func TestCredentials_twoInOnePlaceAreAnError(t *testing.T) {
	t.Parallel()
	w := acctest.NewDirect(t, sandbox.Behaviour{})
	w.Config(providerBlock(`partner_center = { client_secret = "a", oidc_token = "b" }`+"\n"+`citrix = { client_secret = "a", access_token = "b" }`)+readPartner).
		Run("plan").Fails("partner_center.client_secret", "partner_center.oidc_token", "citrix.client_secret", "citrix.access_token", "Keep one")

	w.Env["PARTNER_CENTER_OIDC_TOKEN"] = "b"
	w.Config(readPartner).Run("plan").Fails("PARTNER_CENTER_CLIENT_SECRET", "PARTNER_CENTER_OIDC_TOKEN", "Keep one")
	assert.Zero(t, w.Box.Requests())
}

func TestCredentials_unknownAtPlanFailOnlyWhereACallNeedsThem(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	late := providerBlock("citrix = { client_secret = terraform_data.secrets.output[0] }\npartner_center = { client_secret = terraform_data.secrets.output[1] }") +
		fmt.Sprintf("resource \"terraform_data\" \"secrets\" { input = [%q, %q] }\n", w.Box.Secrets.Citrix, w.Box.Secrets.PartnerCenter)
	w.Config(late + acctest.ImportBlock(webhookAddress, "any") + bothWebhooks("https://example.com/hook")).Run("plan").Fails("citrix.client_secret is not known until apply")

	w.Config(late + bothWebhooks("https://example.com/hook")).Apply()
	requireBothAt(t, w, "https://example.com/hook")
}
