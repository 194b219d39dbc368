// Package citrix is a client for Citrix Cloud's administrators, webhooks and system log.
// It holds requests and wire formats only: the packages admin, webhook and systemlog have the rules.
package citrix

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/api/rest"
)

// VendorName is the Vendor of this client's rest.Error values.
const VendorName = "Citrix Cloud"

// Config says where to connect, and as whom: AccessToken, or ClientID and ClientSecret.
type Config struct {
	Environment  Environment
	CustomerID   string
	ClientID     string
	ClientSecret string
	AccessToken  string
	// CredentialsSource is the caller's name for where the credentials came from. An AuthError gives it back.
	CredentialsSource string
}

// Client reaches one Citrix Cloud customer.
type Client struct {
	Administrators *Administrators
	Webhooks       *Webhooks
	Log            *Log

	config Config
	rest   *rest.Client
}

// New returns a client. It makes no request until it is used.
func New(config Config, options rest.Options) *Client {
	c := &Client{config: config}
	c.rest = rest.New(options, rest.Vendor{
		Name:              VendorName,
		SignIn:            c.signIn,
		SetHeaders:        c.setHeaders,
		SupportHeaders:    []string{"Citrix-TransactionId", "X-Cws-TransactionId", "CC-TransactionId"},
		AuthError:         c.authError,
		ShouldSignInAgain: func(*rest.Error) bool { return config.AccessToken == "" },
	})

	environment := config.Environment
	c.Administrators = &Administrators{rest: c.rest, url: rest.Join(environment.APIURL, "administrators")}
	c.Webhooks = &Webhooks{c.rest, rest.Join(environment.WebhooksURL, config.CustomerID, "subscriptions"), config.CustomerID}
	c.Log = &Log{rest: c.rest, url: rest.Join(environment.LogURL, "systemlog", "records")}
	if environment.Gov {
		c.Log.url = rest.Join(environment.LogURL, config.CustomerID, "records")
	}
	return c
}

// CustomerID returns the customer that the client works on.
func (c *Client) CustomerID() string { return c.config.CustomerID }

// CredentialsSource returns what Config says of where the credentials came from.
func (c *Client) CredentialsSource() string { return c.config.CredentialsSource }

// Environment returns where the client connects.
func (c *Client) Environment() Environment { return c.config.Environment }

// Clock returns the clock that the client waits by.
func (c *Client) Clock() rest.Clock { return c.rest.Clock }

// Token returns the client's current token.
func (c *Client) Token(ctx context.Context) (rest.Token, error) { return c.rest.Token(ctx) }

// CannotSignIn reports whether a sign-in has failed, and will not be tried again.
func (c *Client) CannotSignIn() bool { return c.rest.CannotSignIn() }

// Authorization returns the header value that carries a token.
func Authorization(token string) string { return "CWSAuth bearer=" + token }

func (c *Client) setHeaders(header http.Header, token, _ string) {
	header.Set("Citrix-TransactionId", uuid.NewString())
	if token != "" {
		header.Set("Authorization", Authorization(token))
		header.Set("Citrix-CustomerId", c.config.CustomerID)
	}
}

var errNoItems = errors.New("it has no list of items")

// canonical returns the known value that differs from value only in letter case, or else value itself.
func canonical[T ~string](value T, known []string) T {
	for _, spelling := range known {
		if strings.EqualFold(string(value), spelling) {
			return T(spelling)
		}
	}
	return value
}

// Environment is one of Citrix Cloud's separate regions.
type Environment struct {
	Name                                   string
	SignInURL, APIURL, LogURL, WebhooksURL string
	// Gov has its own sign-in exchange and its own path to the system log.
	Gov bool
}

// Environments lists the regions. The first is the default.
func Environments() []Environment {
	const global, webhooks = "https://api.cloud.com", "https://webhooks.citrixworkspacesapi.net"
	regional := func(name, host string) Environment {
		// Administrators are documented on the global host alone.
		return Environment{Name: name, SignInURL: host, LogURL: host, APIURL: global, WebhooksURL: webhooks}
	}
	japan := Environment{Name: "japan", WebhooksURL: "https://webhooks.citrixworkspacesapi.jp"}
	return []Environment{
		regional("production", global),
		regional("us", "https://api-us.cloud.com"),
		regional("eu", "https://api-eu.cloud.com"),
		regional("ap-s", "https://api-ap-s.cloud.com"),
		japan.WithAPIURL("https://api.citrixcloud.jp"),
		{
			Name:        "gov",
			SignInURL:   "https://trust.citrixworkspacesapi.us",
			APIURL:      "https://api.cloud.us",
			LogURL:      "https://systemlog.citrixworkspacesapi.us",
			WebhooksURL: "https://webhooks.citrixworkspacesapi.us",
			Gov:         true,
		},
	}
}

// WithAPIURL returns the environment with one URL for sign-in, administrators and the system log.
func (e Environment) WithAPIURL(apiURL string) Environment {
	e.SignInURL, e.APIURL, e.LogURL = apiURL, apiURL, apiURL
	return e
}
