package doctor

import (
	"crypto/x509"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/settings"
)

// terraformWords matches what only a Terraform user could act on.
const terraformWords = `(?i:terraform|provider block|parallelism|max_retries|request_timeout|timeouts)|(citrix|partner_center)\.[a-z]`

func TestNextStep_isDoctorsOwnForEveryKindOfFailure(t *testing.T) {
	t.Parallel()
	failures := []error{rest.ErrTokenLoop, citrix.ErrEmptyList, citrix.ErrSignInRefused, citrix.ErrTokenRefused, citrix.ErrNotPermitted, &partnercenter.OtherTenantError{}}
	setup := rest.ExplainTLS(x509.UnknownAuthorityError{})
	for kind := rest.Rejected; kind <= rest.ContextEnded; kind++ {
		if kind != rest.AccessDenied { // whose advice is that of its cause
			failures = append(failures, &rest.Error{Kind: kind, Vendor: citrix.VendorName, Setup: setup}, &rest.Error{Kind: kind, Setup: setup})
		}
	}
	for reason := partnercenter.SignInRefused; reason <= partnercenter.NotPermitted; reason++ {
		for _, kind := range []partnercenter.CredentialKind{partnercenter.ClientSecret, partnercenter.NoProof, partnercenter.GitHubActions, partnercenter.AzurePipelines} {
			failures = append(failures, &partnercenter.AuthError{Reason: reason, Credential: kind}, &partnercenter.AuthError{Reason: reason, Credential: kind, HasRefreshToken: true})
		}
	}
	for _, cause := range []error{
		partnercenter.ErrCertificateExpired, partnercenter.ErrCertificateFormat, partnercenter.ErrEncryptedKey, partnercenter.ErrWrongPassword, errors.New("unreadable"),
	} {
		failures = append(failures, &partnercenter.CredentialError{Kind: partnercenter.ClientCertificate, Err: cause})
	}

	for _, err := range failures {
		name := fmt.Sprintf("%#v", err)
		assert.NotEmpty(t, nextStep(err), name)
		assert.NotRegexp(t, terraformWords, newFailure(err).detail, name)
		assert.NotRegexp(t, terraformWords, err.Error(), name)
	}
}

func TestSettingsFailure_namesEnvironmentVariables(t *testing.T) {
	t.Parallel()
	for wanted, env := range map[string]map[string]string{
		"PARTNER_CENTER_CLIENT_SECRET, or PARTNER_CENTER_CLIENT_CERTIFICATE or":   {},
		"set PARTNER_CENTER_ADO_SERVICE_CONNECTION_ID, or run doctor in":          {"SYSTEM_OIDCREQUESTURI": "http://localhost"},
		"PARTNER_CENTER_ENVIRONMENT must be":                                      {"PARTNER_CENTER_ENVIRONMENT": "moon"},
		"PARTNER_CENTER_CLIENT_SECRET and PARTNER_CENTER_OIDC_TOKEN are both set": {"PARTNER_CENTER_CLIENT_SECRET": "a", "PARTNER_CENTER_OIDC_TOKEN": "b"},
	} {
		_, _, problem := settings.PartnerCenter().Client(nil, func(name string) string { return env[name] }, rest.Options{})
		detail := newSettingsFailure(problem).detail
		assert.Contains(t, detail, wanted)
		assert.NotRegexp(t, terraformWords, detail)
	}
}
