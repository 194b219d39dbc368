package rest

import (
	"context"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/golang-jwt/jwt/v5"
)

// Token is a bearer token.
type Token struct {
	Value string
	// Expiry is zero for a token that the user supplied.
	Expiry  time.Time
	renewAt time.Time
}

// NewToken returns a token that expires after lifetime seconds. If lifetime is unreadable or implausible, it
// assumes an hour, which is how long both vendors' tokens last.
func NewToken(clock Clock, value string, lifetime Text) Token {
	lasts := parseSeconds(string(lifetime))
	if lasts == 0 || lasts > 24*time.Hour {
		lasts = time.Hour
	}
	expiry := clock.Now().Add(lasts)
	return Token{Value: value, Expiry: expiry, renewAt: expiry.Add(-min(lasts/4, 5*time.Minute))}
}

// CheckToken returns an error for a value that cannot be a token. The error does not quote the value.
func CheckToken(value string) error {
	if value == "" {
		return errors.New("it holds no token")
	}
	if strings.ContainsFunc(value, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }) {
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

// signIn is called for one request at a time. It remembers a refusal, so that wrong credentials are sent only once:
// repeated attempts could lock the account. It remembers any failure of the first sign-in, which has had its retries, so
// that a service that cannot be reached is waited for only once.
func (c *Client) signIn(ctx context.Context) (Token, error) {
	if failure := c.signInFailure.Load(); failure != nil {
		return Token{}, *failure
	}
	token, err := c.vendor.SignIn(ctx)
	if failure, ok := errors.AsType[*Error](err); ok && (!failure.isTemporary() || !c.hasSignedIn && ctx.Err() == nil) {
		c.signInFailure.Store(&err)
	}
	c.hasSignedIn = c.hasSignedIn || err == nil
	return token, err
}

// CannotSignIn reports whether a sign-in has failed, and will not be tried again.
func (c *Client) CannotSignIn() bool { return c.signInFailure.Load() != nil }

// Token returns the current token, after signing in if need be.
func (c *Client) Token(ctx context.Context) (Token, error) { return c.tokenOtherThan(ctx, "") }

func (c *Client) tokenOtherThan(ctx context.Context, rejected string) (Token, error) {
	return c.tokens.GetIf(ctx, func(token Token) bool {
		expiresSoon := !token.renewAt.IsZero() && !c.Clock.Now().Before(token.renewAt)
		return token.Value != rejected && !expiresSoon
	})
}
