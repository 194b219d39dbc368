package citrixadmin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/tenant"
	"terraform-provider-subscriptions/internal/textfile"
)

// lastSeen is how Citrix last listed the administrator. It is kept in private state, because a refresh never overwrites
// the identity arguments, which may therefore be out of date.
type lastSeen struct {
	ProviderTypes      []string `json:"provider_types,omitempty"`
	Email              string   `json:"email,omitempty"`
	ExternalProviderID string   `json:"external_provider_id,omitempty"`
	ExternalUserID     string   `json:"external_user_id,omitempty"`
	// Added is when the provider added the administrator. It is zero once a list has shown them.
	Added time.Time `json:"added,omitzero"`
	// AcceptedAs is set if the state is of an invitation that is still listed after the person accepted it. It is the
	// ucOid of their active row. Invitations has the ucOids of any other invitations to the same person. Removing the
	// administrator removes all these rows.
	AcceptedAs  string   `json:"accepted_as,omitempty"`
	Invitations []string `json:"invitations,omitempty"`
	// Moved says that the state was moved from Citrix's provider and has not been refreshed, so its customer is
	// unknown.
	Moved bool `json:"moved,omitempty"`
}

const lastSeenKey tenant.Key[lastSeen] = "seen"

func lastSeenOf(row citrix.Administrator, added time.Time) lastSeen {
	return lastSeen{ProviderTypes: row.ProviderTypes(), Email: row.Email, ExternalProviderID: row.ExternalProviderID, ExternalUserID: row.ExternalUserID, Added: added}
}

// withOtherRows records the person's other rows. If one is active, its address and IDs identify the person from now on.
func (s lastSeen) withOtherRows(rows []citrix.Administrator) lastSeen {
	for _, row := range rows {
		if row.Status == citrix.Active {
			accepted := lastSeenOf(row, s.Added)
			accepted.AcceptedAs, accepted.Invitations = row.UcOid, s.Invitations
			s = accepted
		} else {
			s.Invitations = append(s.Invitations, row.UcOid)
		}
	}
	return s
}

// identity returns the identity arguments and the stored IDs.
func (m model) identity() citrix.Identity {
	return citrix.Identity{
		UcOid: m.ID.ValueString(), UserID: m.UserID.ValueString(),
		Type: m.Type.ValueString(), ProviderType: m.ProviderType.ValueString(), Email: textfile.Trim(m.Email.ValueString()),
		ExternalProviderID: textfile.Trim(m.ExternalProviderID.ValueString()), ExternalUserID: textfile.Trim(m.ExternalUserID.ValueString()),
	}
}

// person returns the person whom the resource manages. Where the arguments differ from what Citrix last listed, it uses
// the listed values.
func (m model) person(last lastSeen) citrix.Person {
	who := citrix.Person{Identity: m.identity(), Invited: !m.isActive() && last.AcceptedAs == ""}
	if who.Invited {
		who.Email = cmp.Or(last.Email, who.Email)
	} else {
		// Never fall back on the email argument: the person may have given up that address, and someone else may have
		// it now.
		who.Email = last.Email
	}
	if len(last.ProviderTypes) > 0 && (last.ExternalUserID != "" || !slices.Contains(last.ProviderTypes, who.ProviderType)) {
		who.ProviderType, who.ExternalProviderID, who.ExternalUserID = last.ProviderTypes[0], last.ExternalProviderID, last.ExternalUserID
	}
	return who
}

// findRow returns the managed person's row, or citrix.ErrNoAdministrator. It adds a warning where the answer may be
// wrong.
func (m model) findRow(ctx context.Context, client *citrix.Administrators, last lastSeen, diags *diag.Diagnostics) (citrix.Administrator, error) {
	who, name := m.person(last), m.identity().String()
	match, err := client.Find(ctx, who, last.Added)
	// If an accepted invitation is no longer listed, look for the active row that the last refresh saw beside it.
	if last.AcceptedAs != "" && match.Evidence != citrix.SameID && (err == nil || errors.Is(err, citrix.ErrNoAdministrator)) {
		who.UcOid = last.AcceptedAs
		match, err = client.Find(ctx, who, last.Added)
	}
	switch {
	case errors.Is(err, citrix.ErrNoAdministrator) && who.Invited && !last.Moved:
		diags.AddWarning("The invitation of "+name+" has gone", fmt.Sprintf(
			"Nobody has the address %s. The invitation was withdrawn, or it was accepted under another address. "+
				"In that case they have access that no resource manages: look for a new administrator in the console.", who.Email))
	case match.Evidence == citrix.SameAddress:
		diags.AddWarning(name+" has new IDs", fmt.Sprintf(
			"Citrix no longer lists %s. It lists %s at the same address, %s, so this resource now manages that administrator.\n\n"+
				"If that is someone else, remove them in the console before you apply.", m.importID(), match.UcOid, match.Email))
	}
	return match.Administrator, err
}

// findWithAccess is like findRow, and also reads the access of an active administrator with Custom access.
func (m model) findWithAccess(ctx context.Context, client *citrix.Administrators, last lastSeen, diags *diag.Diagnostics) (citrix.RowWithAccess, error) {
	// The row can disappear before its access is read. The list has then been read again, and may show the person with
	// new IDs, so look once more.
	for range 2 {
		row, err := m.findRow(ctx, client, last, diags)
		if err != nil || row.Status != citrix.Active || row.AccessType != citrix.Custom {
			return citrix.RowWithAccess{Administrator: row}, err
		}
		if access, err := client.AccessIfListed(ctx, row); !errors.Is(err, citrix.ErrNoAdministrator) {
			return citrix.RowWithAccess{Administrator: row, Access: &access}, err
		}
	}
	return citrix.RowWithAccess{}, citrix.ErrNoAdministrator
}
