package citrix

import (
	"encoding/json"
	"errors"
	"slices"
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

// ServicePrincipal is a kind of administrator, and Reinvite an access type, that Citrix lists and that cannot be managed.
const (
	ServicePrincipal = "ServicePrincipal"
	Reinvite         = "Reinvite"
)

// AdministratorTypes lists the kinds of administrator that can be managed.
func AdministratorTypes() []string { return []string{User, Group} }

// AccessTypes lists the access types that can be granted.
func AccessTypes() []string { return []string{Full, Custom} }

// AllProviderTypes lists the identity providers of either kind of administrator.
func AllProviderTypes() []string { return []string{CitrixSts, AzureAd, Google, Ad} }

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

// Administrator is an entry of the list of administrators: a user, a group, an invitation, or a kind that the spec
// lacks. Type, ProviderType and AccessType may hold values that this package has no constant for.
type Administrator struct {
	UcOid        rest.Text `json:"ucOid"`
	UserID       rest.Text `json:"userId"`
	Type         rest.Text `json:"type"`
	AccessType   rest.Text `json:"accessType"`
	ProviderType rest.Text `json:"providerType"`
	// ProviderID is the directory's ID. ExternalOid ends in the account's ID there, after the last slash.
	ProviderID        string `json:"providerId"`
	ExternalOid       string `json:"externalOid"`
	Email             string `json:"email"`
	FirstName         string `json:"firstName"`
	LastName          string `json:"lastName"`
	DisplayName       string `json:"displayName"`
	Pending           *bool  `json:"pending"`
	InvitationExpired bool   `json:"invitationExpired"`
	// LegacyProviders are the other identity providers of a merged user.
	LegacyProviders []string     `json:"legacyProviders"`
	CreatedDate     ReportedTime `json:"createdDate"`
	UpdatedDate     ReportedTime `json:"updatedDate"`
}

// ReportedTime is a time, in UTC, on which nothing depends. An unusable value becomes the zero time, as an error would
// fail every read of the list.
type ReportedTime time.Time

// UnmarshalJSON implements json.Unmarshaler.
func (t *ReportedTime) UnmarshalJSON(raw []byte) error {
	var read rest.Time
	// .NET writes a time that was never set as year 1, in any zone. RFC 3339 cannot express a year after 9999.
	if read.UnmarshalJSON(raw) == nil && read.UTC().Year() > 1 && read.UTC().Year() <= 9999 {
		*t = ReportedTime(read.UTC())
	}
	return nil
}

// UnmarshalJSON reads an entry, and spells its enums as the constants do. It ignores errors in an entry of a kind that
// cannot be added, so that such an entry never breaks the list.
func (a *Administrator) UnmarshalJSON(raw []byte) error {
	type fields Administrator
	err := json.Unmarshal(raw, (*fields)(a))
	a.Type, a.AccessType = canonical(a.Type, AdministratorTypes()), canonical(a.AccessType, AccessTypes())
	a.ProviderType = canonical(a.ProviderType, AllProviderTypes())
	for i, legacy := range a.LegacyProviders {
		a.LegacyProviders[i] = canonical(legacy, AllProviderTypes())
	}

	providerTypes := ProviderTypes(string(a.Type))
	isOtherType := a.Type != "" && providerTypes == nil
	isOtherProvider := a.Type != "" && a.ProviderType != "" && !slices.Contains(providerTypes, string(a.ProviderType))
	switch {
	case isOtherType || isOtherProvider:
		return nil
	case err == nil && a.UcOid == "" && a.UserID == "" && a.Email == "" && a.ExternalOid == "":
		return errors.New("it has an administrator with no ID")
	default:
		return err
	}
}
