package signature

import (
	"bytes"
	"context"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/textfile"
)

const (
	// MicrosoftOrigin serves Partner Center's signing certificate.
	MicrosoftOrigin = "https://3psostorageacct.blob.core.windows.net"
	// MicrosoftCertificateURL is the certificate that Microsoft's sample callback names.
	MicrosoftCertificateURL = MicrosoftOrigin + "/cert/pcnotifications-dispatch.microsoft.com.cer"
	microsoftIssuerHost     = "www.microsoft.com"
	microsoftOrganization   = "Microsoft Corporation"

	maxIssuerFetches    = 4
	maxCertificateBytes = 64 << 10
)

// Trust says which signing certificates to accept. The zero value accepts Microsoft's.
type Trust struct {
	// Origins are the origins from which certificates may be fetched, in the form that ParseOrigin returns.
	Origins []string
	// Roots, if set, replace the system's root certificates.
	Roots *x509.CertPool
	// Name, if set, is the common name that the certificate must have. Its organization is then not checked.
	Name string

	// Transport and Now have defaults.
	Transport http.RoundTripper
	Now       func() time.Time
}

func (t Trust) withDefaults() Trust {
	if len(t.Origins) == 0 {
		t.Origins = []string{MicrosoftOrigin}
	}
	if t.Transport == nil {
		t.Transport = rest.NewServerTransport(1)
	}
	if t.Now == nil {
		t.Now = time.Now
	}
	return t
}

// CheckProxies returns an error if fetching certificates would need a proxy setting that cannot be parsed.
func (t Trust) CheckProxies() error {
	origins := t.withDefaults().Origins
	if slices.Contains(origins, MicrosoftOrigin) {
		origins = append(slices.Clone(origins), "http://"+microsoftIssuerHost)
	}
	for _, origin := range origins {
		if err := rest.CheckProxy(origin); err != nil {
			return fmt.Errorf("fetching a certificate from %s: %w", origin, err)
		}
	}
	return nil
}

// ParseOrigin validates and normalizes an origin from which certificates may be fetched.
func ParseOrigin(text string) (string, error) {
	parsed, err := url.Parse(strings.TrimSpace(text))
	switch {
	case err != nil || parsed.Host == "" || parsed.User != nil || strings.Trim(parsed.RequestURI(), "/") != "":
		return "", errors.New("it must be a scheme and a host with no path, such as " + MicrosoftOrigin)
	case !rest.IsConfidential(parsed):
		return "", errors.New("it must be https, or http on loopback")
	}
	return origin(parsed.String()), nil
}

// origin returns a URL's scheme and host. It returns "" for a URL with a user name, because a URL such as
// https://trusted@other disguises its real host.
func origin(location string) string {
	parsed, err := url.Parse(location)
	if err != nil || parsed.User != nil {
		return ""
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	return parsed.Scheme + "://" + strings.TrimSuffix(strings.ToLower(parsed.Host), defaultPort)
}

func (t Trust) allowsOrigin(location string) bool {
	return slices.Contains(t.Origins, origin(location))
}

// allowsIssuer reports whether an issuer's certificate may be fetched from a URL. Besides the allowed origins, it
// allows the hosts on which Microsoft publishes its issuers. They use plain http, which is safe because the chain is
// verified afterwards.
func (t Trust) allowsIssuer(location string) bool {
	scheme, host, _ := strings.Cut(origin(location), "://")
	return t.allowsOrigin(location) || (scheme == "http" || scheme == "https") && (host == microsoftIssuerHost || host == "caissuers.microsoft.com")
}

// checkSubject checks who owns the certificate. Checking the issuer would not be enough, because Microsoft also issues
// certificates to its customers.
func (t Trust) checkSubject(subject pkix.Name) error {
	switch {
	case t.Name != "" && subject.CommonName != t.Name:
		return rejectf("the certificate's subject is %q, and --partner-center-cert-name is %q", subject, t.Name)
	case t.Name == "" && !slices.Equal(subject.Organization, []string{microsoftOrganization}):
		return rejectf("the certificate's subject is %q, and its organization is not %s; "+
			"if you know that name to be Microsoft's, accept it with --partner-center-cert-name", subject, microsoftOrganization)
	default:
		return nil
	}
}

// Check fetches the certificate at a URL and checks it as for a callback. It returns when the certificate or one of its
// issuers expires. The URL's origin is allowed, in place of the trust's own.
func (t Trust) Check(ctx context.Context, location string) (time.Time, error) {
	t.Origins = []string{origin(location)}
	key, err := t.withDefaults().fetchKey(ctx, location)
	if err != nil {
		return time.Time{}, err
	}
	return key.expiry, nil
}

// fetchKey downloads the certificate at a URL, checks its subject and its chain, and returns its key.
func (t Trust) fetchKey(ctx context.Context, location string) (*signingKey, error) {
	ctx, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	served, err := t.fetch(ctx, location)
	if err != nil {
		return nil, err
	}

	leaf := served[0]
	if err := t.checkSubject(leaf.Subject); err != nil {
		return nil, err
	}
	public, ok := leaf.PublicKey.(*rsa.PublicKey)
	if !ok {
		return nil, rejectf("the certificate has no RSA key")
	}
	chain, err := t.verifyChain(ctx, served)
	if err != nil {
		return nil, err
	}
	firstToExpire := slices.MinFunc(chain, func(a, b *x509.Certificate) int { return a.NotAfter.Compare(b.NotAfter) })
	return &signingKey{public, firstToExpire.NotAfter}, nil
}

// verifyChain verifies the first of the certificates, and returns its chain. It downloads missing intermediates from
// the issuer URLs that the certificates name.
func (t Trust) verifyChain(ctx context.Context, found []*x509.Certificate) ([]*x509.Certificate, error) {
	options := x509.VerifyOptions{Roots: t.Roots, Intermediates: x509.NewCertPool(), CurrentTime: t.Now(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageAny}}
	leaf := found[0]
	var known []*x509.Certificate
	var issuerURLs []string
	var fetchErr error
	for fetches := 0; ; fetches++ {
		known = append(known, found...)
		for _, certificate := range found {
			options.Intermediates.AddCert(certificate)
			issuerURLs = append(issuerURLs, certificate.IssuingCertificateURL...)
		}
		chains, err := leaf.Verify(options)
		if err == nil {
			return chains[0], nil
		}

		issuerURLs = slices.DeleteFunc(issuerURLs, func(issuerURL string) bool { return !t.allowsIssuer(issuerURL) })
		if len(issuerURLs) > 0 && fetches < maxIssuerFetches {
			found, fetchErr = t.fetch(ctx, issuerURLs[0])
			issuerURLs = issuerURLs[1:]
			continue
		}
		if fetchErr != nil {
			return nil, fetchErr
		}
		if errors.As(err, new(x509.UnknownAuthorityError)) {
			return nil, rejectf("the certificate is not trusted, as its chain ends in %.200q (%v); "+
				"if you know that root to be Microsoft's, pass its certificate with --partner-center-ca", lastIssuer(known), err)
		}
		return nil, rejectf("the certificate is not trusted: %v", err)
	}
}

// lastIssuer follows the issuers' names from the first certificate through the others, and returns the last name.
func lastIssuer(certificates []*x509.Certificate) pkix.Name {
	last := certificates[0]
	for range certificates { // no chain is longer, unless it is a loop
		if i := slices.IndexFunc(certificates, func(c *x509.Certificate) bool { return bytes.Equal(c.RawSubject, last.RawIssuer) }); i >= 0 {
			last = certificates[i]
		}
	}
	return last.Issuer
}

// fetchError reports that a certificate could not be downloaded, as opposed to one that failed a check.
type fetchError struct{ error }

func (e fetchError) Unwrap() error { return e.error }

// fetch downloads certificates. The caller must have checked the URL's origin. It calls the transport directly, so
// that no redirect can lead to another origin.
func (t Trust) fetch(ctx context.Context, location string) (_ []*x509.Certificate, err error) {
	defer func() {
		if err != nil {
			err = fetchError{err}
		}
	}()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, location, nil)
	if err != nil {
		return nil, rejectf("the certificate's URL cannot be requested")
	}
	request.Close = true // fetches are rare, and a connection that is not reused cannot be dead
	response, err := t.Transport.RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("fetching a certificate from %s: %w", origin(location), err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(io.LimitReader(response.Body, maxCertificateBytes))
	switch {
	case err != nil:
		return nil, fmt.Errorf("fetching a certificate from %s: %w", origin(location), err)
	case response.StatusCode >= 500 || response.StatusCode == http.StatusTooManyRequests:
		return nil, fmt.Errorf("fetching a certificate from %s: it answered %d", origin(location), response.StatusCode)
	case response.StatusCode != http.StatusOK:
		return nil, rejectf("the certificate's URL answered %d", response.StatusCode)
	}

	certificates, err := ParseCertificates(content)
	if err != nil {
		return nil, rejectf("the certificate's URL gave none: %v", err)
	}
	return certificates, nil
}

// ParseCertificates reads one or more certificates in DER or PEM.
func ParseCertificates(content []byte) ([]*x509.Certificate, error) {
	if text := textfile.PEM(content); bytes.Contains(text, []byte("-----BEGIN")) {
		content = nil
		for block, remainder := pem.Decode(text); block != nil; block, remainder = pem.Decode(remainder) {
			if block.Type == "CERTIFICATE" {
				content = append(content, block.Bytes...)
			}
		}
	}
	certificates, err := x509.ParseCertificates(content)
	if err != nil || len(certificates) == 0 {
		return nil, errors.New("it is not a certificate in PEM or DER")
	}
	return certificates, nil
}

// ReadRoots reads a file of root certificates. For an empty path it returns nil, which means the system's roots.
func ReadRoots(path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	content, err := textfile.Read(path, textfile.MaxBytes)
	if err != nil {
		return nil, err
	}
	certificates, err := ParseCertificates(content)
	roots := x509.NewCertPool()
	for _, certificate := range certificates {
		roots.AddCert(certificate)
	}
	return roots, err
}
