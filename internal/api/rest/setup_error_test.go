package rest

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox/pki"
)

func TestTransport_aRefusedCertificateLastsForTheRunButNotInAServer(t *testing.T) {
	t.Parallel()
	authority := pki.New(pki.Spec{Name: "Company", Authority: true})
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(authority.PEM())
	loopback := []string{"127.0.0.1"}
	good := pki.New(pki.Spec{Hosts: loopback, Issuer: authority})

	for cause, refused := range map[string][]byte{
		"has expired":      pki.New(pki.Spec{Hosts: loopback, Issuer: authority, Key: good.Key, Expiry: time.Now().Add(-time.Hour)}).Raw,
		"for another host": pki.New(pki.Spec{Hosts: []string{"other.test"}, Issuer: authority, Key: good.Key}).Raw,
		"cannot be parsed": good.Raw[:100],
	} {
		var served atomic.Pointer[[]byte]
		served.Store(&refused)
		server := httptest.NewUnstartedServer(http.NotFoundHandler())
		server.TLS = &tls.Config{GetConfigForClient: func(*tls.ClientHelloInfo) (*tls.Config, error) {
			return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{*served.Load()}, PrivateKey: good.Key}}}, nil
		}}
		server.StartTLS()
		t.Cleanup(server.Close)

		forRun, forServer := NewTransport(1), NewServerTransport(1)
		for _, transport := range []*Transport{forRun, forServer} {
			transport.pool.Load().TLSClientConfig = &tls.Config{RootCAs: roots}
			_, err := getBody(t.Context(), transport, server.URL, time.Minute)
			require.ErrorAs(t, err, new(*SetupError))
			require.ErrorContains(t, err, cause)
		}

		served.Store(&good.Raw)
		_, err := getBody(t.Context(), forRun, server.URL, time.Minute)
		require.ErrorContains(t, err, cause)
		_, err = getBody(t.Context(), forServer, server.URL, time.Minute)
		require.NoError(t, err)
	}
}

func TestTransport_explainsAServerWithoutTLS(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	_, err := getBody(t.Context(), NewTransport(1), strings.Replace(server.URL, "http:", "https:", 1), time.Minute)
	assert.ErrorContains(t, err, "the server does not speak TLS")
}

func TestExplainTLS_namesTheFaultOfTheAuthorityVariables(t *testing.T) {
	if !readsAuthorityVariables() {
		t.Skip("Go ignores SSL_CERT_FILE on this system")
	}
	authority, folder := pki.New(pki.Spec{Name: "Company", Authority: true}), t.TempDir()
	write := func(name string, content []byte) string {
		path := filepath.Join(folder, name)
		require.NoError(t, os.WriteFile(path, content, 0o600))
		return path
	}
	for _, c := range []struct{ file, folders, want string }{
		{"", "", "or set SSL_CERT_FILE"},
		{write("good.pem", authority.PEM()), "/missing:" + folder, "is not in the file that SSL_CERT_FILE names"},
		{write("der.cer", authority.Raw), "", "openssl x509 -inform der"},
		{write("empty.pem", nil), "", "holds no PEM certificate"},
		{write("marked.pem", append([]byte("\ufeff"), authority.PEM()...)), "", "byte-order mark"},
		{filepath.Join(folder, "missing.pem"), "", "does not exist"},
		{folder, "", "is a directory"},
		{"", t.TempDir(), "SSL_CERT_DIR names no folder"},
	} {
		t.Setenv("SSL_CERT_FILE", c.file)
		t.Setenv("SSL_CERT_DIR", c.folders)
		assert.ErrorContains(t, ExplainTLS(&tls.CertificateVerificationError{Err: x509.UnknownAuthorityError{}}), c.want)
	}
}
