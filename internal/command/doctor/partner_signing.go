package doctor

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"terraform-provider-subscriptions/internal/listen/signature"
)

// SigningCertificate has the settings of listen that bear on Microsoft's signing certificate. Each may be empty.
type SigningCertificate struct {
	// URL replaces the one that Microsoft documents.
	URL   string
	Trust signature.Trust
}

// checkSigningCertificate never fails the report, since only listen needs the certificate.
func (p *partnerChecks) checkSigningCertificate(ctx context.Context) finding {
	switch callsMicrosoft := p.Signing.URL == ""; {
	case callsMicrosoft && p.client == nil:
		return newUnchecked("It needs valid settings.")
	case callsMicrosoft && strings.TrimSpace(p.Getenv("PARTNER_CENTER_API_URL")) != "":
		return newUnchecked("PARTNER_CENTER_API_URL is set, so no host of Microsoft's is called. --partner-center-cert-url names a certificate to check.")
	}

	expiry, err := p.Signing.Trust.Check(ctx, cmp.Or(p.Signing.URL, signature.MicrosoftCertificateURL))
	switch {
	case errors.As(err, new(signature.RejectedError)):
		return newDifference("listen would answer Partner Center's events with 401: %v.", err)
	case err != nil:
		return newUnchecked("The signing certificate or its issuer could not be fetched. listen needs both, so check the network and HTTPS_PROXY where it runs.")
	default:
		return newOK("listen accepts the signing certificate, which is good for %d more days.", int(expiry.Sub(p.Clock.Now()).Hours()/24))
	}
}
