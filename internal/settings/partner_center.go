package settings

import (
	"slices"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/suggest"
)

const partnerCenterName = "partner_center"

// PartnerCenter returns the settings of Microsoft Partner Center.
func PartnerCenter() Vendor[partnercenter.Client] {
	return Vendor[partnercenter.Client]{Name: partnerCenterName, Title: "Microsoft Partner Center", Members: partnerCenterMembers(), build: partnerCenterClient}
}

func partnerCenterMembers() []Member {
	return []Member{
		{Name: "tenant_id", Description: "The partner's Microsoft Entra tenant ID, needed with any credential."},
		{Name: "client_id", Description: "The application ID, needed with any credential but `access_token`.", unusedBecause: accessTokenNeedsNoClient},
		{Name: "client_secret", Description: "Signs in as the application, with its secret.", Sensitive: true},
		{Name: "client_certificate", Description: "Signs in as the application, with its certificate and RSA key: PEM, or a PEM or PKCS#12 file in base64.", Sensitive: true},
		{Name: "client_certificate_path", Description: "As `client_certificate`, from a PEM or PKCS#12 file."},
		{Name: "client_certificate_password", Description: "Opens a PKCS#12 certificate. Empty by default.", Sensitive: true,
			unusedBecause: "The credential in use is not a certificate."},
		{Name: "oidc_token", Description: "Signs in as the application, with a federated identity's token.", Sensitive: true},
		{Name: "oidc_token_file", Description: "As `oidc_token`, from a file that is read again at each sign-in."},
		{Name: "ado_service_connection_id", Description: "The service connection whose federated token an Azure Pipelines job is asked for, when no credential is set. Defaults to that of the running `AzureCLI@2` or `AzurePowerShell@5` task.",
			unusedBecause: "It is used only in Azure Pipelines, and only when no credential is set."},
		{Name: "refresh_token", Description: "Signs in as a user. Set the application's secret, certificate or federated token in the same place, unless it is a public client.", Sensitive: true},
		{Name: "access_token", Description: "A token that you already have. It is not renewed.", Sensitive: true},
		{Name: "environment", Description: "The tenant's cloud: " + suggest.Choices(partnerCenterEnvironments()) + ". Defaults to `public`."},
		{Name: "api_url", Description: "Overrides the base URL of the API: https, or http on loopback."},
		{Name: "authority_url", Description: "Overrides the base URL of sign-in: https, or http on loopback."},
	}
}

func partnerCenterEnvironments() (names []string) {
	for _, environment := range partnercenter.Environments() {
		names = append(names, environment.Name)
	}
	return names
}

func partnerCenterClient(r *reader, options rest.Options) *partnercenter.Client {
	environment := partnercenter.Environments()[r.environment(partnerCenterEnvironments())]
	environment.APIURL = r.url("api_url", environment.APIURL)
	environment.AuthorityURL = r.url("authority_url", environment.AuthorityURL)

	config := partnercenter.Config{Environment: environment, TenantID: r.id("tenant_id")}
	credentials := []string{"client_secret", "client_certificate", "client_certificate_path", "oidc_token", "oidc_token_file", "refresh_token", "access_token"}
	set, lookUp := r.credentials(credentials)
	if slices.Contains(set, "access_token") {
		config.Credential = partnercenter.Credential{Kind: partnercenter.AccessToken, Value: r.accessToken(lookUp("access_token"), "Bearer ")}
		r.single(set)
		return partnercenter.New(config, options)
	}

	config.ClientID, config.RefreshToken = r.id("client_id"), lookUp("refresh_token")
	if len(set) == 0 {
		config.Credential = jobCredential(r, credentials)
	}
	// A refresh token identifies the user, so it can be combined with one credential of the application.
	if proof := r.single(slices.DeleteFunc(set, func(name string) bool { return name == "refresh_token" })); proof != "" {
		config.Credential = partnercenter.Credential{Kind: partnercenter.CredentialKind(proof), Value: lookUp(proof)}
		if proof == "client_certificate" || proof == "client_certificate_path" {
			config.Credential.Password = r.optional("client_certificate_password")
		}
	}
	return partnercenter.New(config, options)
}
