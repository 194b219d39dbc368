// Package citrix is a client for Citrix Cloud's administrators, webhooks and system log.
// It holds requests and wire formats only: the packages admin, webhook and systemlog have the rules.
package citrix

import (
	"context"
	"net/http"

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

// Environment returns where the client connects.
func (c *Client) Environment() Environment { return c.config.Environment }

// Clock returns the clock that the client waits by.
func (c *Client) Clock() rest.Clock { return c.rest.Clock }

// Token returns the client's current token.
func (c *Client) Token(ctx context.Context) (rest.Token, error) { return c.rest.Token(ctx) }

// Authorization returns the header value that carries a token.
func Authorization(token string) string { return "CWSAuth bearer=" + token }

func (c *Client) setHeaders(header http.Header, token, _ string) {
	header.Set("Citrix-TransactionId", uuid.NewString())
	if token != "" {
		header.Set("Authorization", Authorization(token))
		header.Set("Citrix-CustomerId", c.config.CustomerID)
	}
}
