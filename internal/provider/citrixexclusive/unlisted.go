package citrixexclusive

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

// storedPerson is what private state keeps of someone, to find them again.
type storedPerson struct {
	UcOid  string `json:"uc_oid"`
	UserID string `json:"user_id,omitempty"`
	Email  string `json:"email,omitempty"`
	// Invitation is nil for someone active.
	Invitation *invitation `json:"invitation,omitempty"`
}

type invitation struct {
	ProviderType       string `json:"provider_type"`
	ExternalProviderID string `json:"external_provider_id,omitempty"`
	ExternalUserID     string `json:"external_user_id,omitempty"`
}

func storedPersonOf(row citrix.Administrator) storedPerson {
	stored := storedPerson{UcOid: idOf(row), UserID: row.UserID, Email: row.Email}
	if !isActive(row) {
		stored.Invitation = &invitation{row.ProviderType, row.ExternalProviderID, row.ExternalUserID}
	}
	return stored
}

// idOf is a row's key in others.
func idOf(row citrix.Administrator) string { return cmp.Or(row.UcOid, row.UserID, row.Email) }

// person identifies someone active by their IDs alone, so that a newcomer at their address is not removed in their
// place.
func (s storedPerson) person() citrix.Person {
	who := citrix.Person{Identity: citrix.Identity{UcOid: s.UcOid, UserID: s.UserID}}
	if i := s.Invitation; i != nil {
		who.Invited, who.Type, who.Email = true, citrix.User, s.Email
		who.ProviderType, who.ExternalProviderID, who.ExternalUserID = i.ProviderType, i.ExternalProviderID, i.ExternalUserID
	}
	return who
}

// unlistedAdmin is someone who is not allowed, as the last refresh saw them.
type unlistedAdmin struct {
	storedPerson
	Name           string `json:"name"`
	ExternalUserID string `json:"external_user_id,omitempty"`
	// Managed says that a resource of the plan manages them, so they are never removed.
	Managed bool `json:"managed,omitempty"`
	// DeclaredEmail is that resource's email argument. It allows them even if their address has changed.
	DeclaredEmail string `json:"declared_email,omitempty"`
}

// unlistedKey stores everyone who was not allowed at the last refresh. The plan and the apply both choose whom to
// remove from this list alone, so the apply removes nobody whom the plan did not name.
const unlistedKey tenant.Key[[]unlistedAdmin] = "strangers"

func unlistedAdminOf(row citrix.Administrator) unlistedAdmin {
	return unlistedAdmin{storedPerson: storedPersonOf(row), Name: row.Label(), ExternalUserID: row.ExternalUserID}
}

// names returns the entries of allowed that would allow them.
func (u unlistedAdmin) names() []string {
	names := citrix.Identity{UcOid: u.UcOid, UserID: u.UserID, Email: u.Email, ExternalUserID: u.ExternalUserID}.Names()
	if u.DeclaredEmail != "" {
		names = append(names, strings.ToLower(u.DeclaredEmail))
	}
	return names
}

func peopleOf(admins []unlistedAdmin) []storedPerson {
	people := make([]storedPerson, len(admins))
	for i, admin := range admins {
		people[i] = admin.storedPerson
	}
	return people
}

func unmanaged(admins []unlistedAdmin) []unlistedAdmin {
	return slices.DeleteFunc(slices.Clone(admins), func(admin unlistedAdmin) bool { return admin.Managed })
}

// managedIDs returns the ucOids of the administrators that another resource manages, for use as entries of an allow
// list.
func managedIDs(admins []unlistedAdmin) (ids []string) {
	for _, admin := range admins {
		if admin.Managed {
			ids = append(ids, strings.ToLower(admin.UcOid))
		}
	}
	return ids
}

func includes(admins []unlistedAdmin, id string) bool {
	return slices.ContainsFunc(admins, func(admin unlistedAdmin) bool { return admin.UcOid == id })
}

func othersOf(admins []unlistedAdmin) types.Map {
	others := map[string]attr.Value{}
	for _, admin := range unmanaged(admins) {
		others[admin.UcOid] = types.StringValue(admin.Name)
	}
	return types.MapValueMust(types.StringType, others)
}
