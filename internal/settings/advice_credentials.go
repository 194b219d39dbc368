package settings

import (
	"errors"
	"fmt"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
)

// afterCredentials says what to do about an error that the credentials caused, and returns "" for
// any other. The advice holds no value of the user's but a customer ID, which IsPublic leaves out.
func (w Wording) afterCredentials(err error) string {
	if denied, ok := errors.AsType[*partnercenter.AuthError](err); ok {
		return w.partnerDenied(denied)
	}
	if unusable, ok := errors.AsType[*partnercenter.CredentialError](err); ok {
		return w.partnerCredential(unusable)
	}
	if denied, ok := errors.AsType[*citrix.AuthError](err); ok && denied.CredentialsSource != "" {
		return w.entryDenied(denied)
	}
	customer, environment := w.Name(citrixKey("customer_id")), w.Name(citrixKey("environment"))
	switch {
	case errors.As(err, new(*partnercenter.OtherTenantError)):
		return fmt.Sprintf("Correct either %s or %s.", w.FullName(partnerKey("access_token")), w.Name(partnerKey("tenant_id")))
	case errors.Is(err, citrix.ErrSignInRefused):
		return fmt.Sprintf("Check %s, that the secret has not expired, and that %s and %s are the ones they belong to.",
			w.FullName(citrixKey("client_id"), citrixKey("client_secret")), customer, environment)
	case errors.Is(err, citrix.ErrTokenRefused):
		return fmt.Sprintf("Check %s. A token lasts an hour, and the provider cannot renew one that it was given.", w.FullName(citrixKey("access_token")))
	case errors.Is(err, citrix.ErrNotPermitted):
		return fmt.Sprintf("Check that the credentials have this permission in %s, and that %s is the customer's region: Citrix denies access from any other.",
			customer, environment)
	case errors.Is(err, citrix.ErrEmptyList):
		return "Check that the credentials have Full access."
	default:
		return ""
	}
}

// entryDenied is the advice after Citrix refused credentials that came from an entry.
func (w Wording) entryDenied(denied *citrix.AuthError) string {
	entry := w.entry(EntryName{denied.CredentialsSource, denied.CustomerID})
	switch {
	case errors.Is(denied, citrix.ErrSignInRefused):
		return fmt.Sprintf("Check client_id and client_secret of the %s, that the secret has not expired, and that they belong to this customer and its environment.", entry)
	case errors.Is(denied, citrix.ErrTokenRefused):
		return fmt.Sprintf("Check access_token of the %s. A token lasts an hour, and the provider cannot renew one that it was given.", entry)
	default:
		return fmt.Sprintf("Check that the credentials of the %s have this permission, and that its environment is the customer's region: Citrix denies access from any other.", entry)
	}
}

func (w Wording) partnerDenied(denied *partnercenter.AuthError) string {
	token := w.FullName(partnerKey("access_token"))
	if denied.HasRefreshToken {
		token = w.FullName(partnerKey("refresh_token"))
	}
	switch denied.Reason {
	case partnercenter.SignInRefused:
		return w.partnerSignIn(denied)
	case partnercenter.UnknownApplication:
		return fmt.Sprintf("A new application takes some minutes to reach Microsoft Entra's sign-in. If it was just made, wait and run %s again. %s",
			w.Program, w.partnerSignIn(denied))
	case partnercenter.ProofRequired:
		return fmt.Sprintf("The application must prove itself to redeem %s. Set %s, a certificate or a federated token %s.",
			w.FullName(partnerKey("refresh_token")), w.FullName(partnerKey("client_secret")), w.SamePlace)
	case partnercenter.JobRefused:
		if denied.Credential == partnercenter.GitHubActions {
			return "Check that the job has the permission `id-token: write`, and that ACTIONS_ID_TOKEN_REQUEST_URL and " +
				"ACTIONS_ID_TOKEN_REQUEST_TOKEN are those of the job that is running."
		}
		return fmt.Sprintf("Check that the step sets SYSTEM_ACCESSTOKEN to $(System.AccessToken), that %s "+
			"is the service connection's ID and not its name, and that a task of this job uses that connection.", w.Name(partnerKey("ado_service_connection_id")))
	case partnercenter.WrongAudience:
		return fmt.Sprintf("The token is for another service. Check %s, which asks for the scope %s. If %s is set, it must be for that scope.",
			w.Name(partnerKey("environment")), denied.Scope, token)
	case partnercenter.MFARequired:
		return fmt.Sprintf("Partner Center wants a user who signed in with multi-factor authentication. Sign in that way for a new %s, "+
			"or use the application's own secret or certificate.", token)
	case partnercenter.TokenRefused:
		return fmt.Sprintf("Check %s. A token lasts about an hour, and the provider cannot renew one that it was given.", token)
	default:
		return fmt.Sprintf("Check that the application of %s is added in Partner Center's app management, "+
			"and that a signed-in user has an agent or billing role.", w.Name(partnerKey("client_id")))
	}
}

// partnerSignIn is the advice after Microsoft Entra refused to sign in.
func (w Wording) partnerSignIn(denied *partnercenter.AuthError) string {
	ids := fmt.Sprintf("%s, %s and %s", w.Name(partnerKey("client_id")), w.Name(partnerKey("tenant_id")), w.Name(partnerKey("environment")))
	refreshToken := w.FullName(partnerKey("refresh_token"))
	switch kind := denied.Credential; {
	case kind == partnercenter.GitHubActions || kind == partnercenter.AzurePipelines:
		return fmt.Sprintf("No credential is set, so the token of this %s job was offered. Check that the application has a federated "+
			"credential with the job's issuer, subject and audience, and that %s are the application's.", kind, ids)
	case kind == partnercenter.NoProof:
		return fmt.Sprintf("Check %s, that it has not expired, and that %s are the ones it belongs to.", refreshToken, ids)
	case denied.HasRefreshToken:
		return fmt.Sprintf("Check %s and %s, that neither has expired, and that %s are the ones they belong to. "+
			"If the application is a public client, set the refresh token alone.", refreshToken, w.FullName(partnerKey(string(kind))), ids)
	default:
		return fmt.Sprintf("Check %s, that it has not expired, and that %s are the ones it belongs to.", w.FullName(partnerKey(string(kind))), ids)
	}
}

func (w Wording) partnerCredential(unusable *partnercenter.CredentialError) string {
	check, password := "Check "+w.FullName(partnerKey(string(unusable.Kind))), partnerKey("client_certificate_password")
	switch {
	case errors.Is(unusable, partnercenter.ErrCertificateExpired):
		return check + ", and upload a new certificate to the application."
	case errors.Is(unusable, partnercenter.ErrEncryptedKey):
		return fmt.Sprintf("%s. Convert it with `openssl pkcs12 -export`, and set %s.", check, w.Name(password))
	case errors.Is(unusable, partnercenter.ErrWrongPassword):
		return fmt.Sprintf("%s and %s.", check, w.FullName(password))
	case errors.Is(unusable, partnercenter.ErrCertificateFormat):
		return fmt.Sprintf("%s. %s takes that content, with PKCS#12 in base64, and %s takes the path of its file.",
			check, w.Name(partnerKey("client_certificate")), w.Name(partnerKey("client_certificate_path")))
	default:
		return check + "."
	}
}
