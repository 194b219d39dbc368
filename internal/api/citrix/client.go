// Package citrix is a client for Citrix Cloud's administrators, webhooks and
// system log. One client serves one Terraform run, and shares what it reads.
package citrix

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/api/rest"
)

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
		Name:           "Citrix Cloud",
		SignIn:         c.signIn,
		Stamp:          c.stamp,
		SupportHeaders: []string{"Citrix-TransactionId", "X-Cws-TransactionId", "CC-TransactionId"},
		Advise:         c.advise,
		Curable:        func(*rest.Error) bool { return config.AccessToken == "" },
	})

	environment := config.Environment
	c.Administrators = newAdministrators(c.rest, rest.Join(environment.APIURL, "administrators"))
	c.Webhooks = newWebhooks(c.rest, rest.Join(environment.WebhooksURL, config.CustomerID, "subscriptions"), config.CustomerID)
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

// Token returns the client's current token.
func (c *Client) Token(ctx context.Context) (rest.Token, error) { return c.rest.Token(ctx) }

// Authorization returns the header value that carries a token.
func Authorization(token string) string { return "CWSAuth bearer=" + token }

func (c *Client) stamp(header http.Header, token, _ string) {
	header.Set("Citrix-TransactionId", uuid.NewString())
	if token != "" {
		header.Set("Authorization", Authorization(token))
		header.Set("Citrix-CustomerId", c.config.CustomerID)
	}
}

func (c *Client) advise(failure *rest.Error) string {
	switch {
	case failure.SignIn:
		return "Check citrix.client_id and citrix.client_secret (CITRIX_CLIENT_ID, CITRIX_CLIENT_SECRET), that the secret has not expired, " +
			"and that citrix.customer_id and citrix.environment are the ones they belong to."
	case failure.Status == http.StatusUnauthorized && c.config.AccessToken != "":
		return "Check citrix.access_token (CITRIX_ACCESS_TOKEN). A token lasts an hour, and the provider cannot renew one that it was given."
	case failure.Status == http.StatusUnauthorized, failure.Status == http.StatusForbidden:
		return "Check that the credentials have this permission in customer " + c.config.CustomerID +
			", and that citrix.environment is the customer's region: Citrix denies access from any other."
	default:
		return ""
	}
}

// tokenReply is the usual exchange's reply laid over Gov's.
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

// canonical returns the known spelling of a value, or the value if it is new.
func canonical(value string, known ...string) string {
	for _, spelling := range known {
		if strings.EqualFold(value, spelling) {
			return spelling
		}
	}
	return value
}
