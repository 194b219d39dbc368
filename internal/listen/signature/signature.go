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
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
)

const (
	maxCachedCertificates = 64
	// refetchInterval is the shortest time between two refetches of one certificate URL.
	refetchInterval = time.Minute
	// retryInterval replaces refetchInterval after a download fails. It is short because Partner Center tries to
	// deliver an event only ten times.
	retryInterval = 2 * time.Second
)

// RejectedError reports a signature or a certificate that failed a check. Any other
// error from Verify is temporary, such as an outage of the certificate's server.
type RejectedError struct{ error }

func rejectf(format string, args ...any) error { return RejectedError{fmt.Errorf(format, args...)} }

// Verifier checks Microsoft's signature on Partner Center's callbacks.
type Verifier struct {
	trust Trust
	cache *lru.Cache[string, *cacheEntry]
}

// NewVerifier returns a verifier with an empty certificate cache.
func NewVerifier(trust Trust) *Verifier {
	cache, _ := lru.New[string, *cacheEntry](maxCachedCertificates) // it fails only on a size below 1
	return &Verifier{trust: trust.withDefaults(), cache: cache}
}

// cacheEntry is the cached state of one certificate URL.
type cacheEntry struct {
	// keys are from the certificates that have passed the checks, and are never nil. Each counts until it expires, because
	// a retry may be signed with a certificate that has been replaced. They stay usable while a later fetch hangs or fails.
	keys atomic.Pointer[[]*signingKey]

	fetchMu sync.Mutex
	// fetchErr is the error of the last fetch, or nil if that succeeded.
	fetchErr    error
	fetched     bool
	lastRefetch time.Time
}

// signingKey is the key of a certificate that has passed every check.
type signingKey struct {
	public *rsa.PublicKey
	expiry time.Time
}

// Verify returns nil if the headers carry a trusted signature of the body.
func (v *Verifier) Verify(ctx context.Context, header http.Header, body []byte) error {
	signature, err := readSignature(header)
	if err != nil {
		return err
	}
	location := header.Get("X-MS-Certificate-Url")
	if !v.trust.allowsOrigin(location) {
		return rejectf("the certificate's URL, %.100q, is not on an allowed origin", location)
	}

	entry, found := v.cache.Get(location)
	if !found {
		entry = &cacheEntry{}
		entry.keys.Store(new([]*signingKey))
		if other, exists, _ := v.cache.PeekOrAdd(location, entry); exists {
			entry = other
		}
	}
	digest := sha256.Sum256(body)
	matches := func() bool {
		return slices.ContainsFunc(*entry.keys.Load(), func(key *signingKey) bool {
			return v.trust.Now().Before(key.expiry) && rsa.VerifyPKCS1v15(key.public, crypto.SHA256, digest[:], signature) == nil
		})
	}
	if matches() {
		return nil
	}

	// No cached key is valid and matches. Microsoft publishes a renewed certificate at the same URL,
	// so fetch it again, unless another request has just done so.
	entry.fetchMu.Lock()
	defer entry.fetchMu.Unlock()
	if !matches() {
		v.refresh(ctx, entry, location)
	}
	if matches() {
		return nil
	}
	return cmp.Or(entry.fetchErr, rejectf("the signature does not match the body, or its certificate has expired"))
}

// refresh fetches the certificate into the entry. It limits how often a URL is fetched again, because anyone can cause
// a refetch by sending a bad signature.
func (v *Verifier) refresh(ctx context.Context, entry *cacheEntry, location string) {
	if now := v.trust.Now(); entry.fetched {
		interval := refetchInterval
		if errors.As(entry.fetchErr, new(fetchError)) {
			interval = retryInterval
		}
		if now.Sub(entry.lastRefetch) < interval {
			return
		}
		entry.lastRefetch = now
	}
	key, err := v.trust.fetchKey(ctx, location)
	if entry.fetched, entry.fetchErr = true, err; err != nil {
		return
	}
	keys := []*signingKey{key}
	for _, earlier := range *entry.keys.Load() {
		if v.trust.Now().Before(earlier.expiry) && !earlier.public.Equal(key.public) {
			keys = append(keys, earlier)
		}
	}
	entry.keys.Store(&keys)
}

func readSignature(header http.Header) ([]byte, error) {
	if algorithm := header.Get("X-MS-Signature-Algorithm"); !strings.EqualFold(algorithm, "rsa-sha256") {
		return nil, rejectf("the signature's algorithm is %.40q, and only rsa-sha256 is accepted", algorithm)
	}
	// Prefer X-MS-Signature. When that is present, Authorization may hold a proxy's credential.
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
