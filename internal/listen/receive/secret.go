package receive

import (
	"crypto/sha256"
	"crypto/subtle"
	"slices"
	"strings"
	"sync/atomic"
)

// Secret holds the accepted values of a secret. They can be replaced while requests are being served. A nil Secret has
// no values.
type Secret struct{ current atomic.Pointer[[]string] }

// NewSecret returns a secret with these values, or nil if there are none.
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

// accepts reports whether offered is one of the values, as a request would carry it. It compares hashes, and never stops
// early, so that the time it takes reveals nothing about the values, not even their length.
func (s *Secret) accepts(offered string, asCarried func(string) string) bool {
	hash, matches := sha256.Sum256([]byte(offered)), 0
	for _, value := range s.Values() {
		wanted := sha256.Sum256([]byte(asCarried(value)))
		matches |= subtle.ConstantTimeCompare(hash[:], wanted[:])
	}
	return matches == 1 && offered != ""
}

// isRevealedBy reports whether a path segment contains one of the values. For a value with a slash in it, the part
// before the slash is enough.
func (s *Secret) isRevealedBy(segment string) bool {
	return slices.ContainsFunc(s.Values(), func(value string) bool {
		start, _, _ := strings.Cut(strings.TrimLeft(value, "/"), "/")
		return strings.Contains(segment, start)
	})
}
