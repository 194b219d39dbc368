package admin

import (
	"cmp"
	"encoding/json"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// earlierPerson has the fields in which releases up to 0.3.0 stored a person, and that Person lacks.
type earlierPerson struct {
	// ProviderTypes was stored for a managed person: their provider type, and then the merged ones.
	ProviderTypes []string `json:"provider_types"`
	// Name was stored for a stranger. Invitation was stored for a stranger or an invitee who was not active.
	Name       string  `json:"name"`
	Invitation *Person `json:"invitation"`
}

// decodeStored decodes a stored value that embeds person. Only the earlier forms have no status.
func decodeStored[T any](raw []byte, value *T, person *Person) error {
	if err := json.Unmarshal(raw, value); err != nil || person.Status != "" {
		return err
	}
	var earlier earlierPerson
	err := json.Unmarshal(raw, &earlier)
	person.Status, person.DisplayName = Active, earlier.Name
	if types := earlier.ProviderTypes; len(types) > 0 {
		person.ProviderType, person.MergedProviderTypes = types[0], types[1:]
	}
	if invited := earlier.Invitation; invited != nil {
		person.Status, person.Type, person.ProviderType = Pending, citrix.User, invited.ProviderType
		person.ExternalProviderID, person.ExternalUserID = invited.ExternalProviderID, cmp.Or(invited.ExternalUserID, person.ExternalUserID)
	}
	return err
}

// UnmarshalJSON reads what any release has stored.
func (m *Managed) UnmarshalJSON(raw []byte) error {
	type fields Managed
	return decodeStored(raw, (*fields)(m), &m.Person)
}

// UnmarshalJSON reads what any release has stored.
func (s *Stranger) UnmarshalJSON(raw []byte) error {
	type fields Stranger
	return decodeStored(raw, (*fields)(s), &s.Person)
}

// UnmarshalJSON reads what any release has stored.
func (i *Invitee) UnmarshalJSON(raw []byte) error {
	type fields Invitee
	return decodeStored(raw, (*fields)(i), &i.Person)
}
