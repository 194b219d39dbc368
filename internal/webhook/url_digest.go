package webhook

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Digest recognizes a URL without holding its path or query. It is a salt, a hash of the URL, and the URL's scheme
// and host, with spaces between them. Private state stores it, so the format cannot change without a migration.
type Digest string

// DigestOf returns a digest with a new salt.
func DigestOf(url string) Digest { return digestWith(rand.Text(), url) }

func digestWith(salt, url string) Digest {
	hash := hmac.New(sha256.New, []byte(salt))
	hash.Write([]byte(rest.NormalURL(url)))
	return Digest(fmt.Sprintf("%s %x %s", salt, hash.Sum(nil), strings.ToLower(rest.ShowURL(url))))
}

// Matches reports whether the digest is of this URL, or of one that differs only in a way that the vendors ignore.
func (d Digest) Matches(url string) bool {
	salt, _, _ := strings.Cut(string(d), " ")
	return d == digestWith(salt, url)
}

// Origin returns the URL's scheme and host.
func (d Digest) Origin() string {
	if parts := strings.SplitN(string(d), " ", 3); len(parts) == 3 {
		return parts[2]
	}
	return ""
}

// Digests is a list of digests.
type Digests []Digest

// Contains reports whether any of the digests matches the URL.
func (all Digests) Contains(url string) bool {
	return slices.ContainsFunc(all, func(d Digest) bool { return d.Matches(url) })
}
