// Package partnercenter is a client for Microsoft Partner Center's webhook
// registration, its event list and its test events. One client serves one
// Terraform run.
package partnercenter

import (
	"context"
	"net/http"
	"sync"

	"github.com/google/uuid"
	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Environment is one of Microsoft's clouds.
type Environment struct {
	Name                 string
	APIURL, AuthorityURL string
	// Scope stays the cloud's own when APIURL points at a stand-in or a gateway.
	Scope string
	// FederationAudience is whom a federated token must be made out to.
	FederationAudience string
}

// Environments lists the clouds. The first is the default.
func Environments() []Environment {
	cloud := func(name, apiURL, authorityURL, audienceSuffix string) Environment {
		return Environment{
			Name: name, APIURL: apiURL, AuthorityURL: authorityURL,
			Scope: apiURL + "/.default", FederationAudience: "api://AzureADTokenExchange" + audienceSuffix,
		}
	}
	return []Environment{
		cloud("public", "https://api.partnercenter.microsoft.com", "https://login.microsoftonline.com", ""),
		cloud("usgovernment", "https://api.partnercenter.microsoft.com", "https://login.microsoftonline.us", "USGov"),
		cloud("china", "https://partner.partnercenterapi.microsoftonline.cn", "https://login.partner.microsoftonline.cn", "China"),
	}
}

// Config says where to connect, and as whom.
type Config struct {
	Environment Environment
	TenantID    string
	ClientID    string
	Credential  Credential
	// RefreshToken, if set, says who the user is.
	RefreshToken string
}

// Client reaches one partner tenant.
type Client struct {
	config Config
	rest   *rest.Client
	url    string
	events *rest.Shared[[]string]
	tests  testLimit
	// refreshToken is the latest successor of the configured one.
	refreshToken string

	// mu makes writes take turns, and guards claimed: whether this run has
	// created or adopted the registration.
	mu      sync.Mutex
	claimed bool
}

// New returns a client. It makes no request until it is used.
func New(config Config, options rest.Options) *Client {
	c := &Client{config: config, refreshToken: config.RefreshToken, url: config.Environment.APIURL + "/webhooks/v1/registration"}
	c.rest = rest.New(options, rest.Vendor{
		Name:           "Partner Center",
		SignIn:         c.signIn,
		Stamp:          stamp,
		SupportHeaders: []string{"MS-CorrelationId"},
		AuthError:      c.authError,
		Curable:        c.curable,
	})
	c.tests.turn = semaphore.NewWeighted(1)
	c.events = rest.NewShared(c.readEvents)
	return c
}

// TenantID returns the tenant that the client works on.
func (c *Client) TenantID() string { return c.config.TenantID }

// Environment returns where the client connects.
func (c *Client) Environment() Environment { return c.config.Environment }

// Token returns the client's current token.
func (c *Client) Token(ctx context.Context) (rest.Token, error) { return c.rest.Token(ctx) }

// Credential returns how the client proves who it is.
func (c *Client) Credential() Credential { return c.config.Credential }

// Events returns the names of the events that can be registered for.
func (c *Client) Events(ctx context.Context) ([]string, error) { return c.events.Get(ctx) }

func stamp(header http.Header, token, requestID string) {
	if token != "" {
		header.Set("Authorization", "Bearer "+token)
		header.Set("MS-RequestId", requestID)
		header.Set("MS-CorrelationId", uuid.NewString())
	}
}
