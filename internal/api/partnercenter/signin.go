package partnercenter

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/textfile"
)

// CredentialKind is a way to sign in. Its value is the name of its setting, or of the CI system that supplies it.
type CredentialKind string

// The ways to sign in. All but AccessToken are proofs: they prove the application's identity to Microsoft Entra.
const (
	ClientSecret          CredentialKind = "client_secret"
	ClientCertificate     CredentialKind = "client_certificate"
	ClientCertificatePath CredentialKind = "client_certificate_path"
	OIDCToken             CredentialKind = "oidc_token"
	OIDCTokenFile         CredentialKind = "oidc_token_file"
	GitHubActions         CredentialKind = "GitHub Actions"
	AzurePipelines        CredentialKind = "Azure Pipelines"
	AccessToken           CredentialKind = "access_token"

	// NoProof is for a public client application, which redeems a refresh token alone.
	NoProof CredentialKind = ""
)

// Credential proves who the client is.
type Credential struct {
	Kind CredentialKind
	// Value is the secret, certificate or token itself, or the path of its file.
	Value string
	// Password opens a PKCS#12 certificate.
	Password string
	// Job takes the place of Value for GitHubActions and AzurePipelines.
	Job Job
}

type tokenReply struct {
	AccessToken  string    `json:"access_token"`
	RefreshToken string    `json:"refresh_token"`
	ExpiresIn    rest.Text `json:"expires_in"`
}

func (r *tokenReply) Check() error { return rest.CheckToken(r.AccessToken) }

func (c *Client) signIn(ctx context.Context) (rest.Token, error) {
	if c.config.Credential.Kind == AccessToken {
		token := rest.Token{Value: c.config.Credential.Value}
		_, err := c.CheckTenant(token)
		return token, err
	}

	endpoint := rest.Join(c.config.Environment.AuthorityURL, c.config.TenantID, "oauth2", "v2.0", "token")
	form := url.Values{"grant_type": {"client_credentials"}, "client_id": {c.config.ClientID}, "scope": {c.config.Environment.Scope}}
	if c.refreshToken != "" {
		form.Set("grant_type", "refresh_token")
		form.Set("refresh_token", c.refreshToken)
	}
	proof, err := c.obtainProof(ctx, endpoint)
	switch {
	case err != nil:
		return rest.Token{}, err
	case c.config.Credential.Kind == ClientSecret:
		form.Set("client_secret", proof)
	case c.config.Credential.Kind != NoProof:
		form.Set("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer")
		form.Set("client_assertion", proof)
	}

	var reply tokenReply
	err = c.rest.Do(ctx, rest.Request{
		Operation: "sign in", Method: http.MethodPost, URL: endpoint, SignIn: true,
		Form: form, Secrets: []string{proof, c.refreshToken}, Reply: &reply,
	})
	if err != nil {
		return rest.Token{}, err
	}
	if c.refreshToken != "" {
		// Each sign-in returns a new refresh token. Sign-ins never run concurrently, so this needs no lock.
		c.refreshToken = cmp.Or(reply.RefreshToken, c.refreshToken)
	}
	return rest.NewToken(c.rest.Clock, reply.AccessToken, reply.ExpiresIn), nil
}

// CheckTenant returns an *OtherTenantError if the token is for another tenant. API requests name no tenant, so
// such a token would silently change that tenant's registration. The check is possible only if the token names its
// tenant and the configured tenant ID is a GUID, and checked says whether it was.
func (c *Client) CheckTenant(token rest.Token) (checked bool, err error) {
	owner := token.Claim("tid")
	checked = owner != "" && uuid.Validate(c.config.TenantID) == nil
	if checked && !strings.EqualFold(owner, c.config.TenantID) {
		return true, &OtherTenantError{owner, c.config.TenantID}
	}
	return checked, nil
}

// obtainProof returns the application's secret, or an assertion that is good for this sign-in.
func (c *Client) obtainProof(ctx context.Context, endpoint string) (proof string, err error) {
	credential := c.config.Credential
	switch credential.Kind {
	case GitHubActions:
		return c.requestGitHubToken(ctx, credential.Job)
	case AzurePipelines:
		return c.requestAzureToken(ctx, credential.Job)
	case OIDCTokenFile:
		// Read each time: the platform that writes the file renews it.
		proof, err = readTokenFile(credential.Value)
	case ClientCertificate, ClientCertificatePath:
		proof, err = signAssertion(credential, c.config.ClientID, endpoint, c.rest.Clock.Now())
	default:
		proof = credential.Value
	}
	if err != nil {
		return "", &CredentialError{Kind: credential.Kind, Err: err}
	}
	return proof, nil
}

func readTokenFile(path string) (string, error) {
	content, err := textfile.Read(path, textfile.MaxBytes)
	if err != nil {
		return "", err
	}
	token := textfile.Value(content)
	return token, rest.CheckToken(token)
}
