package sandbox

import (
	"crypto/rand"
	"maps"
	"slices"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	tokenSeconds = 3600

	citrixAudience = "citrix"
)

// issuedToken is what the sandbox knows of a token that it issued.
type issuedToken struct {
	audience    string
	expiry      time.Time
	byAssertion bool
	// customerID is the only customer for which a Citrix token is valid.
	customerID string
	// colleague is the administrator who signed in to Citrix with their address, or nil.
	colleague *Administrator
}

func (s *Sandbox) issue(g issuedToken, claims jwt.MapClaims) string {
	g.expiry = s.Clock.Now().Add(tokenSeconds * time.Second)
	claims["aud"], claims["exp"], claims["jti"] = g.audience, g.expiry.Unix(), rand.Text()
	// Tokens are looked up, not verified, so the key need not be kept.
	token, _ := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(rand.Text()))
	s.tokens[token] = g
	return token
}

func (s *Sandbox) issuedTokenOf(token string) (issuedToken, bool) {
	g := s.tokens[token]
	return g, s.Clock.Now().Before(g.expiry)
}

// ExpireTokens expires every access token issued so far.
func (s *Sandbox) ExpireTokens() {
	defer s.lock()()
	for token := range s.tokens {
		s.tokens[token] = issuedToken{}
	}
}

// Tokens returns every access token, refresh token and CI job's token issued so far.
func (s *Sandbox) Tokens() []string {
	defer s.lock()()
	return slices.Concat(slices.Collect(maps.Keys(s.tokens)), slices.Collect(maps.Keys(s.entra.refreshTokens)), slices.Collect(maps.Keys(s.entra.jobTokens)))
}
