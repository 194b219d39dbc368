package sandbox

import (
	"cmp"
	"net/http"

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
