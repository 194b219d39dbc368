package sandbox

import (
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/sandbox/pki"
)

// serveCredentials prints shell commands that change the variables of Env to sign in with another kind of credential.
func (s *Sandbox) serveCredentials(w http.ResponseWriter, r *http.Request) {
	variables := map[string]string{}
	switch r.URL.Query().Get("with") {
	case "refresh-token":
		variables["PARTNER_CENTER_REFRESH_TOKEN"] = s.ConfidentialRefreshToken()
		variables["PARTNER_CENTER_CLIENT_SECRET"] = s.Secrets.PartnerCenter
	case "certificate":
		own := pki.New(pki.Spec{Name: "Sandbox application"})
		s.TrustCertificate(own.Certificate)
		variables["PARTNER_CENTER_CLIENT_CERTIFICATE"] = base64.StdEncoding.EncodeToString(append(own.PEM(), own.KeyPEM()...))
	case "github-actions":
		variables = s.GitHubActionsEnv()
	case "azure-pipelines":
		variables = s.AzurePipelinesEnv()
	default:
		http.Error(w, "Set ?with= to refresh-token, certificate, github-actions or azure-pipelines.", http.StatusBadRequest)
		return
	}

	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	fmt.Fprintln(w, "unset PARTNER_CENTER_CLIENT_SECRET PARTNER_CENTER_CLIENT_CERTIFICATE PARTNER_CENTER_REFRESH_TOKEN ACTIONS_ID_TOKEN_REQUEST_URL")
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		fmt.Fprintf(w, "export %s='%s'\n", name, variables[name])
	}
}
