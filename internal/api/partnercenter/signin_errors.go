package partnercenter

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Partner Center's error codes for a 401.
const (
	codeWrongAudience = "900420"
	codeNeedsMFA      = "900421"
)

// AuthReason says why access was denied.
type AuthReason int

// The reasons for an AuthError.
const (
	// SignInRefused means that Microsoft Entra refused the credentials.
	SignInRefused AuthReason = iota
	// UnknownApplication means that Microsoft Entra finds no such application in the tenant, or not yet.
	UnknownApplication
	// ProofRequired means that a refresh token was offered alone, but the application is not a public client.
	ProofRequired
	// JobRefused means that the CI system did not give the job a federated token.
	JobRefused
	// WrongAudience means that the token was issued for another service.
	WrongAudience
	// MFARequired means that the user did not sign in with multi-factor authentication.
	MFARequired
	// TokenRefused means that Partner Center refused an access token that was supplied to the client.
	TokenRefused
	// NotPermitted means that the application or the user lacks a permission.
	NotPermitted
)

// AuthError is the cause of a rest.Error whose kind is rest.AccessDenied.
type AuthError struct {
	Reason AuthReason
	// Credential and HasRefreshToken say how the client signs in, and Scope which scope it asks for.
	Credential      CredentialKind
	HasRefreshToken bool
	Scope           string
}

func (e *AuthError) Error() string { return "access was denied" }

func (c *Client) newAuthError(reason AuthReason) error {
	return &AuthError{Reason: reason, Credential: c.config.Credential.Kind, HasRefreshToken: c.config.RefreshToken != "", Scope: c.config.Environment.Scope}
}

func (c *Client) authError(failure *rest.Error) error {
	switch kind := c.config.Credential.Kind; {
	case failure.SignIn && strings.Contains(failure.Reason, "AADSTS700016:"):
		return c.newAuthError(UnknownApplication)
	case failure.SignIn && kind == NoProof && failure.Code == "invalid_client":
		return c.newAuthError(ProofRequired)
	case failure.SignIn:
		return c.newAuthError(SignInRefused)
	case failure.Code == codeWrongAudience:
		return c.newAuthError(WrongAudience)
	case failure.Code == codeNeedsMFA:
		return c.newAuthError(MFARequired)
	case failure.Status == http.StatusUnauthorized && kind == AccessToken:
		return c.newAuthError(TokenRefused)
	case failure.Status == http.StatusUnauthorized, failure.Status == http.StatusForbidden:
		return c.newAuthError(NotPermitted)
	default:
		return nil
	}
}

func (c *Client) shouldSignInAgain(failure *rest.Error) bool {
	return c.config.Credential.Kind != AccessToken && failure.Code != codeWrongAudience && failure.Code != codeNeedsMFA
}

// CredentialError is a certificate or a token file that the client cannot read or use.
// Its text quotes neither the content nor the path.
type CredentialError struct {
	Kind CredentialKind
	Err  error
}

func (e *CredentialError) Error() string { return "cannot use the credential: " + e.Err.Error() }

func (e *CredentialError) Unwrap() error { return e.Err }

// Some causes of a CredentialError.
var (
	ErrCertificateExpired = errors.New("the certificate expired")
	ErrCertificateFormat  = errors.New("the content must be PEM or PKCS#12, and hold both the certificate and its private key")
	ErrEncryptedKey       = errors.New("the PEM key is encrypted")
	ErrWrongPassword      = errors.New("the password does not open it")
)

// OtherTenantError is a token that belongs to another tenant than the configured one.
type OtherTenantError struct{ Owner, Configured string }

func (e *OtherTenantError) Error() string {
	return fmt.Sprintf("the access token belongs to tenant %s, but the configured tenant is %s", e.Owner, e.Configured)
}
