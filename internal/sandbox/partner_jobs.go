package sandbox

import (
	"crypto/rand"
	"net/http"
	"strings"
	"time"
)

// ServiceConnectionID is the one service connection of the sandbox's Azure Pipelines job.
const ServiceConnectionID = "5a4db0c5-0000-4000-8000-000000000003"

const federationAudience = "api://AzureADTokenExchange"

// GitHubActionsEnv returns the variables of a job that has the permission id-token: write.
func (s *Sandbox) GitHubActionsEnv() map[string]string {
	return map[string]string{
		"ACTIONS_ID_TOKEN_REQUEST_URL":   s.URL + "/github/actions/idtoken?api-version=2.0",
		"ACTIONS_ID_TOKEN_REQUEST_TOKEN": s.Secrets.Job,
	}
}

// AzurePipelinesEnv returns the variables of an AzureCLI@2 task that is passed the job's access token.
func (s *Sandbox) AzurePipelinesEnv() map[string]string {
	return map[string]string{
		"SYSTEM_OIDCREQUESTURI":                   s.URL + "/azure/pipelines/oidctoken",
		"SYSTEM_ACCESSTOKEN":                      s.Secrets.Job,
		"AZURESUBSCRIPTION_SERVICE_CONNECTION_ID": ServiceConnectionID,
	}
}

func (s *Sandbox) gitHubToken(r request) reply {
	switch {
	case !s.fromJob(r):
		return jobRefusal(http.StatusUnauthorized, "The request token is not this job's.")
	case r.query("api-version") != "2.0":
		return jobRefusal(http.StatusBadRequest, "The URL has lost the query that it came with.")
	}
	return ok(map[string]string{"value": s.federate(r.query("audience"), 5*time.Minute)})
}

func (s *Sandbox) azurePipelinesToken(r request) reply {
	switch {
	case !s.fromJob(r) && r.Header.Get("X-TFS-FedAuthRedirect") != "Suppress":
		return reply{status: http.StatusFound}.with("Location", s.URL+"/_signin")
	case !s.fromJob(r):
		return jobRefusal(http.StatusUnauthorized, "The access token is not this job's.")
	case !strings.HasPrefix(r.query("api-version"), "7.1") || !strings.HasPrefix(r.Header.Get("Content-Type"), "application/json"):
		return jobRefusal(http.StatusBadRequest, "The request needs an api-version, and the Content-Type application/json.")
	case !strings.EqualFold(r.query("serviceConnectionId"), ServiceConnectionID):
		return jobRefusal(http.StatusNotFound, "The job uses no such service connection.")
	}
	return ok(map[string]string{"oidcToken": s.federate(federationAudience, 10*time.Minute)})
}

func (s *Sandbox) fromJob(r request) bool {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && token == s.Secrets.Job
}

func jobRefusal(status int, message string) reply {
	return reply{status: status, body: map[string]string{"message": message}}
}

func (s *Sandbox) federate(audience string, lasts time.Duration) string {
	token := rand.Text()
	s.entra.jobTokens[token] = issuedToken{audience: audience, expiry: s.Clock.Now().Add(lasts)}
	return token
}
