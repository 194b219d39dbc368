package listentest

import (

	//nolint:gosec // the test is that it is refused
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

const (
	SignerURL = signature.MicrosoftOrigin + "/cert/signer.cer"
	IssuerURL = "http://www.microsoft.com/pkiops/certs/Issuing%20CA.crt"
)

// microsoft is the whole internet to a receiver, in memory: no request leaves the test.
type Microsoft struct {
	Root, Issuer, Signer *pki.Certificate
	Clock                sandbox.Clock

	mu        sync.Mutex
	pages     map[string]http.HandlerFunc
	requested []string
}

func NewMicrosoft() *Microsoft {
	m := &Microsoft{Root: pki.New(pki.Spec{Name: "root", Authority: true}), pages: map[string]http.HandlerFunc{}}
	m.Issuer = pki.New(pki.Spec{Name: "issuer", Organization: "Microsoft Corporation", Authority: true, Issuer: m.Root})
	m.Signer = pki.New(m.SignerSpec())
	m.Publish(IssuerURL, m.Issuer.Raw)
	m.Publish(SignerURL, m.Signer.Raw)
	return m
}

// spec describes a good signing certificate.
func (m *Microsoft) SignerSpec() pki.Spec {
	return pki.Spec{Name: "signer", Organization: "Microsoft Corporation", Issuer: m.Issuer, IssuerURL: IssuerURL}
}

func (m *Microsoft) Serve(url string, page http.HandlerFunc) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.pages[url] = page
}

func (m *Microsoft) Publish(url string, content []byte) {
	m.Serve(url, sandbox.Answer(http.StatusOK, string(content)))
}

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

// requests returns what was asked for since the last call.
func (m *Microsoft) Requests() []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	requested := m.requested
	m.requested = nil
	return requested
}

func (m *Microsoft) Route(tokens ...string) receive.Route { return m.RouteForName("", tokens...) }

func (m *Microsoft) RouteForName(name string, tokens ...string) receive.Route {
	roots := x509.NewCertPool()
	roots.AddCert(m.Root.Certificate)
	return receive.PartnerCenter(signature.NewVerifier(signature.Trust{Roots: roots, Transport: m, Now: m.Clock.Now, Name: name}), receive.NewSecret(tokens...))
}

// signedBy returns a callback's headers. Later ones take the place of earlier ones.
func SignedHeaders(signer *pki.Certificate, body string, changes ...string) []string {
	return append([]string{
		"Authorization", "Signature " + signer.Sign([]byte(body)), "X-MS-Certificate-Url", SignerURL, "X-MS-Signature-Algorithm", "rsa-sha256",
	}, changes...)
}

// everyRoute is a receiver, and all that it takes to call it.
type AllRoutes struct {
	*Receiver
	Microsoft *Microsoft
}

func StartAllRoutes(tb testing.TB) AllRoutes {
	tb.Helper()
	m := NewMicrosoft()
	return AllRoutes{StartReceiver(tb, receive.Receiver{Routes: []receive.Route{m.Route()}}), m}
}
