package settings

import (
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/suggest"
)

const citrixName = "citrix"

// Citrix returns the settings of Citrix Cloud.
func Citrix() Vendor[citrix.Client] {
	return Vendor[citrix.Client]{
		Name: citrixName, Title: "Citrix Cloud", Members: citrixMembers(),
		otherVariables: []string{entriesVariable, entriesFileVariable}, entries: ReadEntries, build: citrixClient,
	}
}

// CitrixCustomerID returns the customer that the environment names, or "".
func CitrixCustomerID(getenv func(string) string) string {
	return trim(getenv(citrixKey("customer_id").Variable()))
}

// WithCitrixCustomerID returns an environment that names another customer, and is otherwise the same.
func WithCitrixCustomerID(getenv func(string) string, id string) func(string) string {
	return func(name string) string {
		if name == citrixKey("customer_id").Variable() {
			return id
		}
		return getenv(name)
	}
}

func citrixMembers() []Member {
	return []Member{
		{Name: "customer_id", Description: "The default customer, to which the other attributes apply. It is needed with any credential, and picks the entry of `CITRIX_CREDENTIALS`."},
		{Name: "client_id", Description: "The ID of a service principal or API client.", unusedBecause: accessTokenNeedsNoClient},
		{Name: "client_secret", Description: "The secret of `client_id`.", Sensitive: true},
		{Name: "access_token", Description: "A token that you already have, in place of `client_id` and `client_secret`. It is not renewed.", Sensitive: true},
		{Name: "environment", Description: "The customer's region: " + suggest.Choices(citrixEnvironments()) + ". Defaults to `production`.",
			unusedBecause: "The URLs of the API and of webhooks are both set, and replace all of its hosts."},
		{Name: "api_url", Description: "Overrides the base URL of sign-in, administrators and the system log: https, or http on loopback."},
		{Name: "sign_in_url", Description: "Overrides the base URL of sign-in alone: https, or http on loopback."},
		{Name: "log_url", Description: "Overrides the base URL of the system log alone: https, or http on loopback."},
		{Name: "webhooks_url", Description: "Overrides the base URL of the webhooks API: https, or http on loopback."},
	}
}

func citrixMemberNames() (names []string) {
	for _, member := range citrixMembers() {
		names = append(names, member.Name)
	}
	return names
}

func citrixEnvironments() (names []string) {
	for _, environment := range citrix.Environments() {
		names = append(names, environment.Name)
	}
	return names
}

func citrixClient(r *reader, options rest.Options) *citrix.Client {
	r.preferEntry("environment", "api_url", "sign_in_url", "log_url", "webhooks_url")
	r.preferEntry("api_url", "sign_in_url", "log_url")
	environment := citrix.Environments()[r.environment(citrixEnvironments())]
	if apiURL := r.url("api_url", environment.APIURL); r.peek("api_url") != "" {
		environment = environment.WithAPIURL(apiURL)
	}
	environment.SignInURL = r.url("sign_in_url", environment.SignInURL)
	environment.LogURL = r.url("log_url", environment.LogURL)
	environment.WebhooksURL = r.url("webhooks_url", environment.WebhooksURL)
	// A sandbox replaces every host too, but then the environment is there for the real runs.
	if r.peek("api_url") != "" && r.peek("webhooks_url") != "" && !rest.IsLoopback(environment.APIURL) {
		delete(r.read, "environment")
	}

	config := citrix.Config{Environment: environment, CustomerID: r.id("customer_id")}
	credentials := []string{"client_secret", "access_token"}
	set, lookUp := r.credentials(credentials)
	if !r.checkEntryCredential(set) {
		return nil
	}
	if len(set) == 0 {
		missing := r.anyOf(credentials...)
		missing.Entry, missing.OtherEntries = r.absentEntry, r.otherEntries
		r.missing = append(r.missing, missing)
	}
	if r.credentialsFrom == fromEntry {
		config.CredentialsSource = r.entry.name.Variable
	}
	if r.single(set) == "access_token" {
		config.AccessToken = r.accessToken(lookUp("access_token"), citrix.Authorization(""))
	} else {
		config.ClientID, config.ClientSecret = r.id("client_id"), lookUp("client_secret")
	}
	return citrix.New(config, options)
}
