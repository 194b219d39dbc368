package acctest

import (
	"bytes"
	"crypto/tls"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"runtime"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox/pki"
)

// The protocols that a Gateway can speak, as http.Request.Proto spells them.
const (
	HTTP1 = "HTTP/1.1"
	HTTP2 = "HTTP/2.0"
)

// gatewayName does not resolve in DNS, so a request for it can reach the gateway only through the test's proxy.
const gatewayName = "gateway.test"

// Gateway is a reverse proxy in front of a sandbox, like the Azure gateways in front of the vendors' APIs. It
// terminates TLS with a certificate from its own authority. A request fails the test if it uses another HTTP version,
// or if its Content-Length is missing or wrong.
type Gateway struct {
	// Requests counts the requests that reached the gateway.
	Requests atomic.Int64

	workspace *Workspace
	authority *pki.Certificate
	server    *httptest.Server
}

// Gateway sends all the provider's requests through a new gateway. The workspace must come from NewWithBinary. The
// provider does not trust the gateway's certificate until Trust is called.
func (w *Workspace) Gateway(protocol string) *Gateway {
	w.tb.Helper()
	box, err := url.Parse(w.Box.URL)
	require.NoError(w.tb, err)
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(box) }}

	g := &Gateway{workspace: w, authority: pki.New(pki.Spec{Name: "Company authority", Authority: true})}
	g.server = httptest.NewUnstartedServer(http.HandlerFunc(func(reply http.ResponseWriter, r *http.Request) {
		g.Requests.Add(1)
		assert.Equal(w.tb, protocol, r.Proto, "the protocol of %s %s", r.Method, r.URL.Path)
		if !assertContentLength(w.tb, r) {
			http.Error(reply, "The request must state its length.", http.StatusLengthRequired)
			return
		}
		proxy.ServeHTTP(reply, r)
	}))
	leaf := pki.New(pki.Spec{Name: gatewayName, Hosts: []string{gatewayName, "127.0.0.1", "::1"}, Issuer: g.authority})
	g.server.TLS = &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{leaf.Raw}, PrivateKey: leaf.Key}}}
	g.server.EnableHTTP2 = protocol == HTTP2
	g.server.Config.ErrorLog = log.New(w.tb.Output(), "gateway: ", 0)
	g.server.StartTLS()
	w.tb.Cleanup(g.server.Close)

	w.redirect(w.Box.URL, g.server.URL)
	return g
}

// Trust makes the provider trust the gateway's authority. It skips the test on systems where no variable can do that.
func (g *Gateway) Trust() *Gateway {
	w := g.workspace
	w.tb.Helper()
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		w.tb.Skipf("Go ignores SSL_CERT_FILE on %s, so the provider cannot be made to trust the test's gateway", runtime.GOOS)
	}
	w.Env["SSL_CERT_FILE"] = w.WriteFile("company.crt", string(g.authority.PEM()))
	return g
}

// assertContentLength asserts that a request has the right Content-Length if it has a body or is a POST or PUT, and
// has none otherwise. It reports whether that holds.
func assertContentLength(tb testing.TB, r *http.Request) bool {
	body, err := io.ReadAll(r.Body)
	assert.NoError(tb, err)
	r.Body = io.NopCloser(bytes.NewReader(body))

	var want string
	if len(body) > 0 || r.Method == http.MethodPost || r.Method == http.MethodPut {
		want = strconv.Itoa(len(body))
	}
	return assert.NotEqual(tb, int64(-1), r.ContentLength, "%s %s is of unknown length", r.Method, r.URL.Path) &&
		assert.Equal(tb, want, r.Header.Get("Content-Length"), "the Content-Length of %s %s", r.Method, r.URL.Path)
}

// redirect replaces a URL in each of the provider's variables that has it as its value.
func (w *Workspace) redirect(from, to string) {
	for name, value := range w.Env {
		if value == from {
			w.Env[name] = to
		}
	}
}
