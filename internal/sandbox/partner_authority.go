package sandbox

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/sandbox/pki"
)

const (
	// AuthorityPath serves the root that a receiver must trust, in PEM.
	AuthorityPath = "/sandbox/ca.pem"

	issuerPath = "/sandbox/certificates/issuer.cer"
	// SignerPath serves the certificate that signs Partner Center's callbacks.
	SignerPath = "/sandbox/certificates/signer.cer"
)

// chain is the certificate chain that signs Partner Center's callbacks. Each sandbox makes its own keys, and keeps them
// in memory.
type chain struct{ root, issuer, signer *pki.Certificate }

func (s *Sandbox) newChain(organization string) chain {
	root := pki.New(pki.Spec{Name: "Sandbox root", Organization: "Sandbox", Authority: true})
	issuer := pki.New(pki.Spec{Name: "Sandbox issuer", Organization: "Sandbox", Authority: true, Issuer: root})
	organization = cmp.Or(organization, "Microsoft Corporation")
	signer := pki.New(pki.Spec{Name: "Sandbox signer", Organization: organization, Issuer: issuer, IssuerURL: s.URL + issuerPath})
	return chain{root, issuer, signer}
}

// serveChain serves the signer as Microsoft does: in DER, and without its issuer.
func (s *Sandbox) serveChain(mux *http.ServeMux) {
	mux.HandleFunc("GET "+AuthorityPath, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(s.chain().root.PEM()) })
	mux.HandleFunc("GET "+issuerPath, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(s.chain().issuer.Raw) })
	mux.HandleFunc("GET "+SignerPath, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(s.chain().signer.Raw) })
}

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
