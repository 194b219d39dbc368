package doctor

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/settings"
)

const otherTenant = "The token is for another tenant than PARTNER_CENTER_TENANT_ID. Correct that, or the token."

// partnerChecks holds what the checks of Partner Center have read so far.
type partnerChecks struct {
	*checker
	client    *partnercenter.Client
	token     rest.Token
	signInErr error

	events    []string
	eventsErr error

	registration    partnercenter.Registration
	registrationErr error
	// status is the HTTP status of the read of the registration.
	status int
}

func (p *partnerChecks) steps() []step {
	return []step{
		{"partner_center.sign_in", p.signIn},
		{"partner_center.certificate", p.checkCertificate},
		{"partner_center.token.tenant", p.checkTokenTenant},
		p.withToken("partner_center.events", p.listEvents),
		{"partner_center.clock", p.checkClock},
		p.withToken("partner_center.token.assertion", p.checkAssertion),
		p.withToken("partner_center.registration.read", p.readRegistration),
		p.withToken("partner_center.registration.none", p.checkNoRegistration),
		p.withRegistration("partner_center.registration.fields", p.checkFields),
		p.withRegistration("partner_center.registration.spelling", p.checkSpelling),
		{"partner_center.signing_certificate", p.checkSigningCertificate},
	}
}

func (p *partnerChecks) signIn(ctx context.Context) finding {
	client, warnings, problem := settings.PartnerCenter().Client(nil, p.Getenv, p.requestOptions())
	p.printWarnings(warnings)
	if p.client = client; problem != nil {
		return newSettingsFailure(problem)
	}
	p.token, p.signInErr = p.client.Token(ctx)
	p.signedIn = p.signInErr == nil
	switch err := p.signInErr; {
	case errors.As(err, new(*partnercenter.OtherTenantError)):
		return finding{Failed, otherTenant}
	case errors.As(err, new(*rest.Error)):
		return newFailure(err)
	case err != nil:
		// The credential could not be read. Such an error quotes neither its content nor its path.
		return finding{Failed, advice.Join("The provider "+err.Error(), nextStep(err))}
	case p.token.Expiry.IsZero():
		return newUnchecked("A ready token needs no sign-in. The calls below show whether it is good.")
	default:
		return newOK("Signed in to the %s cloud.", p.client.Environment().Name)
	}
}

func (p *partnerChecks) checkCertificate(context.Context) finding {
	const soon = 30
	var expiry time.Time
	if p.client != nil {
		expiry = p.client.Credential().Expiry()
	}
	switch days := int(expiry.Sub(p.Clock.Now()).Hours() / 24); {
	case expiry.IsZero():
		return newUnchecked("No certificate is in use.")
	case p.Clock.Now().After(expiry):
		return finding{Failed, "The certificate has expired. Upload a new one to the application."}
	case days < soon:
		return newDifference("The certificate expires in %d days, and sign-in then fails. Upload a new one to the application.", days)
	default:
		return newOK("The certificate is good for %d more days.", days)
	}
}

func (p *partnerChecks) checkTokenTenant(context.Context) finding {
	checked, err := false, p.signInErr
	if p.signedIn {
		checked, err = p.client.CheckTenant(p.token)
	}
	switch {
	case errors.As(err, new(*partnercenter.OtherTenantError)):
		return finding{Failed, otherTenant}
	case !checked:
		return newUnchecked("It needs a token that names its tenant, and PARTNER_CENTER_TENANT_ID as a GUID.")
	default:
		return newOK("The token is for this tenant.")
	}
}

func (p *partnerChecks) listEvents(ctx context.Context) finding {
	if p.recordReplies("partner_center.events", func() { p.events, p.eventsErr = p.client.Events(ctx) }); p.eventsErr != nil {
		return newFailure(p.eventsErr)
	}
	return newOK("Events on offer: %d.", len(p.events))
}

func (p *partnerChecks) checkAssertion(context.Context) finding {
	others := []partnercenter.CredentialKind{partnercenter.ClientSecret, partnercenter.AccessToken, partnercenter.NoProof}
	switch {
	case slices.Contains(others, p.client.Credential().Kind):
		return newUnchecked("Neither a certificate nor a federated token is in use.")
	case p.eventsErr == nil:
		return newOK("Partner Center takes a token got by certificate or federation.")
	case rest.HasStatus(p.eventsErr, http.StatusUnauthorized, http.StatusForbidden):
		return newDifference("Partner Center refuses this token, which was got by certificate or federation. If PARTNER_CENTER_CLIENT_SECRET works, that is why.")
	default:
		return newUnchecked("It needs an answer from Partner Center.")
	}
}

func (p *partnerChecks) readRegistration(ctx context.Context) finding {
	replies := p.recordReplies("partner_center.registration", func() { p.registration, p.registrationErr = p.client.Registration(ctx) })
	if len(replies) > 0 {
		p.status = replies[len(replies)-1].Status
	}
	switch err := p.registrationErr; {
	case err == nil:
		return newOK("The tenant has a registration. Events in it: %d.", len(p.registration.Events))
	case errors.Is(err, partnercenter.ErrNotRegistered):
		return newOK("The tenant has no registration.")
	case partnercenter.MayMeanNotRegistered(err) && p.eventsErr == nil:
		return newUnchecked("The answer may be a way to say that there is no registration.")
	default:
		return newFailure(err)
	}
}

func (p *partnerChecks) checkNoRegistration(context.Context) finding {
	switch err := p.registrationErr; {
	case partnercenter.MayMeanNotRegistered(err) && p.eventsErr == nil:
		return newDifference("%s The provider can still create a registration, but one that is in a state gives an error at refresh.", describeError(err))
	case !errors.Is(err, partnercenter.ErrNotRegistered):
		return newUnchecked("It needs a tenant that is known to have no registration.")
	case p.status != http.StatusNotFound:
		return newDifference(`"No registration" is a %d, not a 404. The provider takes that too.`, p.status)
	default:
		return newOK(`"No registration" is a 404.`)
	}
}

func (p *partnerChecks) withRegistration(id string, run func(context.Context) finding) step {
	return p.withToken(id, needing("a registration", func() bool { return p.registrationErr == nil }, run))
}

func (p *partnerChecks) checkFields(context.Context) finding {
	if p.registration.UseMSSignatureHeader == nil {
		return newDifference("The registration does not show its signature flag, so the provider sees no drift in use_ms_signature_header.")
	}
	return newOK("The registration shows its signature flag.")
}

func (p *partnerChecks) checkSpelling(context.Context) finding {
	found := newUnchecked("The registration has no event whose name has a capital letter.")
	for _, name := range p.registration.Events {
		if name != strings.ToLower(name) {
			return newDifference("The letter case of events is kept. The provider does not compare it.")
		}
		if partnercenter.HasEvent(p.events, name) && !slices.Contains(p.events, name) {
			found = newOK("The letter case of events is not kept.")
		}
	}
	return found
}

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

	trust := p.Signing.Trust
	trust.Transport = p.transport
	expiry, err := trust.Check(ctx, cmp.Or(p.Signing.URL, signature.MicrosoftCertificateURL))
	setup, isSetup := errors.AsType[*rest.SetupError](err)
	switch {
	case isSetup:
		return newUnchecked(advice.Join("The signing certificate or its issuer could not be fetched: "+setup.Cause, setup.Cure))
	case errors.As(err, new(signature.RejectedError)):
		return newDifference("listen would answer Partner Center's events with 401: %v.", err)
	case err != nil:
		return newUnchecked("The signing certificate or its issuer could not be fetched. listen needs both, so check the network and HTTPS_PROXY where it runs.")
	default:
		return newOK("listen accepts the signing certificate, which is good for %d more days.", int(expiry.Sub(p.Clock.Now()).Hours()/24))
	}
}
