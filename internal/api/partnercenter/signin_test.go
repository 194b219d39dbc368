package partnercenter_test

import (
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"software.sslmate.com/src/go-pkcs12"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

func clientWith(box *sandbox.Sandbox, credential partnercenter.Credential) *partnercenter.Client {
	config := apitest.PartnerConfig(box)
	config.Credential = credential
	return partnercenter.New(config, apitest.Options(box))
}

// call makes a request, and returns nil if it was let in.
func call(t *testing.T, box *sandbox.Sandbox, client *partnercenter.Client) error {
	t.Helper()
	box.SetRegistration(&sandbox.Registration{URL: "https://example.com", Events: []string{"invoice-ready"}})
	_, err := client.Registration(t.Context())
	return err
}

// explained returns the error as a Terraform user reads it, with the advice that its type selects.
func explained(t *testing.T, err error) string {
	t.Helper()
	require.Error(t, err)
	return diagnose.Explain(err)
}

func saved(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "credential")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func utf16(t *testing.T, text string) string {
	t.Helper()
	encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

func TestCertificate_isReadAsPeopleSaveIt(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	issuer := pki.New(pki.Spec{Authority: true})
	own := pki.New(pki.Spec{Issuer: issuer})
	box.TrustCertificate(own.Certificate)
	both := string(own.PEM()) + string(own.KeyPEM())
	pkcs1 := pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(own.Key.(*rsa.PrivateKey))})
	pfx, err := pkcs12.Legacy.Encode(own.Key, own.Certificate, []*x509.Certificate{issuer.Certificate}, "")
	require.NoError(t, err)
	signIn := func(content, password string) error {
		return call(t, box, clientWith(box, partnercenter.Credential{Kind: partnercenter.ClientCertificatePath, Value: saved(t, content), Password: password}))
	}

	for name, content := range map[string]string{
		"PKCS#1 first, and the chain": string(pkcs1) + string(issuer.PEM()) + string(own.PEM()),
		"Windows":                     "\ufeff" + strings.ReplaceAll("Bag Attributes\n"+both, "\n", "\r\n"),
		"PowerShell":                  utf16(t, both),
		"indented":                    "  " + strings.ReplaceAll(both, "\n", "\n  "),
		"PKCS#12":                     string(pfx),
		"PKCS#12 in base64":           base64.StdEncoding.EncodeToString(pfx) + "\n",
	} {
		assert.NoError(t, signIn(content, ""), name)
	}

	untrusted, expired := pki.New(pki.Spec{}), pki.New(pki.Spec{Key: own.Key, Expiry: time.Now().Add(-time.Hour)})
	for reason, content := range map[string]string{
		"must hold an RSA private key":       string(own.PEM()),
		"the certificate of its private key": string(own.PEM()) + string(untrusted.KeyPEM()),
		"the PEM key is encrypted":           strings.ReplaceAll(both, "PRIVATE KEY", "ENCRYPTED PRIVATE KEY"),
		"must be PEM or PKCS#12":             string(own.Raw),
		"the certificate expired":            string(expired.PEM()) + string(own.KeyPEM()),
		"AADSTS700027":                       string(untrusted.PEM()) + string(untrusted.KeyPEM()),
	} {
		err := signIn(content, "")
		assert.Contains(t, explained(t, err), reason)
		assert.Contains(t, explained(t, err), "partner_center.client_certificate_path")
	}
	assert.Contains(t, explained(t, signIn(string(pfx), "wrong")), "client_certificate_password")
}

func TestCertificate_isReadAsPeoplePasteIt(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	own := pki.New(pki.Spec{})
	box.TrustCertificate(own.Certificate)
	both := string(own.PEM()) + string(own.KeyPEM())
	pfx, err := pkcs12.Modern.Encode(own.Key, own.Certificate, nil, "opens it")
	require.NoError(t, err)
	encoded := base64.StdEncoding.EncodeToString(pfx)
	signIn := func(value string) error {
		return call(t, box, clientWith(box, partnercenter.Credential{Kind: partnercenter.ClientCertificate, Value: value, Password: "opens it"}))
	}

	for name, value := range map[string]string{
		"PEM":                  both,
		"spaces for line ends": strings.ReplaceAll(both, "\n", " "),
		"no line ends":         strings.ReplaceAll(both, "\n", ""),
		"escaped line ends":    strings.ReplaceAll(both, "\n", `\r\n`),
		"PEM in base64":        base64.StdEncoding.EncodeToString([]byte(both)),
		"PKCS#12 in base64":    encoded,
		"wrapped and indented": encoded[:76] + "\r\n  " + encoded[76:],
	} {
		assert.NoError(t, signIn(value), name)
	}
	for _, value := range []string{"/etc/application.pfx", encoded[:len(encoded)/2], both[:len(both)-200]} {
		err := signIn(value)
		require.Contains(t, explained(t, err), "partner_center.client_certificate (")
		assert.NotContains(t, explained(t, err), value[len(value)-16:])
	}
}

func TestTokenFile_isReadAgainOnRenewal(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	path := saved(t, box.FederatedToken())
	client := clientWith(box, partnercenter.Credential{Kind: partnercenter.OIDCTokenFile, Value: path})
	require.NoError(t, call(t, box, client))

	require.NoError(t, os.WriteFile(path, []byte(utf16(t, box.FederatedToken()+"\r\n")), 0o600))
	box.Clock.Skip(58 * time.Minute)
	require.NoError(t, call(t, box, client))
	assert.Equal(t, 2, box.Requests(sandbox.EntraSignIn))
	assert.Equal(t, 2, box.Requests(sandbox.ReadRegistration), "it was renewed before a 401")
}

func TestSignIn_namesTheCredentialThatIsRefused(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{})
	for _, kind := range []partnercenter.CredentialKind{
		partnercenter.ClientSecret, partnercenter.ClientCertificate, partnercenter.OIDCToken,
		partnercenter.OIDCTokenFile, partnercenter.ClientCertificatePath, partnercenter.AccessToken,
	} {
		box.ResetRequests()
		err := call(t, box, clientWith(box, partnercenter.Credential{Kind: kind, Value: "not-the-one"}))
		require.Contains(t, explained(t, err), "partner_center."+string(kind)+" (")
		assert.NotContains(t, explained(t, err), "not-the-one")
		assert.LessOrEqual(t, box.Requests(), 1, kind)
	}

	box.Set(func(behaviour *sandbox.Behaviour) { behaviour.AssertionTokensRefused = true })
	assert.ErrorContains(t, call(t, box, clientWith(box, partnercenter.Credential{Kind: partnercenter.OIDCToken, Value: box.FederatedToken()})), "403")
}

func TestSignIn_isNotRepeatedWhereItCannotHelp(t *testing.T) {
	t.Parallel()
	for body, advice := range map[string]string{`{"code": 900420}`: "for another service", `{"code": "900421"}`: "multi-factor"} {
		box := apitest.Sandbox(t, sandbox.Behaviour{})
		box.Inject(sandbox.Fault{On: sandbox.ReadRegistration, Reply: sandbox.Answer(http.StatusUnauthorized, body)})
		assert.Contains(t, explained(t, call(t, box, apitest.Partner(box))), advice)
		assert.Equal(t, 1, box.Requests(sandbox.EntraSignIn))
	}
}
