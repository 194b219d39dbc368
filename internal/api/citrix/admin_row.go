package citrix

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

// The kinds of administrator that can be managed.
const (
	User  = "AdministratorUser"
	Group = "AdministratorGroup"
)

// The identity providers whose administrators can be managed.
const (
	CitrixSts = "CitrixSts"
	AzureAd   = "AzureAd"
	Google    = "Google"
	Ad        = "Ad"
)

// The access types that can be granted.
const (
	Full   = "Full"
	Custom = "Custom"
)

// The values of Administrator.Status.
const (
	Pending = "pending"
	Expired = "expired"
	Active  = "active"
)

// ProviderTypes lists the identity providers of a kind of administrator.
func ProviderTypes(kind string) []string {
	switch kind {
	case User:
		return []string{CitrixSts, AzureAd, Google}
	case Group:
		return []string{AzureAd, Google, Ad}
	default:
		return nil
	}
}

// Identity is what is known of who an administrator is. Any part may be empty.
type Identity struct {
	// UcOid is Citrix's ID of a row in the list of administrators. It may change when an invitation is accepted.
	UcOid, UserID                      string
	Type, ProviderType                 string
	Email                              string
	ExternalProviderID, ExternalUserID string
}

// String names the administrator in a message.
func (i Identity) String() string { return cmp.Or(i.Email, i.UcOid, i.ExternalUserID, i.UserID) }

// HasID reports whether a user ID or ucOid is the administrator's.
func (i Identity) HasID(id string) bool {
	return id != "" && (strings.EqualFold(i.UserID, id) || strings.EqualFold(i.UcOid, id))
}

// Manageable reports whether the administrator is of a kind that can be added.
func (i Identity) Manageable() bool { return slices.Contains(ProviderTypes(i.Type), i.ProviderType) }

// AdminID is the ID by which Citrix addresses the administrator. A user has
// none before accepting the invitation.
func (i Identity) AdminID() string {
	if i.Type == Group {
		return i.UcOid
	}
	return i.UserID
}

// Names returns the IDs and the e-mail address by which a user may refer to the administrator, in lower case.
func (i Identity) Names() []string {
	names := slices.DeleteFunc([]string{i.UcOid, i.UserID, i.ExternalUserID, i.Email}, func(name string) bool { return name == "" })
	for n, name := range names {
		names[n] = strings.ToLower(name)
	}
	return names
}

// UniqueKeys returns keys that no two administrators can share, and that are known before Citrix assigns IDs: the
// account in a directory, and the e-mail address of a Citrix or Azure AD user.
func (i Identity) UniqueKeys() []string {
	var keys []string
	if i.mergesByEmail() && i.Email != "" {
		keys = append(keys, strings.ToLower(i.Email))
	}
	if i.ExternalUserID != "" {
		keys = append(keys, strings.ToLower(i.ProviderType+"/"+i.ExternalProviderID+"/"+i.ExternalUserID))
	}
	return keys
}

// mergesByEmail reports whether this is a Citrix or Azure AD user. Citrix merges users of those two identity
// providers into one row if they have the same e-mail address.
func (i Identity) mergesByEmail() bool {
	return i.Type == User && (i.ProviderType == CitrixSts || i.ProviderType == AzureAd)
}

// Administrator is a row of the administrator list. Type, ProviderType and
// AccessType may hold values that this package has no constant for.
type Administrator struct {
	Identity
	// LegacyProviders are the other identity providers of a merged row.
	LegacyProviders                  []string
	FirstName, LastName, DisplayName string
	AccessType                       string
	Status                           string
	// CreatedAt and UpdatedAt are in UTC. They are zero if Citrix gives no usable time.
	CreatedAt, UpdatedAt time.Time
	// statusUnknown says that Status is Pending only as a guess: the user may be active. See resolveStatus.
	statusUnknown bool
}

// ProviderTypes returns the row's identity provider, and those merged into it.
func (a Administrator) ProviderTypes() []string {
	return append([]string{a.ProviderType}, a.LegacyProviders...)
}

// Label returns a name to show to people, which marks groups and invitations.
func (a Administrator) Label() string {
	switch name := cmp.Or(a.DisplayName, a.String()); {
	case a.Type == Group:
		return name + " (group)"
	case a.Status != Active:
		return cmp.Or(a.Email, name) + " (invitation)"
	default:
		return cmp.Or(a.Email, name)
	}
}

// CompareByName orders rows by e-mail address, or else by ID.
func CompareByName(a, b Administrator) int {
	return strings.Compare(strings.ToLower(a.String()), strings.ToLower(b.String()))
}

type administratorRow struct {
	UcOid             rest.Text `json:"ucOid"`
	UserID            rest.Text `json:"userId"`
	Type              rest.Text `json:"type"`
	AccessType        rest.Text `json:"accessType"`
	ProviderType      rest.Text `json:"providerType"`
	ProviderID        string    `json:"providerId"`
	ExternalOid       string    `json:"externalOid"`
	Email             string    `json:"email"`
	FirstName         string    `json:"firstName"`
	LastName          string    `json:"lastName"`
	DisplayName       string    `json:"displayName"`
	Pending           *bool     `json:"pending"`
	InvitationExpired bool      `json:"invitationExpired"`
	LegacyProviders   []string  `json:"legacyProviders"`
	CreatedDate       rowTime   `json:"createdDate"`
	UpdatedDate       rowTime   `json:"updatedDate"`
}

// rowTime is a time that is only reported. An unusable value becomes the zero time, as an error would fail every
// read of the list.
type rowTime time.Time

// UnmarshalJSON implements json.Unmarshaler.
func (t *rowTime) UnmarshalJSON(raw []byte) error {
	var read rest.Time
	// .NET writes a time that was never set as year 1, in any zone. RFC 3339 cannot express a year after 9999.
	if read.UnmarshalJSON(raw) == nil && read.UTC().Year() > 1 && read.UTC().Year() <= 9999 {
		*t = rowTime(read.UTC())
	}
	return nil
}

// UnmarshalJSON reads a row. It ignores errors in a row of a kind that cannot be managed, so that such a row never
// breaks the list.
func (a *Administrator) UnmarshalJSON(raw []byte) error {
	var row administratorRow
	err := json.Unmarshal(raw, &row)
	*a = row.administrator()
	switch {
	case a.Type != "" && (ProviderTypes(a.Type) == nil || a.ProviderType != "" && !a.Manageable()):
		return nil
	case err == nil && a.String() == "":
		return errors.New("it has an administrator with no ID")
	default:
		return err
	}
}

func (r administratorRow) administrator() Administrator {
	providerType := func(value string) string { return canonical(value, CitrixSts, AzureAd, Google, Ad) }
	a := Administrator{
		Identity: Identity{
			UcOid:              string(r.UcOid),
			UserID:             string(r.UserID),
			Type:               canonical(string(r.Type), User, Group),
			ProviderType:       providerType(string(r.ProviderType)),
			Email:              r.Email,
			ExternalProviderID: r.ProviderID,
			ExternalUserID:     r.ExternalOid[strings.LastIndex(r.ExternalOid, "/")+1:],
		},
		FirstName:   r.FirstName,
		LastName:    r.LastName,
		DisplayName: r.DisplayName,
		AccessType:  canonical(string(r.AccessType), Full, Custom),
		Status:      Active,
		CreatedAt:   time.Time(r.CreatedDate),
		UpdatedAt:   time.Time(r.UpdatedDate),
	}
	for _, legacy := range r.LegacyProviders {
		a.LegacyProviders = append(a.LegacyProviders, providerType(legacy))
	}
	// An invited directory user may lack the pending flag, but never has a user ID. A Google user may have no user
	// ID even when active.
	flagged, noID := r.Pending != nil && *r.Pending, a.Type == User && a.UserID == ""
	switch {
	case (flagged || noID) && r.InvitationExpired:
		a.Status = Expired
	case flagged || noID && a.ProviderType != Google:
		a.Status = Pending
	case noID && r.Pending == nil:
		a.Status, a.statusUnknown = Pending, true
	}
	return a
}
