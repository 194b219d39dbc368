package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/mail"
	"slices"
	"strconv"
	"strings"
	"time"
)

type administratorResult struct {
	CustomerID        string   `json:"customerId"`
	UcOid             string   `json:"ucOid"`
	UserID            *string  `json:"userId"`
	Type              string   `json:"type"`
	AccessType        string   `json:"accessType"`
	FirstName         *string  `json:"firstName"`
	LastName          *string  `json:"lastName"`
	DisplayName       *string  `json:"displayName"`
	Email             *string  `json:"email"`
	ProviderType      string   `json:"providerType"`
	ProviderID        *string  `json:"providerId"`
	ExternalOid       *string  `json:"externalOid,omitempty"`
	Pending           *bool    `json:"pending,omitempty"`
	InvitationExpired *bool    `json:"invitationExpired"`
	LegacyProviders   []string `json:"legacyProviders"`
	CreatedDate       *string  `json:"createdDate"`
	UpdatedDate       *string  `json:"updatedDate"`
}

func dateOrNull(t time.Time) *string {
	if t.IsZero() {
		return nil
	}
	return new(t.UTC().Format("2006-01-02T15:04:05.0000000Z"))
}

func (s *Sandbox) result(a *Administrator) administratorResult {
	result := administratorResult{
		CustomerID: s.CustomerID, UcOid: a.UcOid, UserID: orNull(a.UserID), Type: a.Type, AccessType: a.AccessType,
		FirstName: orNull(a.FirstName), LastName: orNull(a.LastName), DisplayName: orNull(a.DisplayName), Email: orNull(a.Email),
		ProviderType: a.ProviderType, ProviderID: orNull(a.ExternalProviderID), LegacyProviders: slices.Clone(a.LegacyProviders),
		CreatedDate: dateOrNull(a.Created), UpdatedDate: dateOrNull(a.Updated),
	}
	if a.ProviderType == google && s.behaviour.GoogleUsersLackIDs {
		result.UserID = nil
	}
	if a.ExternalUserID != "" {
		result.ExternalOid = new("OID:/" + strings.ToLower(a.ProviderType) + "/" + a.ExternalProviderID + "/" + a.ExternalUserID)
	}
	if a.ProviderType == citrixSts || s.behaviour.DirectoryUsersFlagged || a.copied {
		result.Pending = new(a.Pending)
	}
	if a.Pending {
		result.InvitationExpired = new(a.Expired)
	}
	return result
}

func unfamiliarRows() []*Administrator {
	return []*Administrator{
		{UcOid: "OID:/sp/1", UserID: "sp-1", Type: "ServicePrincipal", ProviderType: citrixSts, AccessType: custom, DisplayName: "Backups"},
		{UcOid: "OID:/okta/1", UserID: "okta-1", Type: user, ProviderType: "Okta", AccessType: "Reinvite", Email: "okta@example.com"},
		{UcOid: "OID:/agent/1", Type: "AdministratorAgent", ProviderType: "Agents", AccessType: "Scheduled"},
	}
}

func (s *Sandbox) listAdministrators(r request) reply {
	if id := r.query("id"); id != "" {
		a := s.firstAdministrator(func(a *Administrator) bool { return a.UserID == id })
		if a == nil && s.behaviour.UnknownUserStatus == http.StatusOK {
			return ok(page[administratorResult]{Items: []administratorResult{}})
		}
		if a == nil {
			return citrixError(cmp.Or(s.behaviour.UnknownUserStatus, http.StatusNotFound), "There is no such user.")
		}
		return ok(page[administratorResult]{Items: []administratorResult{s.result(a)}})
	}

	at, err := parseCursor(r.query("requestContinuation"))
	limit, limitErr := strconv.Atoi(cmp.Or(r.query("maxItemCount"), "100"))
	if err != nil || limitErr != nil || limit < 1 {
		return citrixError(http.StatusBadRequest, "The requestContinuation or maxItemCount is not valid.")
	}

	rows := slices.Clone(s.administrators)
	if s.behaviour.UnfamiliarRows {
		rows = append(unfamiliarRows(), rows...)
	}
	kind, providerType := r.query("type"), r.query("providerType")
	rows = slices.DeleteFunc(rows, func(a *Administrator) bool {
		return a.listsToSkip > 0 || kind != "" && kind != a.Type || providerType != "" && providerType != a.ProviderType
	})

	from, to, next := s.behaviour.pageBounds(at, len(rows), min(limit, 100))
	listed := page[administratorResult]{Items: []administratorResult{}, ContinuationToken: next}
	for _, a := range rows[from:to] {
		listed.Items = append(listed.Items, s.result(a))
	}
	if next == nil {
		for _, a := range s.administrators {
			a.listsToSkip--
		}
	}
	return ok(listed)
}

type createInput struct {
	accessModel
	Type               string `json:"type"`
	ProviderType       string `json:"providerType"`
	Email              string `json:"email"`
	FirstName          string `json:"firstName"`
	LastName           string `json:"lastName"`
	DisplayName        string `json:"displayName"`
	ExternalProviderID string `json:"externalProviderId"`
	ExternalUserID     string `json:"externalUserId"`
}

func (in createInput) validate() error {
	providers := map[string][]string{user: {citrixSts, azureAd, google}, group: {azureAd, google, ad}}
	_, emailErr := mail.ParseAddress(in.Email)
	external := in.ProviderType != citrixSts
	switch {
	case !slices.Contains(providers[in.Type], in.ProviderType):
		return fmt.Errorf("the type %q cannot have the providerType %q", in.Type, in.ProviderType)
	case in.Type == user && emailErr != nil, in.Type == group && in.Email != "":
		return errors.New("a user needs a valid email, and a group takes none")
	case external != (in.ExternalProviderID != ""), external != (in.ExternalUserID != ""):
		return errors.New("externalProviderId and externalUserId go with every providerType but CitrixSts")
	case strings.ContainsAny(in.FirstName+in.LastName+in.DisplayName, `<>:/\`):
		return errors.New(`a name cannot hold < > : / or \`)
	default:
		return nil
	}
}

func (in createInput) duplicates(a *Administrator) bool {
	merges := func(providerType string) bool { return providerType == citrixSts || providerType == azureAd }
	sameEmail := in.Type == user && a.Type == user && strings.EqualFold(a.Email, in.Email)
	sameAccount := in.ExternalUserID != "" && strings.EqualFold(a.ExternalUserID, in.ExternalUserID) && strings.EqualFold(a.ExternalProviderID, in.ExternalProviderID)
	return sameEmail && merges(a.ProviderType) && merges(in.ProviderType) || a.ProviderType == in.ProviderType && sameAccount
}

func (s *Sandbox) createAdministrator(r request) reply {
	var in createInput
	if err := r.decode(&in); err != nil {
		return citrixError(http.StatusBadRequest, err.Error())
	}
	a := Administrator{
		Type: in.Type, ProviderType: in.ProviderType, Email: strings.ToLower(in.Email),
		FirstName: in.FirstName, LastName: in.LastName,
		DisplayName:        cmp.Or(in.DisplayName, strings.TrimSpace(in.FirstName+" "+in.LastName)),
		ExternalProviderID: strings.ToLower(in.ExternalProviderID), ExternalUserID: strings.ToLower(in.ExternalUserID),
		Pending:     in.Type == user && (in.ProviderType == citrixSts || !s.behaviour.DirectoryUsersStartActive),
		listsToSkip: s.behaviour.ListLag,
	}
	if err := cmp.Or(in.validate(), s.grantAccess(&a, in.accessModel)); err != nil {
		return citrixError(http.StatusBadRequest, err.Error())
	}
	if s.firstAdministrator(in.duplicates) != nil {
		return citrixError(http.StatusConflict, "This administrator exists already.")
	}

	added := s.add(a)
	s.logAdministrator("Create", added, "")
	s.reportWrite(CreateAdministrator, added.clone())
	result := s.result(added)
	result.ExternalOid = nil
	return ok(result)
}

// administratorByID returns the active administrator who has the ID in a request.
func (s *Sandbox) administratorByID(id string) *Administrator {
	return s.firstAdministrator(func(a *Administrator) bool {
		if a.Type == group || a.ProviderType == google && (s.behaviour.GoogleUsersByUcOid || s.behaviour.GoogleUsersLackIDs || a.copied && a.UserID == "") {
			return a.UcOid == id && !a.Pending
		}
		return a.UserID == id && !a.Pending
	})
}

func noSuchAdministrator() reply {
	return citrixError(http.StatusNotFound, "There is no active administrator with this ID.")
}

func (s *Sandbox) deleteAdministrator(r request) reply {
	a := s.administratorByID(r.PathValue("id"))
	if a == nil {
		return noSuchAdministrator()
	}
	s.remove(DeleteAdministrator, a)
	return ok(nil)
}

func (s *Sandbox) deleteInvitation(r request) reply {
	email := r.query("email")
	if _, err := mail.ParseAddress(email); err != nil {
		return citrixError(http.StatusBadRequest, "The email is not valid.")
	}
	a := s.firstAdministrator(func(a *Administrator) bool { return a.Pending && strings.EqualFold(a.Email, email) })
	if a != nil {
		s.remove(DeleteInvitation, a)
	}
	return ok(a != nil)
}

func (s *Sandbox) remove(operation Operation, a *Administrator) {
	s.administrators = slices.DeleteFunc(s.administrators, func(other *Administrator) bool { return other == a })
	s.logAdministrator("Delete", a, a.AccessType)
	s.reportWrite(operation, a.clone())
}
