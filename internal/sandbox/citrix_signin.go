package sandbox

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"
)

// CitrixToken returns a token, as if the caller had signed in.
func (s *Sandbox) CitrixToken() string {
	defer s.lock()()
	return s.citrixToken(nil)
}

// citrixToken returns the token of a colleague, or with nil, of the usual caller.
func (s *Sandbox) citrixToken(colleague *Administrator) string {
	callerID, _ := s.caller()
	if colleague != nil {
		callerID = cmp.Or(colleague.UserID, colleague.UcOid)
	}
	claims := jwt.MapClaims{"user_id": callerID, "customers": fmt.Sprintf(`[{"CustomerId":%q,"Geo":"US"}]`, s.CustomerID)}
	if s.behaviour.TokenNamesNobody {
		delete(claims, "user_id")
	}
	return s.issue(issuedToken{audience: citrixAudience, customerID: s.CustomerID, colleague: colleague}, claims)
}

// signInToCitrix returns a token, if the credentials are valid. With an active administrator's address as the client ID,
// it is that colleague's.
func (s *Sandbox) signInToCitrix(r request, id, secret string) (token string, valid bool) {
	colleague := s.firstAdministrator(func(a *Administrator) bool { return id != "" && !a.Pending && strings.EqualFold(a.Email, id) })
	isKnown := id == s.OwnClientID() || id == ClientID || colleague != nil
	if !isKnown || secret != s.Secrets.Citrix || !strings.EqualFold(r.PathValue("customer"), s.CustomerID) {
		return "", false
	}
	return s.citrixToken(colleague), true
}

// OwnClientID is the ID of the customer's own service principal, which no other customer accepts. ClientID, by
// contrast, signs in to them all, as users' scripts rely on that. Both have the same secret, so that a provider block
// can hold one half of a credential and take the other from the environment.
func (s *Sandbox) OwnClientID() string {
	return uuid.NewSHA1(uuid.MustParse(ClientID), []byte(s.CustomerID)).String()
}

// citrixCredentials returns the JSON of CITRIX_CREDENTIALS. A lone customer that the user did not name has an empty
// entry, because a credential there would override any change to CITRIX_CLIENT_ID and its like.
func (s *Sandbox) citrixCredentials() string {
	entries := map[string]map[string]string{}
	for _, customer := range s.customers {
		entries[customer.CustomerID] = map[string]string{}
		if s.customersAreNamed {
			entries[customer.CustomerID] = map[string]string{"client_id": customer.OwnClientID(), "client_secret": s.Secrets.Citrix}
		}
	}
	text, _ := json.Marshal(entries) // maps of strings always encode
	return string(text)
}

func (s *Sandbox) citrixSignIn(r request) reply {
	if r.Header.Get("Content-Type") != "application/x-www-form-urlencoded" {
		return oauthError(http.StatusUnsupportedMediaType, "invalid_request", "The Content-Type must be application/x-www-form-urlencoded, with no charset.")
	}
	form, err := url.ParseQuery(string(r.body))
	if err != nil || form.Get("grant_type") != "client_credentials" {
		return oauthError(http.StatusBadRequest, "unsupported_grant_type", "The grant_type must be client_credentials.")
	}
	token, valid := s.signInToCitrix(r, form.Get("client_id"), form.Get("client_secret"))
	if !valid {
		return oauthError(http.StatusBadRequest, "invalid_client", "The client ID or secret is not valid for this customer.")
	}
	return ok(map[string]string{"token_type": "bearer", "access_token": token, "expires_in": strconv.Itoa(tokenSeconds)})
}

func (s *Sandbox) govSignIn(r request) reply {
	var client struct {
		ID     string `json:"clientId"`
		Secret string `json:"clientSecret"`
	}
	if err := r.decode(&client); err != nil {
		return citrixError(http.StatusBadRequest, err.Error())
	}
	token, valid := s.signInToCitrix(r, client.ID, client.Secret)
	if !valid {
		return citrixError(http.StatusUnauthorized, "The client ID or secret is not valid for this customer.")
	}
	return ok(struct {
		Token     string `json:"token"`
		ExpiresIn int    `json:"expiresIn"`
	}{token, tokenSeconds})
}

// ServicePrincipalID is the ID that Citrix's tokens name under CallerIsServicePrincipal.
const ServicePrincipalID = "5a4db0c5-0000-4000-8000-000000000003"

const (
	servicePrincipalName = "Terraform"
	ownerName            = "Sandbox owner"
	// citrixUcOidPrefix and a user ID make the ucOid by which the log names a person.
	citrixUcOidPrefix = "OID:/citrix/"
)

// caller returns the ID and the name of whoever the Citrix credentials belong to.
func (s *Sandbox) caller() (id, name string) {
	if s.colleague != nil {
		return s.colleague.UserID, s.colleague.DisplayName
	}
	if s.behaviour.CallerIsServicePrincipal {
		return ServicePrincipalID, servicePrincipalName
	}
	return s.ownerID, ownerName
}

// colleagueEmail is empty unless a colleague makes the request.
func (s *Sandbox) colleagueEmail() string {
	if s.colleague == nil {
		return ""
	}
	return s.colleague.Email
}

func (s *Sandbox) isCaller(a *Administrator) bool {
	id, _ := s.caller()
	return a.UserID == id
}

// listServicePrincipal gives the service principal a row while it is the caller, and only then.
func (s *Sandbox) listServicePrincipal() {
	isPrincipal := func(a *Administrator) bool { return a.UserID == ServicePrincipalID }
	switch {
	case !s.behaviour.CallerIsServicePrincipal:
		s.administrators = slices.DeleteFunc(s.administrators, isPrincipal)
	case s.firstAdministrator(isPrincipal) == nil:
		s.add(Administrator{UserID: ServicePrincipalID, Type: "ServicePrincipal", ProviderType: citrixSts, AccessType: full, DisplayName: servicePrincipalName})
	}
}
