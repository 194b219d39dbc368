package provider

import (
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/diagnose"
)

func partnerCenterMembers() []member {
	return []member{
		{name: "tenant_id", description: "The partner's Microsoft Entra tenant ID, needed with any credential."},
		{name: "client_id", description: "The application ID, needed with any credential but `access_token`."},
		{name: "client_secret", description: "Signs in as the application, with its secret.", sensitive: true},
		{name: "client_certificate_path", description: "Signs in as the application, with a PEM or PKCS#12 file that holds its certificate and RSA key."},
		{name: "client_certificate_password", description: "Opens a PKCS#12 file. Empty by default.", sensitive: true},
		{name: "oidc_token", description: "Signs in as the application, with a federated identity's token.", sensitive: true},
		{name: "oidc_token_file", description: "As `oidc_token`, from a file that is read again at each sign-in."},
		{name: "refresh_token", description: "Signs in as a user, with a refresh token of a public client application.", sensitive: true},
		{name: "access_token", description: "A ready token. It is not renewed.", sensitive: true},
		{name: "environment", description: "The tenant's cloud: " + diagnose.Choices(partnerCenterEnvironments()) + ". Defaults to `public`."},
		{name: "api_url", description: "Serves the API in place of the environment's host: https, or http on loopback."},
		{name: "authority_url", description: "Serves tokens in place of the environment's host: https, or http on loopback."},
	}
}

func partnerCenterEnvironments() (names []string) {
	for _, environment := range partnercenter.Environments() {
		names = append(names, environment.Name)
	}
	return names
}

func partnerCenterClient(s *settings, options rest.Options) *partnercenter.Client {
	environment := partnercenter.Environments()[s.environment(partnerCenterEnvironments())]
	environment.APIURL = s.url("api_url", environment.APIURL)
	environment.AuthorityURL = s.url("authority_url", environment.AuthorityURL)

	config := partnercenter.Config{Environment: environment, TenantID: s.id("tenant_id")}
	name, value := s.credential("client_secret", "client_certificate_path", "oidc_token", "oidc_token_file", "refresh_token", "access_token")
	config.Credential = partnercenter.Credential{Kind: partnercenter.CredentialKind(name), Value: value, Password: s.optional("client_certificate_password")}
	if config.Credential.Kind == partnercenter.AccessToken {
		config.Credential.Value = s.accessToken(value, "Bearer ")
	} else {
		config.ClientID = s.id("client_id")
	}
	return partnercenter.New(config, options)
}
