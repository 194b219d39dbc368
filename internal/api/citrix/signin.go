package citrix

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"

	"terraform-provider-subscriptions/internal/api/rest"
)

// The causes of a rest.Error whose kind is rest.AccessDenied.
var (
	ErrSignInRefused = errors.New("the client ID and secret were refused")
	ErrTokenRefused  = errors.New("the supplied access token was refused")
	// ErrNotPermitted is also how Citrix answers a request to the wrong region.
	ErrNotPermitted = errors.New("the credentials lack the permission")
)

// AuthError wraps one of those causes, and says whose credentials were refused.
type AuthError struct {
	CustomerID, CredentialsSource string
	cause                         error
}

func (e *AuthError) Error() string { return e.cause.Error() }
func (e *AuthError) Unwrap() error { return e.cause }

func (c *Client) authError(failure *rest.Error) error {
	denied := &AuthError{CustomerID: c.config.CustomerID, CredentialsSource: c.config.CredentialsSource}
	switch {
	case failure.SignIn:
		denied.cause = ErrSignInRefused
	case failure.Status == http.StatusUnauthorized && c.config.AccessToken != "":
		denied.cause = ErrTokenRefused
	case failure.Status == http.StatusUnauthorized, failure.Status == http.StatusForbidden:
		denied.cause = ErrNotPermitted
	default:
		return nil
	}
	return denied
}

// tokenReply has the fields of both the usual sign-in reply and Citrix Cloud Government's.
type tokenReply struct {
	AccessToken  string    `json:"access_token"`
	ExpiresIn    rest.Text `json:"expires_in"`
	GovToken     string    `json:"token"`
	GovExpiresIn rest.Text `json:"expiresIn"`
	GovExpiresAt rest.Text `json:"expiresAt"`
}

func (r *tokenReply) Check() error { return rest.CheckToken(cmp.Or(r.AccessToken, r.GovToken)) }

func (c *Client) signIn(ctx context.Context) (rest.Token, error) {
	config := c.config
	if config.AccessToken != "" {
		return rest.Token{Value: config.AccessToken}, nil
	}

	var reply tokenReply
	request := rest.Request{
		Operation: "sign in", Method: http.MethodPost, SignIn: true,
		Secrets: []string{config.ClientSecret}, Reply: &reply,
	}
	if config.Environment.Gov {
		request.URL = rest.Join(config.Environment.SignInURL, config.CustomerID, "tokens", "clients")
		request.JSON = map[string]string{"clientId": config.ClientID, "clientSecret": config.ClientSecret}
	} else {
		request.URL = rest.Join(config.Environment.SignInURL, "cctrustoauth2", config.CustomerID, "tokens", "clients")
		request.Form = url.Values{"grant_type": {"client_credentials"}, "client_id": {config.ClientID}, "client_secret": {config.ClientSecret}}
	}
	if err := c.rest.Do(ctx, request); err != nil {
		return rest.Token{}, err
	}
	return rest.NewToken(c.rest.Clock, cmp.Or(reply.AccessToken, reply.GovToken), cmp.Or(reply.ExpiresIn, reply.GovExpiresIn, reply.GovExpiresAt)), nil
}
