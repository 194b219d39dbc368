package signature_test

import (
	"crypto"
	"crypto/rand"
	"crypto/sha1" //nolint:gosec // the test is that it is refused
	"encoding/base64"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/listen/listentest"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

const invoice = `{"EventName": "invoice-ready"}`

func postInvoice(r listentest.AllRoutes, signer *pki.Certificate, changes ...string) int {
	return r.Post("/partner-center", invoice, listentest.SignedHeaders(signer, invoice, changes...)...)
}

func TestSignature_inEitherHeaderWithOneFetch(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	signer := r.Microsoft.Signer
	var senders sync.WaitGroup
	for _, changes := range [][]string{
		nil, nil, nil,
		{"X-MS-Signature-Algorithm", "RSA-SHA256"},
		{"Authorization", "Basic of-a-proxy", "X-MS-Signature", "Signature " + signer.Sign([]byte(invoice))},
		{"Authorization", "", "X-MS-Signature", signer.Sign([]byte(invoice))},
	} {
		senders.Go(func() { assert.Equal(t, http.StatusOK, postInvoice(r, signer, changes...), changes) })
	}
	senders.Wait()
	assert.Len(t, r.Events(), 6)
	assert.Equal(t, []string{listentest.SignerURL, listentest.IssuerURL}, r.Microsoft.Requests())
}

func TestSignature_refusesABadSignature(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	signer := r.Microsoft.Signer
	digest := sha1.Sum([]byte(invoice)) //nolint:gosec // as above
	weak, err := signer.Key.Sign(rand.Reader, digest[:], crypto.SHA1)
	require.NoError(t, err)
	withSHA1 := "Signature " + base64.StdEncoding.EncodeToString(weak)

	for name, changes := range map[string][]string{
		"a changed body":        {"Authorization", "Signature " + signer.Sign([]byte(invoice+" "))},
		"another key":           {"Authorization", "Signature " + pki.New(pki.Spec{}).Sign([]byte(invoice))},
		"no signature":          {"Authorization", ""},
		"Citrix's header":       {"Authorization", listentest.CitrixHeader},
		"SHA-1":                 {"Authorization", withSHA1, "X-MS-Signature-Algorithm", "rsa-sha1"},
		"SHA-1, called SHA-256": {"Authorization", withSHA1},
		"no algorithm":          {"X-MS-Signature-Algorithm", ""},
		"no certificate there":  {"X-MS-Certificate-Url", listentest.SignerURL + "2"},
	} {
		assert.Equal(t, http.StatusUnauthorized, postInvoice(r, signer, changes...), name)
	}
	assert.Empty(t, r.Output.String())
}

func TestSignature_refusesABadCertificate(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	m := r.Microsoft
	const elsewhere = "http://pki.example.com/issuer.crt"
	impostor := pki.New(pki.Spec{Name: "issuer", Organization: "Microsoft Corporation", Authority: true})
	hidden := pki.New(pki.Spec{Name: "hidden", Authority: true, Issuer: m.Root})
	customer := pki.New(pki.Spec{Name: "customer", Organization: "Contoso", Issuer: m.Issuer, IssuerURL: listentest.IssuerURL, Key: m.Signer.Key})
	m.Publish(listentest.IssuerURL+"?impostor", impostor.Raw)
	m.Publish(listentest.IssuerURL+"?customer", customer.Raw)
	m.Publish(elsewhere, hidden.Raw)

	for name, invalidate := range map[string]func(*pki.Spec){
		"self-signed":          func(s *pki.Spec) { s.Issuer = nil },
		"expired":              func(s *pki.Spec) { s.Expiry = time.Now().Add(-time.Hour) },
		"not-yet-valid":        func(s *pki.Spec) { s.Expiry = time.Now().AddDate(3, 0, 0) },
		"under-another-root":   func(s *pki.Spec) { s.Issuer, s.IssuerURL = impostor, listentest.IssuerURL+"?impostor" },
		"issued-by-a-customer": func(s *pki.Spec) { s.Issuer, s.IssuerURL = customer, listentest.IssuerURL+"?customer" },
		"issuer-elsewhere":     func(s *pki.Spec) { s.Issuer, s.IssuerURL = hidden, elsewhere },
		"a-customer's":         func(s *pki.Spec) { s.Organization = "Contoso" },
		"a-look-alike's":       func(s *pki.Spec) { s.Organization = "Microsoft Corporation Ltd" },
		"not-RSA":              func(s *pki.Spec) { s.Key = hidden.Key },
	} {
		spec := m.SignerSpec()
		spec.Key = m.Signer.Key
		invalidate(&spec)
		bad := pki.New(spec)
		m.Publish(listentest.SignerURL+"?"+name, bad.Raw)
		assert.Equal(t, http.StatusUnauthorized, postInvoice(r, bad, "X-MS-Certificate-Url", listentest.SignerURL+"?"+name), name)
	}
	assert.Empty(t, r.Output.String())
	assert.NotContains(t, m.Requests(), elsewhere)

	// A certificate expires in the cache too.
	require.Equal(t, http.StatusOK, postInvoice(r, m.Signer))
	m.Clock.Skip(400 * 24 * time.Hour)
	assert.Equal(t, http.StatusUnauthorized, postInvoice(r, m.Signer))
}

func TestSignature_requestsNothingOffTheAllowedOrigin(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	host := strings.TrimPrefix(signature.MicrosoftOrigin, "https://")
	for _, url := range []string{
		"", "/cert/signer.cer", "http://" + host + "/a", "https://" + host + ".example.com/a", "https://x" + host + "/a", "https://a." + host + "/a",
		"https://" + host + ":8443/a", "https://" + host + "@example.com/a", "https://user@" + host + "/a", `https://example.com\@` + host + "/a",
		"https://example.com/" + host, "https://example.com#" + host, "https:" + host, listentest.IssuerURL,
	} {
		r.Microsoft.Publish(url, r.Microsoft.Signer.Raw)
		assert.Equal(t, http.StatusUnauthorized, postInvoice(r, r.Microsoft.Signer, "X-MS-Certificate-Url", url), url)
	}
	assert.Empty(t, r.Microsoft.Requests())

	r.Microsoft.Serve(listentest.SignerURL, http.RedirectHandler("https://example.com/"+host, http.StatusFound).ServeHTTP)
	assert.Equal(t, http.StatusUnauthorized, postInvoice(r, r.Microsoft.Signer))
	assert.Equal(t, []string{listentest.SignerURL}, r.Microsoft.Requests())
	assert.Empty(t, r.Output.String())
}

func TestSignature_aRenewalNeedsNoRestart(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	m := r.Microsoft
	require.Equal(t, http.StatusOK, postInvoice(r, m.Signer))
	renewed := pki.New(m.SignerSpec())
	m.Publish(listentest.SignerURL, slices.Concat(renewed.PEM(), m.Issuer.PEM()))
	assert.Equal(t, http.StatusOK, postInvoice(r, renewed))

	m.Requests()
	third := pki.New(m.SignerSpec())
	m.Publish(listentest.SignerURL, third.Raw)
	assert.Equal(t, http.StatusUnauthorized, postInvoice(r, third))
	assert.Empty(t, m.Requests(), "at most once a minute")
	m.Clock.Skip(time.Minute)
	assert.Equal(t, http.StatusOK, postInvoice(r, third))
}

func TestSignature_aReplacedCertificateCountsUntilItExpires(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	m := r.Microsoft
	spec := m.SignerSpec()
	spec.Expiry = time.Now().Add(time.Hour)
	replaced := pki.New(spec)
	m.Publish(listentest.SignerURL, replaced.Raw)
	require.Equal(t, http.StatusOK, postInvoice(r, replaced))
	m.Publish(listentest.SignerURL, m.Signer.Raw)
	require.Equal(t, http.StatusOK, postInvoice(r, m.Signer))
	assert.Equal(t, http.StatusOK, postInvoice(r, replaced))

	m.Clock.Skip(time.Minute)
	require.Equal(t, http.StatusUnauthorized, postInvoice(r, m.Issuer))
	assert.Equal(t, http.StatusOK, postInvoice(r, replaced), "after a bad signature has caused another fetch")

	m.Clock.Skip(time.Hour)
	assert.Equal(t, http.StatusUnauthorized, postInvoice(r, replaced))
	assert.Equal(t, http.StatusOK, postInvoice(r, m.Signer))
}

func TestSignature_anUnknownRootIsLoggedWithItsNameAndTheFlag(t *testing.T) {
	t.Parallel()
	const rootURL = listentest.IssuerURL + "?root"
	r := listentest.StartAllRoutes(t)
	m := r.Microsoft
	root := pki.New(pki.Spec{Name: "New Root", Authority: true})
	spec := m.SignerSpec()
	spec.Key, spec.Issuer = m.Signer.Key, pki.New(pki.Spec{Name: "issuer", Authority: true, Issuer: root})
	signer := pki.New(spec)
	m.Publish(rootURL, root.Raw)

	for name, issuers := range map[string][]byte{
		"no-root":      spec.Issuer.Raw,
		"fetched-root": pki.New(pki.Spec{Name: "issuer", Authority: true, Issuer: root, IssuerURL: rootURL, Key: spec.Issuer.Key}).Raw,
		"root-first":   slices.Concat(root.PEM(), spec.Issuer.PEM()),
	} {
		m.Publish(listentest.IssuerURL, issuers)
		m.Publish(listentest.SignerURL+"?"+name, signer.Raw)
		before := len(r.Log.String())
		assert.Equal(t, http.StatusUnauthorized, postInvoice(r, signer, "X-MS-Certificate-Url", listentest.SignerURL+"?"+name), name)
		assert.Regexp(t, `ends in \\"CN=New Root.*--partner-center-ca`, r.Log.String()[before:], name)
	}
}

func TestSignature_anOutageAnswers503AndKeepsTheCachedKey(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	m := r.Microsoft
	m.Serve(listentest.IssuerURL, sandbox.ServerError)
	assert.Equal(t, http.StatusServiceUnavailable, postInvoice(r, m.Signer))
	m.Publish(listentest.IssuerURL, m.Issuer.Raw)
	assert.Equal(t, http.StatusOK, postInvoice(r, m.Signer))

	m.Serve(listentest.SignerURL, sandbox.ServerError)
	m.Clock.Skip(time.Minute)
	assert.NotEqual(t, http.StatusOK, postInvoice(r, m.Issuer))
	assert.Equal(t, http.StatusOK, postInvoice(r, m.Signer))

	// The cache is bounded: enough other URLs push this one out.
	for i := range 64 {
		postInvoice(r, m.Issuer, "X-MS-Certificate-Url", fmt.Sprint(listentest.SignerURL, i))
	}
	assert.Equal(t, http.StatusServiceUnavailable, postInvoice(r, m.Signer))
}

func TestSignature_isNotEnoughWhereThereIsAToken(t *testing.T) {
	t.Parallel()
	m := listentest.NewMicrosoft()
	r := listentest.StartReceiver(t, receive.Receiver{Routes: []receive.Route{m.Route(listentest.Token)}})
	for _, path := range []string{"/partner-center", "/partner-center/wrong-secret"} {
		assert.Equal(t, http.StatusUnauthorized, r.Post(path, invoice, listentest.SignedHeaders(m.Signer, invoice)...))
	}
	assert.Empty(t, m.Requests())
	assert.Equal(t, http.StatusUnauthorized, r.Post("/partner-center/"+listentest.Token, invoice))
	assert.Empty(t, r.Output.String())
	assert.Equal(t, http.StatusOK, r.Post("/partner-center/"+listentest.Token, invoice, listentest.SignedHeaders(m.Signer, invoice)...))
}

// testdata/openssl/make.sh generates the files.
func TestSignature_madeByOpenSSL(t *testing.T) {
	t.Parallel()
	file := func(name string) string { return acctest.ReadFile(t, filepath.Join("testdata", "openssl", name)) }
	roots, err := signature.ParseCertificates([]byte(file("root.pem")))
	require.NoError(t, err)
	m := listentest.NewMicrosoft()
	m.Root.Certificate = roots[0]
	m.Publish(listentest.SignerURL, []byte(file("signer.pem")))
	r := listentest.StartReceiver(t, receive.Receiver{Routes: []receive.Route{m.Route()}})

	headers := listentest.SignedHeaders(m.Signer, "", "Authorization", "Signature "+strings.TrimSpace(file("signature.txt")))
	assert.Equal(t, http.StatusUnauthorized, r.Post("/partner-center", file("body.json")+"\n", headers...))
	assert.Equal(t, http.StatusOK, r.Post("/partner-center", file("body.json"), headers...))
}

func TestSignature_aFailedFetchIsTriedAgainInSeconds(t *testing.T) {
	t.Parallel()
	r := listentest.StartAllRoutes(t)
	m := r.Microsoft
	m.Serve(listentest.SignerURL, sandbox.ServerError)
	assert.Equal(t, []int{503, 503}, []int{postInvoice(r, m.Signer), postInvoice(r, m.Signer)})
	m.Publish(listentest.SignerURL, m.Signer.Raw)
	m.Clock.Skip(2 * time.Second)
	assert.Equal(t, http.StatusOK, postInvoice(r, m.Signer))
}

func TestSignature_aCommonNameReplacesTheOrganizationCheck(t *testing.T) {
	t.Parallel()
	const otherHost = "http://caissuers.microsoft.com/pkiops/issuer.crt"
	m := listentest.NewMicrosoft()
	plain := pki.New(pki.Spec{Name: "hooks.microsoft.test", Issuer: m.Issuer, IssuerURL: otherHost, Key: m.Signer.Key})
	m.Publish(otherHost, m.Issuer.Raw)
	m.Publish(listentest.SignerURL, plain.Raw)
	for name, status := range map[string]int{"": 401, "microsoft.test": 401, "hooks.microsoft.test": 200} {
		r := listentest.StartReceiver(t, receive.Receiver{Routes: []receive.Route{m.RouteForName(name)}})
		assert.Equal(t, status, r.Post("/partner-center", invoice, listentest.SignedHeaders(plain, invoice)...), name)
		assert.Equal(t, status == 401, strings.Contains(r.Log.String(), "CN=hooks.microsoft.test"), name)
	}
}
