package rest

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

// Token is a bearer token.
type Token struct {
	Value string
	// Expiry is zero for a token that the user supplied.
	Expiry  time.Time
	renewAt time.Time
}

// NewToken returns a token that lasts for a count of seconds from now. Both
// vendors' tokens last an hour, which stands in for a count that is unreadable.
func NewToken(clock Clock, value string, lifetime Text) Token {
	lasts := seconds(string(lifetime))
	if lasts == 0 || lasts > 24*time.Hour {
		lasts = time.Hour
	}
	expiry := clock.Now().Add(lasts)
	return Token{Value: value, Expiry: expiry, renewAt: expiry.Add(-min(lasts/4, 5*time.Minute))}
}

// CheckToken refuses a value that cannot be a token, without quoting it.
func CheckToken(value string) error {
	if value == "" {
		return errors.New("it holds no token")
	}
	if strings.ContainsFunc(value, blank) {
		return errors.New("the token holds white space or a control character")
	}
	return nil
}

// Claim returns a string claim of the token, or "" if it has none or is no
// JWT. Nothing is verified: that is for the service to do.
func (t Token) Claim(name string) string {
	claims := jwt.MapClaims{}
	// An unknown algorithm is an error, but only after the claims are read.
	_, _, _ = jwt.NewParser(jwt.WithPaddingAllowed()).ParseUnverified(t.Value, claims)
	value, _ := claims[name].(string)
	return value
}

// session signs in once for all concurrent requests.
type session struct {
	clock  Clock
	shared *Shared[Token]
}

func newSession(clock Clock, signIn func(context.Context) (Token, error)) *session {
	// Refused credentials are offered once, not once a resource: that could lock the account.
	var refusal error
	return &session{clock: clock, shared: NewShared(func(ctx context.Context, _ Token) (Token, error) {
		if refusal != nil {
			return Token{}, refusal
		}
		token, err := signIn(ctx)
		if failure, ok := errors.AsType[*Error](err); ok && !failure.temporary() {
			refusal = err
		}
		return token, err
	})}
}

// token returns a token that is neither about to expire nor the rejected one.
func (s *session) token(ctx context.Context, rejected string) (Token, error) {
	return s.shared.GetIf(ctx, func(token Token) bool {
		return token.Value != rejected && (token.renewAt.IsZero() || s.clock.Now().Before(token.renewAt))
	})
}
