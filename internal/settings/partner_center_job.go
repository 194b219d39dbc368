package settings

import (
	"cmp"
	"net/url"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
)

// The variables that CI systems set.
const (
	githubURL   = "ACTIONS_ID_TOKEN_REQUEST_URL"
	githubToken = "ACTIONS_ID_TOKEN_REQUEST_TOKEN"

	azureURL        = "SYSTEM_OIDCREQUESTURI"
	azureToken      = "SYSTEM_ACCESSTOKEN"
	azureConnection = "AZURESUBSCRIPTION_SERVICE_CONNECTION_ID"
)

// jobCredential returns the CI job's credential, for when no other is set. If there is no usable job either, it
// records that a credential is missing, together with what the job lacks.
func jobCredential(r *reader, credentials []string) partnercenter.Credential {
	if r.variable(githubURL) != "" && r.variable(githubToken) != "" {
		return partnercenter.Credential{Kind: partnercenter.GitHubActions, Job: readJob(r, githubURL, githubToken)}
	}
	connection := cmp.Or(r.optional("ado_service_connection_id"), r.variable(azureConnection))
	inAzure := r.variable(azureURL) != ""

	var lacks []JobNeed
	switch {
	case inAzure && r.variable(azureToken) != "" && connection != "":
		job := readJob(r, azureURL, azureToken)
		job.ServiceConnectionID = connection
		return partnercenter.Credential{Kind: partnercenter.AzurePipelines, Job: job}
	case inAzure:
		if connection == "" {
			lacks = append(lacks, ServiceConnection)
		}
		if r.variable(azureToken) == "" {
			lacks = append(lacks, SystemAccessToken)
		}
	case r.variable("GITHUB_ACTIONS") != "" || r.variable(githubURL) != "":
		lacks = append(lacks, IDTokenPermission)
	case connection != "":
		lacks = append(lacks, AzurePipelinesJob)
	}

	missing := r.anyOf(credentials...)
	missing.JobNeeds = lacks
	r.missing = append(r.missing, missing)
	return partnercenter.Credential{}
}

func readJob(r *reader, urlVariable, tokenVariable string) partnercenter.Job {
	job := partnercenter.Job{Token: r.variable(tokenVariable)}
	if rest.CheckToken(job.Token) != nil {
		r.invalid = append(r.invalid, Mistake{Setting: Key{Name: tokenVariable}, Why: "holds white space or a control character. Pass it on as the CI system sets it."})
	}
	if parsed, err := url.Parse(r.variable(urlVariable)); err == nil && rest.IsAbsolute(parsed) && rest.IsConfidential(parsed) {
		job.URL = *parsed
	} else {
		r.invalid = append(r.invalid, Mistake{Setting: Key{Name: urlVariable}, Why: "must be an https URL, or http on loopback, since the job's token is sent to it."})
	}
	return job
}
