// Package admin says who a Citrix Cloud administrator is, and what may be done to them. The provider and the commands
// both go through it. It uses no Terraform type.
//
// A Person is who someone is. A Row is an entry of Citrix's list, and one person can have several, such as an
// invitation that is still listed after they accepted it. A Customer reads and changes the rows of one customer.
package admin

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// The values of Person.Status.
const (
	Pending = "pending"
	Expired = "expired"
	Active  = "active"
)

// Person is what is known of who a user or group is. Any part may be empty. Its JSON is stored in users' state files.
type Person struct {
	// UcOid is Citrix's ID of their row. It may change when an invitation is accepted.
	UcOid        string `json:"uc_oid,omitempty"`
	UserID       string `json:"user_id,omitempty"`
	Type         string `json:"type,omitempty"`
	ProviderType string `json:"provider_type,omitempty"`
	// MergedProviderTypes are the other identity providers of a merged user.
	MergedProviderTypes []string `json:"merged_provider_types,omitempty"`
	// Email is the address that their row last had, or the one to invite. An address can pass to someone else.
	Email              string `json:"email,omitempty"`
	ExternalProviderID string `json:"external_provider_id,omitempty"`
	ExternalUserID     string `json:"external_user_id,omitempty"`
	DisplayName        string `json:"display_name,omitempty"`
	// CreatedAt is when Citrix made their row. It is zero if Citrix gives no usable time.
	CreatedAt time.Time `json:"created_at,omitzero"`
	// Status is empty for someone who has no row yet.
	Status string `json:"status,omitempty"`
}

// String names the person in a message.
func (p Person) String() string { return cmp.Or(p.Email, p.UcOid, p.ExternalUserID, p.UserID) }

// Label returns a name to show in a list, which marks groups and invitations.
func (p Person) Label() string {
	switch name := cmp.Or(p.DisplayName, p.String()); {
	case p.Type == citrix.Group:
		return name + " (group)"
	case !p.IsActive():
		return cmp.Or(p.Email, name) + " (invitation)"
	default:
		return cmp.Or(p.Email, name)
	}
}

// ID returns the ucOid, or else the best that the person has. It is the ID to import them by.
func (p Person) ID() string { return cmp.Or(p.UcOid, p.UserID, p.String()) }

// AdminID is the ID by which Citrix addresses the administrator. A user has none before accepting the invitation.
func (p Person) AdminID() string {
	if p.Type == citrix.Group {
		return p.UcOid
	}
	return p.UserID
}

// HasID reports whether a user ID or ucOid is the person's.
func (p Person) HasID(id string) bool {
	return id != "" && (strings.EqualFold(p.UserID, id) || strings.EqualFold(p.UcOid, id))
}

// IsActive reports whether the person has access, and is not merely invited.
func (p Person) IsActive() bool { return p.Status == Active }

// IsManageable reports whether the person is of a kind that can be added.
func (p Person) IsManageable() bool {
	return slices.Contains(citrix.ProviderTypes(p.Type), p.ProviderType)
}

// ProviderTypes returns the person's identity provider, and those merged into it.
func (p Person) ProviderTypes() []string {
	return append([]string{p.ProviderType}, p.MergedProviderTypes...)
}

// Identifiers returns the IDs and the e-mail address by which a user may refer to the person, in their normal form.
func (p Person) Identifiers() (identifiers []string) {
	for _, identifier := range []string{p.UcOid, p.UserID, p.ExternalUserID, p.Email} {
		if identifier != "" {
			identifiers = append(identifiers, NormalIdentifier(identifier))
		}
	}
	return identifiers
}

// UniqueKeys returns keys that no two administrators can share, and that are known before Citrix assigns IDs: the
// account in a directory, and the e-mail address of a Citrix or Azure AD user.
func (p Person) UniqueKeys() (keys []string) {
	if p.mergesByEmail() && p.Email != "" {
		keys = append(keys, strings.ToLower(p.Email))
	}
	if p.ExternalUserID != "" {
		keys = append(keys, strings.ToLower(p.ProviderType)+"/"+NormalIdentifier(p.ExternalProviderID)+"/"+NormalIdentifier(p.ExternalUserID))
	}
	return keys
}

// mergesByEmail reports whether this is a Citrix or Azure AD user. Citrix merges users of those two identity
// providers into one row if they have the same e-mail address.
func (p Person) mergesByEmail() bool {
	return p.Type == citrix.User && (p.ProviderType == citrix.CitrixSts || p.ProviderType == citrix.AzureAd)
}

// byIDsAlone returns a person who matches no row but the one with their ucOid or user ID.
func (p Person) byIDsAlone() Person { return Person{UcOid: p.UcOid, UserID: p.UserID, Status: Active} }
