package partnercenter

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"net/url"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Job is a running CI job, which hands out federated tokens. They last
// minutes, so each sign-in asks for its own.
type Job struct {
	// URL is the job's token endpoint, and Token authenticates the request to it.
	URL   url.URL
	Token string
	// ServiceConnectionID is for Azure Pipelines alone.
	ServiceConnectionID string
}

// jobReply has the fields of both GitHub's reply and Azure's.
type jobReply struct {
	Value     string `json:"value"`
	OIDCToken string `json:"oidcToken"`
}

func (r *jobReply) token() string { return cmp.Or(r.Value, r.OIDCToken) }

func (r *jobReply) Check() error { return rest.CheckToken(r.token()) }

func (c *Client) requestGitHubToken(ctx context.Context, job Job) (string, error) {
	return c.requestJobToken(ctx, job, http.MethodGet, url.Values{"audience": {c.config.Environment.FederationAudience}}, rest.Vendor{
		Name:           "GitHub Actions",
		SupportHeaders: []string{"X-GitHub-Request-Id"},
		SetHeaders:     func(header http.Header, _, _ string) { header.Set("Authorization", "Bearer "+job.Token) },
	})
}

func (c *Client) requestAzureToken(ctx context.Context, job Job) (string, error) {
	return c.requestJobToken(ctx, job, http.MethodPost, url.Values{"api-version": {"7.1"}, "serviceConnectionId": {job.ServiceConnectionID}}, rest.Vendor{
		Name:           "Azure Pipelines",
		SupportHeaders: []string{"X-VSS-E2EID"},
		SetHeaders: func(header http.Header, _, _ string) {
			header.Set("Authorization", "Bearer "+job.Token)
			header.Set("Content-Type", "application/json")
			// Without this, a refusal comes as a redirect to a login page.
			header.Set("X-TFS-FedAuthRedirect", "Suppress")
		},
	})
}

// requestJobToken uses a separate rest.Client, so that errors name the CI system and the job's token is sent
// nowhere else.
func (c *Client) requestJobToken(ctx context.Context, job Job, method string, parameters url.Values, system rest.Vendor) (string, error) {
	query := job.URL.Query()
	maps.Copy(query, parameters)
	job.URL.RawQuery = ""
	system.AuthError = func(*rest.Error) error { return c.newAuthError(JobRefused) }

	var reply jobReply
	err := rest.New(c.rest.Options, system).Do(ctx, rest.Request{
		Operation: "get a federated token for Partner Center", Method: method, URL: job.URL.String(), Query: query,
		SignIn: true, Secrets: []string{job.Token}, Reply: &reply,
	})
	return reply.token(), err
}
