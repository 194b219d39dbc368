package partnercenter

import (
	"bytes"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"
	"software.sslmate.com/src/go-pkcs12"

	"terraform-provider-subscriptions/internal/textfile"
)

// signAssertion proves to Microsoft Entra that the client holds a certificate's key.
func signAssertion(credential Credential, clientID, audience string, now time.Time) (string, error) {
	certificate, key, err := credential.certificate()
	if err != nil {
		return "", err
	}
	if now.After(certificate.NotAfter) {
		return "", fmt.Errorf("%w on %s", ErrCertificateExpired, certificate.NotAfter.Format(time.DateOnly))
	}

	assertion := jwt.NewWithClaims(jwt.SigningMethodPS256, jwt.MapClaims{
		"aud": audience, "iss": clientID, "sub": clientID, "jti": uuid.NewString(),
		"iat": now.Unix(), "nbf": now.Unix(), "exp": now.Add(10 * time.Minute).Unix(),
	})
	thumbprint := sha256.Sum256(certificate.Raw)
	assertion.Header["x5t#S256"] = base64.RawURLEncoding.EncodeToString(thumbprint[:])
	return assertion.SignedString(key)
}

// Expiry returns when the credential's certificate expires, or the zero time if it has none that can be read.
func (c Credential) Expiry() time.Time {
	if c.Kind != ClientCertificate && c.Kind != ClientCertificatePath {
		return time.Time{}
	}
	certificate, _, err := c.certificate()
	if err != nil {
		return time.Time{}
	}
	return certificate.NotAfter
}

func (c Credential) certificate() (*x509.Certificate, *rsa.PrivateKey, error) {
	if c.Kind == ClientCertificate {
		return parseCertificate([]byte(c.Value), c.Password)
	}
	content, err := textfile.Read(c.Value, textfile.MaxBytes)
	if err != nil {
		return nil, nil, err
	}
	return parseCertificate(content, c.Password)
}

// parseCertificate reads PEM or PKCS#12, and finds the key's own certificate among any others.
func parseCertificate(content []byte, password string) (*x509.Certificate, *rsa.PrivateKey, error) {
	// Azure Key Vault returns PKCS#12 in base64, and an environment variable cannot hold it in binary.
	if decoded, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(textfile.Value(content)), "")); err == nil {
		content = decoded
	}
	var key any
	var certificates []*x509.Certificate
	var err error
	if text := textfile.PEM(content); bytes.Contains(text, []byte("-----BEGIN")) {
		key, certificates, err = parsePEM(restoreLineBreaks(text))
	} else {
		key, certificates, err = parsePKCS12(content, password)
	}
	if err != nil {
		return nil, nil, err
	}

	rsaKey, ok := key.(*rsa.PrivateKey)
	if !ok {
		return nil, nil, errors.New("it must hold an RSA private key beside its certificate")
	}
	for _, certificate := range certificates {
		if rsaKey.PublicKey.Equal(certificate.PublicKey) {
			return certificate, rsaKey, nil
		}
	}
	return nil, nil, errors.New("it must hold the certificate of its private key")
}

var (
	escapedLineEnd = regexp.MustCompile(`\\[rn]`)
	pemBoundary    = regexp.MustCompile(`\s*(-----(?:BEGIN|END) [A-Z0-9 ]+-----)\s*`)
)

// restoreLineBreaks repairs PEM whose line breaks were escaped or removed to fit it in a one-line variable.
func restoreLineBreaks(text []byte) []byte {
	return pemBoundary.ReplaceAll(escapedLineEnd.ReplaceAll(text, []byte("\n")), []byte("\n$1\n"))
}

func parsePEM(text []byte) (key any, certificates []*x509.Certificate, err error) {
	for block, remainder := pem.Decode(text); block != nil && err == nil; block, remainder = pem.Decode(remainder) {
		switch {
		case block.Type == "ENCRYPTED PRIVATE KEY" || block.Headers["DEK-Info"] != "":
			return nil, nil, ErrEncryptedKey
		case block.Type == "PRIVATE KEY":
			key, err = x509.ParsePKCS8PrivateKey(block.Bytes)
		case block.Type == "RSA PRIVATE KEY":
			key, err = x509.ParsePKCS1PrivateKey(block.Bytes)
		case block.Type == "CERTIFICATE":
			var parsed []*x509.Certificate
			parsed, err = x509.ParseCertificates(block.Bytes)
			certificates = append(certificates, parsed...)
		}
	}
	return key, certificates, err
}

func parsePKCS12(content []byte, password string) (any, []*x509.Certificate, error) {
	key, first, others, err := pkcs12.DecodeChain(content, password)
	if errors.Is(err, pkcs12.ErrIncorrectPassword) {
		return nil, nil, ErrWrongPassword
	}
	if err != nil {
		return nil, nil, ErrCertificateFormat
	}
	return key, append(others, first), nil
}
