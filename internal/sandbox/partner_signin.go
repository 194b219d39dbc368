package sandbox

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/golang-jwt/jwt/v5"
)

// entra is what Microsoft Entra knows of the application, besides its secret.
type entra struct {
	certificates   []*x509.Certificate
	federatedToken string
	jobTokens      map[string]issuedToken
	// refreshTokens says, for each refresh token, whether redeeming it also takes the application's secret or
	// certificate.
	refreshTokens   map[string]bool
	spentAssertions []string
}

func partnerCenterAudiences() []string {
	return []string{"https://api.partnercenter.microsoft.com", "https://partner.partnercenterapi.microsoftonline.cn"}
}

// TrustCertificate uploads a certificate to the application.
func (s *Sandbox) TrustCertificate(certificate *x509.Certificate) {
	defer s.lock()()
	s.entra.certificates = append(s.entra.certificates, certificate)
}

// FederatedToken returns a token of a federated identity. The one before it expires.
func (s *Sandbox) FederatedToken() string {
	defer s.lock()()
	s.entra.federatedToken = rand.Text()
	return s.entra.federatedToken
}

// RefreshToken returns a refresh token, as if a user had signed in to a public client.
func (s *Sandbox) RefreshToken() string {
	defer s.lock()()
	return s.refreshToken(false)
}

// ConfidentialRefreshToken returns one that is redeemed only with a proof of the application.
func (s *Sandbox) ConfidentialRefreshToken() string {
	defer s.lock()()
	return s.refreshToken(true)
}

func (s *Sandbox) refreshToken(confidential bool) string {
	token := rand.Text()
	s.entra.refreshTokens[token] = confidential
	return token
}

// PartnerCenterToken returns an access token, as if the application had signed in.
func (s *Sandbox) PartnerCenterToken() string {
	defer s.lock()()
	return s.issue(issuedToken{audience: partnerCenterAudiences()[0]}, jwt.MapClaims{"tid": s.TenantID})
}

func (s *Sandbox) entraSignIn(r request) reply {
	form, err := url.ParseQuery(string(r.body))
	audience, isDefault := strings.CutSuffix(form.Get("scope"), "/.default")
	switch {
	case err != nil || !strings.HasPrefix(r.Header.Get("Content-Type"), "application/x-www-form-urlencoded"):
		return oauthError(http.StatusBadRequest, "invalid_request", "AADSTS900144: The body must be a form.")
	case !strings.EqualFold(r.PathValue("tenant"), s.TenantID):
		return oauthError(http.StatusBadRequest, "invalid_request", "AADSTS90002: There is no such tenant.")
	case form.Get("client_id") != ClientID:
		return oauthError(http.StatusBadRequest, "unauthorized_client", "AADSTS700016: The tenant has no such application.")
	case !isDefault:
		return oauthError(http.StatusBadRequest, "invalid_scope", "AADSTS1002012: The scope must end in /.default.")
	}

	confidential, refreshing := true, false
	switch form.Get("grant_type") {
	case "client_credentials":
	case "refresh_token":
		if confidential, refreshing = s.entra.refreshTokens[form.Get("refresh_token")]; !refreshing {
			return oauthError(http.StatusBadRequest, "invalid_grant", "AADSTS700082: The refresh token is unknown or has expired.")
		}
	default:
		return oauthError(http.StatusBadRequest, "unsupported_grant_type", "AADSTS70003: The grant type is not supported.")
	}
	if err := s.checkClient(r, form, confidential); err != nil {
		return oauthError(http.StatusUnauthorized, "invalid_client", err.Error())
	}

	var successor string
	if refreshing {
		successor = s.refreshToken(confidential)
	}
	token := s.issue(issuedToken{audience: audience, byAssertion: form.Has("client_assertion")}, jwt.MapClaims{"tid": s.TenantID})
	return ok(struct {
		TokenType    string `json:"token_type"`
		ExpiresIn    int    `json:"expires_in"`
		AccessToken  string `json:"access_token"`
		RefreshToken string `json:"refresh_token,omitempty"`
	}{"Bearer", tokenSeconds, token, successor})
}

func (s *Sandbox) checkClient(r request, form url.Values, confidential bool) error {
	assertion, proves := form.Get("client_assertion"), form.Has("client_assertion") || form.Has("client_secret")
	switch {
	case !confidential && proves:
		return errors.New("AADSTS700025: A public client must send no secret and no assertion")
	case !confidential:
		return nil
	case !proves:
		return errors.New("AADSTS7000218: The request needs a client_assertion or a client_secret")
	case assertion == "" && form.Get("client_secret") == s.Secrets.PartnerCenter:
		return nil
	case assertion == "":
		return errors.New("AADSTS7000215: The client secret is not valid")
	case form.Has("client_secret") || form.Get("client_assertion_type") != "urn:ietf:params:oauth:client-assertion-type:jwt-bearer":
		return errors.New("AADSTS7000219: An assertion needs its client_assertion_type, and no secret")
	case assertion == s.entra.federatedToken:
		return nil
	}
	if token, known := s.entra.jobTokens[assertion]; known {
		return s.checkJobToken(token)
	}
	return s.checkSignedAssertion(r, assertion)
}

func (s *Sandbox) checkJobToken(token issuedToken) error {
	switch {
	case !slices.Contains([]string{federationAudience, federationAudience + "USGov", federationAudience + "China"}, token.audience):
		return errors.New("AADSTS700212: No federated credential has the assertion's audience")
	case s.Clock.Now().After(token.expiry):
		return errors.New("AADSTS700024: The assertion has expired")
	default:
		return nil
	}
}

func (s *Sandbox) checkSignedAssertion(r request, assertion string) error {
	var claims jwt.RegisteredClaims
	_, err := jwt.ParseWithClaims(assertion, &claims, s.assertionKey,
		jwt.WithValidMethods([]string{"PS256", "RS256"}), jwt.WithTimeFunc(s.Clock.Now), jwt.WithExpirationRequired(),
		jwt.WithAudience("http://"+r.Host+r.URL.Path), jwt.WithIssuer(ClientID), jwt.WithSubject(ClientID))
	if err == nil && (claims.ID == "" || slices.Contains(s.entra.spentAssertions, claims.ID)) {
		err = errors.New("its jti is missing or was used before")
	}
	if err != nil {
		return errors.New("AADSTS700027: The client assertion is not valid: " + err.Error())
	}
	s.entra.spentAssertions = append(s.entra.spentAssertions, claims.ID)
	return nil
}

func (s *Sandbox) assertionKey(token *jwt.Token) (any, error) {
	for _, certificate := range s.entra.certificates {
		thumbprint := sha256.Sum256(certificate.Raw)
		if token.Header["x5t#S256"] == base64.RawURLEncoding.EncodeToString(thumbprint[:]) {
			return certificate.PublicKey, nil
		}
	}
	return nil, errors.New("the application has no certificate with its thumbprint")
}
