package listentest

import (
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

// The URLs at which Microsoft publishes its certificates.
const (
	SignerURL = signature.MicrosoftOrigin + "/cert/signer.cer"
	IssuerURL = "http://www.microsoft.com/pkiops/certs/Issuing%20CA.crt"
)

// Microsoft is a certificate authority, and an http.RoundTripper that serves its certificates from memory. No request
// leaves the test.
type Microsoft struct {
	Root, Issuer, Signer *pki.Certificate
	Clock                sandbox.Clock

	mu        sync.Mutex
	pages     map[string]http.HandlerFunc
	requested []string
}

// NewMicrosoft returns an authority whose signer and issuer certificates are published.
func NewMicrosoft() *Microsoft {
	m := &Microsoft{Root: pki.New(pki.Spec{Name: "root", Authority: true}), pages: map[string]http.HandlerFunc{}}
	m.Issuer = pki.New(pki.Spec{Name: "issuer", Organization: "Microsoft Corporation", Authority: true, Issuer: m.Root})
	m.Signer = pki.New(m.SignerSpec())
	m.Publish(IssuerURL, m.Issuer.Raw)
	m.Publish(SignerURL, m.Signer.Raw)
	return m
}

// SignerSpec describes a valid signing certificate.
func (m *Microsoft) SignerSpec() pki.Spec {
	return pki.Spec{Name: "signer", Organization: "Microsoft Corporation", Issuer: m.Issuer, IssuerURL: IssuerURL}
}

// Serve sets the handler for a URL.
func (m *Microsoft) Serve(url string, page http.HandlerFunc) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.pages[url] = page
}

// Publish serves fixed content at a URL.
func (m *Microsoft) Publish(url string, content []byte) {
	m.Serve(url, sandbox.Answer(http.StatusOK, string(content)))
}

// RoundTrip records the request's URL, and calls its handler.
func (m *Microsoft) RoundTrip(request *http.Request) (*http.Response, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.requested = append(m.requested, request.URL.String())
	page, found := m.pages[request.URL.String()]
	if !found {
		page = http.NotFound
	}
	recorder := httptest.NewRecorder()
	page(recorder, request)
	return recorder.Result(), nil
}

// Requests returns the URLs that were requested since the last call.
func (m *Microsoft) Requests() []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	requested := m.requested
	m.requested = nil
	return requested
}

// Route returns a Partner Center route that trusts this authority.
func (m *Microsoft) Route(tokens ...string) receive.Route { return m.RouteForName("", tokens...) }

// RouteForName is like Route, with name as the --partner-center-cert-name.
func (m *Microsoft) RouteForName(name string, tokens ...string) receive.Route {
	return receive.PartnerCenter(m.Verifier(name), receive.NewSecret(tokens...), nil)
}

// Verifier returns a verifier that trusts this authority, with name as the --partner-center-cert-name.
func (m *Microsoft) Verifier(name string) *signature.Verifier {
	roots := x509.NewCertPool()
	roots.AddCert(m.Root.Certificate)
	return signature.NewVerifier(signature.Trust{Roots: roots, Transport: m, Now: m.Clock.Now, Name: name})
}

// SignedHeaders returns the headers of a signed callback, as alternating names and values. Headers in changes override
// the defaults.
func SignedHeaders(signer *pki.Certificate, body string, changes ...string) []string {
	return append([]string{
		"Authorization", "Signature " + signer.Sign([]byte(body)), "X-MS-Certificate-Url", SignerURL, "X-MS-Signature-Algorithm", "rsa-sha256",
	}, changes...)
}

// AllRoutes is a receiver with the routes of Citrix, Partner Center and TeamDrive, and the certificate authority that
// its Partner Center route trusts.
type AllRoutes struct {
	*Receiver
	Microsoft *Microsoft
}

// StartAllRoutes starts a receiver with all three vendors' routes.
func StartAllRoutes(tb testing.TB) AllRoutes {
	tb.Helper()
	m := NewMicrosoft()
	return AllRoutes{StartReceiver(tb, receive.Receiver{Routes: []receive.Route{m.Route()}}), m}
}
