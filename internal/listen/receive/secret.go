package receive

import (
	"crypto/sha256"
	"crypto/subtle"
	"slices"
	"strings"
	"sync/atomic"
)

// Secret is the values that are accepted, which can change while requests are served. A nil Secret has none.
type Secret struct{ current atomic.Pointer[[]string] }

// NewSecret returns a secret with these values, or nil for none.
func NewSecret(values ...string) *Secret {
	if len(values) == 0 {
		return nil
	}
	s := &Secret{}
	s.Set(values)
	return s
}

// Set replaces the values, of which there must be at least one.
func (s *Secret) Set(values []string) { s.current.Store(&values) }

// Values returns the current values.
func (s *Secret) Values() []string {
	if s == nil {
		return nil
	}
	return *s.current.Load()
}

// accepts compares hashes, and all of them, so that the time gives away not even a length.
func (s *Secret) accepts(offered string) bool {
	hash, matches := sha256.Sum256([]byte(offered)), 0
	for _, value := range s.Values() {
		wanted := sha256.Sum256([]byte(value))
		matches |= subtle.ConstantTimeCompare(hash[:], wanted[:])
	}
	return matches == 1
}

// showsIn reports whether a path's first segment gives away any of the secret, up to its first slash.
func (s *Secret) showsIn(segment string) bool {
	return slices.ContainsFunc(s.Values(), func(value string) bool {
		start, _, _ := strings.Cut(strings.TrimLeft(value, "/"), "/")
		return strings.Contains(segment, start)
	})
}
