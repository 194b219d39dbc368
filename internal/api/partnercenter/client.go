// Package partnercenter is a client for Microsoft Partner Center's webhook registration, its event list and its
// test events.
//
// A client caches the event list and remembers whether it has registered, so it is meant for one short piece of
// work. The comments call a client's lifetime a run.
package partnercenter

import (
	"context"
	"net/http"
	"sync"

	"github.com/google/uuid"
	"golang.org/x/sync/semaphore"

	"terraform-provider-subscriptions/internal/api/rest"
)

// VendorName is the vendor's name in messages.
const VendorName = "Partner Center"

// Environment is one of Microsoft's clouds.
type Environment struct {
	Name                 string
	APIURL, AuthorityURL string
	// Scope is the OAuth scope. It does not change when APIURL points at a sandbox or a gateway.
	Scope string
	// FederationAudience is the audience that a federated token must have.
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
	config         Config
	rest           *rest.Client
	url            string
	events         *rest.Cache[[]string]
	testEventLimit testRateLimit
	// refreshToken starts as the configured one, and is replaced by the one that each sign-in returns.
	refreshToken string

	// mu serializes writes, and guards registered, which says that this run has created or adopted the
	// registration.
	mu         sync.Mutex
	registered bool
}

// New returns a client. It makes no request until it is used.
func New(config Config, options rest.Options) *Client {
	c := &Client{config: config, refreshToken: config.RefreshToken, url: config.Environment.APIURL + "/webhooks/v1/registration"}
	c.rest = rest.New(options, rest.Vendor{
		Name:              VendorName,
		SignIn:            c.signIn,
		SetHeaders:        setHeaders,
		SupportHeaders:    []string{"MS-CorrelationId"},
		AuthError:         c.authError,
		ShouldSignInAgain: c.shouldSignInAgain,
	})
	c.testEventLimit.lock = semaphore.NewWeighted(1)
	c.events = rest.NewCache(c.readEvents)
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

func setHeaders(header http.Header, token, requestID string) {
	if token != "" {
		header.Set("Authorization", "Bearer "+token)
		header.Set("MS-RequestId", requestID)
		header.Set("MS-CorrelationId", uuid.NewString())
	}
}
