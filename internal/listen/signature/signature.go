// Package signature verifies Microsoft's signature on Partner Center's callbacks.
// It fetches, checks and caches the signing certificates.
package signature

import (
	"cmp"
	"context"
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

const (
	mostCertificates = 64
	refetchInterval  = time.Minute
	// retryInterval takes its place after a fetch that failed, as Partner Center tries only ten times.
	retryInterval = 2 * time.Second
)

// RejectedError reports a signature or a certificate that failed a check. Any other
// error from Verify is temporary, such as an outage of the certificate's server.
type RejectedError struct{ error }

func rejectf(format string, args ...any) error { return RejectedError{fmt.Errorf(format, args...)} }

// Verifier checks Microsoft's signature on Partner Center's callbacks.
type Verifier struct {
	trust   Trust
	signers *lru.Cache[string, *signer]
}

// NewVerifier returns a checker that has fetched no certificate yet.
func NewVerifier(trust Trust) *Verifier {
	signers, _ := lru.New[string, *signer](mostCertificates) // it fails only on a size below 1
	return &Verifier{trust: trust.withDefaults(), signers: signers}
}

// signer is what is known of one certificate URL.
type signer struct {
	// key is the last good one. A fetch that fails or hangs does not keep it from use.
	key atomic.Pointer[signingKey]

	fetching sync.Mutex
	// failure is why the last fetch gave no key.
	failure   error
	fetched   bool
	refetched time.Time
}

// signingKey is the key of a certificate that has passed every check.
type signingKey struct {
	public *rsa.PublicKey
	expiry time.Time
}

// Verify returns nil if the headers carry a trusted signature of the body.
func (s *Verifier) Verify(ctx context.Context, header http.Header, body []byte) error {
	signature, err := readSignature(header)
	if err != nil {
		return err
	}
	location := header.Get("X-MS-Certificate-Url")
	if !s.trust.allows(location) {
		return rejectf("the certificate's URL, %.100q, is not on an allowed origin", location)
	}

	known, found := s.signers.Get(location)
	if !found {
		known = &signer{}
		if other, raced, _ := s.signers.PeekOrAdd(location, known); raced {
			known = other
		}
	}
	digest := sha256.Sum256(body)
	signed := func() bool {
		key := known.key.Load()
		return key != nil && s.trust.Now().Before(key.expiry) && rsa.VerifyPKCS1v15(key.public, crypto.SHA256, digest[:], signature) == nil
	}
	if signed() {
		return nil
	}

	// A renewed certificate has the old one's URL.
	known.fetching.Lock()
	defer known.fetching.Unlock()
	if !signed() {
		s.refresh(ctx, known, location)
	}
	if signed() {
		return nil
	}
	return cmp.Or(known.failure, rejectf("the signature does not match the body, or its certificate has expired"))
}

// refresh fetches a certificate, unless it was fetched again within the last minute: anyone can fail a check.
func (s *Verifier) refresh(ctx context.Context, known *signer, location string) {
	if now := s.trust.Now(); known.fetched {
		interval := refetchInterval
		if errors.As(known.failure, new(fetchError)) {
			interval = retryInterval
		}
		if now.Sub(known.refetched) < interval {
			return
		}
		known.refetched = now
	}
	key, err := s.trust.fetchKey(ctx, location)
	if known.fetched, known.failure = true, err; err == nil {
		known.key.Store(key)
	}
}

func readSignature(header http.Header) ([]byte, error) {
	if algorithm := header.Get("X-MS-Signature-Algorithm"); !strings.EqualFold(algorithm, "rsa-sha256") {
		return nil, rejectf("the signature's algorithm is %.40q, and only rsa-sha256 is accepted", algorithm)
	}
	// Microsoft's own header comes first, as Authorization may then be a proxy's.
	encoded := cmp.Or(header.Get("X-MS-Signature"), header.Get("Authorization"))
	if scheme, value, _ := strings.Cut(encoded, " "); strings.EqualFold(scheme, "Signature") {
		encoded = strings.TrimSpace(value)
	}
	signature, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || len(signature) == 0 {
		return nil, rejectf("there is no signature in x-ms-signature or Authorization")
	}
	return signature, nil
}
