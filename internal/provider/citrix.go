package provider

import (
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
)

func citrixMembers() []member {
	return []member{
		{name: "customer_id", description: "The customer ID, needed with any credential."},
		{name: "client_id", description: "The ID of a service principal or API client."},
		{name: "client_secret", description: "The secret of `client_id`.", sensitive: true},
		{name: "access_token", description: "A ready token, in place of `client_id` and `client_secret`. It is not renewed.", sensitive: true},
		{name: "environment", description: "The customer's region: " + diagnose.Choices(citrixEnvironments()) + ". Defaults to `production`."},
		{name: "api_url", description: "Serves sign-in, administrators and the system log in place of the environment's hosts: https, or http on loopback."},
		{name: "webhooks_url", description: "Serves webhooks in place of the environment's host: https, or http on loopback."},
	}
}

func citrixEnvironments() (names []string) {
	for _, environment := range citrix.Environments() {
		names = append(names, environment.Name)
	}
	return names
}

func citrixClient(s *settings, options rest.Options) *citrix.Client {
	environment := citrix.Environments()[s.environment(citrixEnvironments())]
	if s.optional("api_url") != "" {
		environment = environment.At(s.url("api_url", environment.APIURL))
	}
	environment.WebhooksURL = s.url("webhooks_url", environment.WebhooksURL)

	config := citrix.Config{Environment: environment, CustomerID: s.id("customer_id")}
	if name, value := s.credential("client_secret", "access_token"); name == "access_token" {
		config.AccessToken = s.accessToken(value, citrix.Authorization(""))
	} else {
		config.ClientID, config.ClientSecret = s.id("client_id"), value
	}
	return citrix.New(config, options)
}
