package sandbox

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
)

const (
	user, group                    = "AdministratorUser", "AdministratorGroup"
	citrixSts, azureAd, google, ad = "CitrixSts", "AzureAd", "Google", "Ad"
	full, custom                   = "Full", "Custom"
)

// Grants holds the names of the granted scopes, by the name of the granted policy.
type Grants map[string][]string

// Administrator is someone, or some group, with access or an invitation.
type Administrator struct {
	UcOid, UserID                      string
	Type, ProviderType, AccessType     string
	Email                              string
	FirstName, LastName, DisplayName   string
	ExternalProviderID, ExternalUserID string
	LegacyProviders                    []string
	Pending, Expired                   bool
	// Created and Updated are null in a reply if they are zero. A new row is created now, unless it says otherwise.
	Created, Updated time.Time
	// Person lets a test record whose row this is. It stays the same when the address or the IDs change, and is in no
	// reply.
	Person string

	Grants Grants
	// Locked names the policies that a PUT cannot change. AllScopes names the policies that have allScopesSelected.
	Locked, AllScopes []string
	// PolicyOrder names the policies that the administrator's access lists first, in that order.
	PolicyOrder []string

	// copied marks a row of a Copy. Its status is known, so replies state it, whatever the identity provider.
	copied bool
	// listsToSkip is how many more list replies omit the row.
	listsToSkip int
	// staleAccess is the access from before the last write. The next staleReads reads still return it.
	staleAccess accessModel
	staleReads  int
}

func (a *Administrator) clone() Administrator {
	copied := *a
	copied.Grants = maps.Clone(a.Grants)
	return copied
}

// AddAdministrator adds a row as the console would. Empty fields default to an active Citrix user with Full access.
func (s *Sandbox) AddAdministrator(a Administrator) Administrator {
	defer s.lock()()
	a.Type, a.ProviderType, a.AccessType = cmp.Or(a.Type, user), cmp.Or(a.ProviderType, citrixSts), cmp.Or(a.AccessType, full)
	return s.add(a).clone()
}

func (s *Sandbox) add(a Administrator) *Administrator {
	a.UcOid = cmp.Or(a.UcOid, newUcOid(a.ProviderType))
	if a.Created.IsZero() {
		a.Created = s.Clock.Now()
	}
	if a.Type == user && !a.Pending {
		a.UserID = cmp.Or(a.UserID, rand.Text())
	}
	if a.Grants = maps.Clone(a.Grants); a.Grants == nil {
		a.Grants = Grants{}
	}
	s.administrators = append(s.administrators, &a)
	return &a
}

func newUcOid(providerType string) string {
	return "OID:/" + strings.TrimSuffix(strings.ToLower(providerType), "sts") + "/" + strings.ToLower(rand.Text())
}

// Administrators returns every row.
func (s *Sandbox) Administrators() []Administrator {
	defer s.lock()()
	return s.cloneAdministrators()
}

func (s *Sandbox) cloneAdministrators() []Administrator {
	all := make([]Administrator, len(s.administrators))
	for i, a := range s.administrators {
		all[i] = a.clone()
	}
	return all
}

// AdministratorWrite is a request that has added, changed or removed a row.
type AdministratorWrite struct {
	Operation Operation
	// Row is the row as the request found it, or as it added it. After is every row just afterwards.
	Row   Administrator
	After []Administrator
}

// WatchAdministrators calls watch for each write from now on, or with nil, stops. watch must not use the sandbox.
func (s *Sandbox) WatchAdministrators(watch func(AdministratorWrite)) {
	defer s.lock()()
	s.watcher = watch
}

func (s *Sandbox) reportWrite(operation Operation, row Administrator) {
	if s.watcher != nil {
		s.watcher(AdministratorWrite{operation, row, s.cloneAdministrators()})
	}
}

// Administrator returns the row with this e-mail, external ID or ucOid.
func (s *Sandbox) Administrator(who string) (row Administrator, found bool) {
	found = s.EditAdministrator(who, func(a *Administrator) { row = a.clone() })
	return row, found
}

// EditAdministrator changes the row with this e-mail, external ID or ucOid, if there is one.
func (s *Sandbox) EditAdministrator(who string, edit func(*Administrator)) bool {
	defer s.lock()()
	a := s.firstAdministrator(func(a *Administrator) bool { return a.hasName(who) })
	if a != nil {
		edit(a)
	}
	return a != nil
}

// RemoveAdministrator removes the row with this e-mail, external ID or ucOid.
func (s *Sandbox) RemoveAdministrator(who string) {
	defer s.lock()()
	s.administrators = slices.DeleteFunc(s.administrators, func(a *Administrator) bool { return a.hasName(who) })
}

func (a *Administrator) hasName(who string) bool {
	return who != "" && (strings.EqualFold(a.Email, who) || strings.EqualFold(a.ExternalUserID, who) || a.UcOid == who)
}

func (s *Sandbox) firstAdministrator(matches func(*Administrator) bool) *Administrator {
	if i := slices.IndexFunc(s.administrators, matches); i >= 0 {
		return s.administrators[i]
	}
	return nil
}

// Accept accepts the open invitation to an e-mail address, if there is one.
func (s *Sandbox) Accept(email string) bool {
	return s.editInvitation(email, func(a *Administrator) {
		a.Pending, a.UserID, a.Updated = false, rand.Text(), s.Clock.Now()
		a.DisplayName = cmp.Or(a.DisplayName, a.Email)
		if s.behaviour.AcceptanceChangesUcOid {
			a.UcOid = newUcOid(a.ProviderType)
		}
		s.logAcceptance(a)
	})
}

// Expire lets the open invitation to an e-mail address expire, if there is one.
func (s *Sandbox) Expire(email string) bool {
	return s.editInvitation(email, func(a *Administrator) { a.Expired = true })
}

func (s *Sandbox) editInvitation(email string, edit func(*Administrator)) (open bool) {
	s.EditAdministrator(email, func(a *Administrator) {
		if open = a.Pending && !a.Expired; open {
			edit(a)
		}
	})
	return open
}

func serveInvitation(act func(s *Sandbox, email string) bool) customerHandler {
	return func(s *Sandbox, w http.ResponseWriter, r *http.Request) {
		// People type an address into the URL without escaping its plus sign, which is then decoded as a space.
		email := strings.ReplaceAll(r.URL.Query().Get("email"), " ", "+")
		if !act(s, email) {
			http.Error(w, fmt.Sprintf("There is no open invitation to %q in the customer %q. Name one with ?email=ADDRESS&customer=ID.",
				email, s.CustomerID), http.StatusNotFound)
			return
		}
		w.WriteHeader(http.StatusNoContent)
	}
}
