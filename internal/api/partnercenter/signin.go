package partnercenter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/textfile"
)

// CredentialKind is a way to sign in, named as its provider attribute is.
type CredentialKind string

// The ways to sign in.
const (
	ClientSecret      CredentialKind = "client_secret"
	ClientCertificate CredentialKind = "client_certificate_path"
	OIDCToken         CredentialKind = "oidc_token"
	OIDCTokenFile     CredentialKind = "oidc_token_file"
	RefreshToken      CredentialKind = "refresh_token"
	AccessToken       CredentialKind = "access_token"
)

func (k CredentialKind) setting() string {
	return fmt.Sprintf("partner_center.%s (PARTNER_CENTER_%s)", k, strings.ToUpper(string(k)))
}

// Credential proves who the client is.
type Credential struct {
	Kind CredentialKind
	// Value is the secret or token itself, or the path of its file.
	Value string
	// Password opens a PKCS#12 certificate.
	Password string
}

type tokenReply struct {
	AccessToken  string    `json:"access_token"`
	RefreshToken string    `json:"refresh_token"`
	ExpiresIn    rest.Text `json:"expires_in"`
}

func (r *tokenReply) Check() error { return rest.CheckToken(r.AccessToken) }

func (c *Client) signIn(ctx context.Context) (rest.Token, error) {
	if c.config.Credential.Kind == AccessToken {
		return c.readyToken()
	}

	endpoint := rest.Join(c.config.Environment.AuthorityURL, c.config.TenantID, "oauth2", "v2.0", "token")
	form, secret, err := c.grant(endpoint)
	if err != nil {
		return rest.Token{}, fmt.Errorf("cannot use %s: %w", c.config.Credential.Kind.setting(), err)
	}
	var reply tokenReply
	err = c.rest.Do(ctx, rest.Request{
		Operation: "sign in", Method: http.MethodPost, URL: endpoint, SignIn: true,
		Form: form, Secrets: []string{secret}, Reply: &reply,
	})
	if err != nil {
		return rest.Token{}, err
	}
	if c.config.Credential.Kind == RefreshToken {
		// Each redemption gives a successor. Sign-ins take turns, so this is safe to write.
		c.config.Credential.Value = cmp.Or(reply.RefreshToken, secret)
	}
	return rest.NewToken(c.rest.Clock, reply.AccessToken, reply.ExpiresIn), nil
}

// readyToken checks whose token it was given. Requests name no tenant, so
// another tenant's token would quietly work on that tenant's registration.
func (c *Client) readyToken() (rest.Token, error) {
	token := rest.Token{Value: c.config.Credential.Value}
	owner := token.Claim("tid")
	if owner != "" && uuid.Validate(c.config.TenantID) == nil && !strings.EqualFold(owner, c.config.TenantID) {
		return rest.Token{}, fmt.Errorf("%s belongs to tenant %s, but partner_center.tenant_id is %s; correct one of them",
			AccessToken.setting(), owner, c.config.TenantID)
	}
	return token, nil
}

// grant returns the form that asks for a token, and the secret in it.
func (c *Client) grant(endpoint string) (form url.Values, secret string, err error) {
	credential := c.config.Credential
	form = url.Values{"grant_type": {"client_credentials"}, "client_id": {c.config.ClientID}, "scope": {c.config.Environment.Scope}}
	secret = credential.Value
	switch credential.Kind {
	case ClientSecret:
		form.Set("client_secret", secret)
		return form, secret, nil
	case RefreshToken:
		form.Set("grant_type", "refresh_token")
		form.Set("refresh_token", secret)
		return form, secret, nil
	case OIDCTokenFile:
		// Read each time: the platform that writes the file renews it.
		secret, err = readTokenFile(credential.Value)
	case ClientCertificate:
		secret, err = signAssertion(credential, c.config.ClientID, endpoint, c.rest.Clock.Now())
	}
	form.Set("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer")
	form.Set("client_assertion", secret)
	return form, secret, err
}

func readTokenFile(path string) (string, error) {
	content, err := readFile(path)
	if err != nil {
		return "", err
	}
	token := textfile.Value(content)
	return token, rest.CheckToken(token)
}

// readFile leaves the path out of its error: it may be the secret itself, set by mistake.
func readFile(path string) ([]byte, error) {
	content, err := os.ReadFile(path) //nolint:gosec // the user names the file
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return nil, fmt.Errorf("it must be the path of a readable file: %w", failure.Err)
	}
	return content, err
}
