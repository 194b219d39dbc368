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

// seen is who Citrix last said that the administrator is. The identity
// arguments cannot tell, since a read never overwrites them.
type seen struct {
	ProviderTypes      []string `json:"provider_types,omitempty"`
	Email              string   `json:"email,omitempty"`
	ExternalProviderID string   `json:"external_provider_id,omitempty"`
	ExternalUserID     string   `json:"external_user_id,omitempty"`
	// Added is when the administrator was added, until a list has shown them.
	Added time.Time `json:"added,omitzero"`
	// AcceptedAs is the ucOid of an active row beside the invitation, and Invitations has those of
	// the other invitations to the same person. Removing the administrator removes these too.
	AcceptedAs  string   `json:"accepted_as,omitempty"`
	Invitations []string `json:"invitations,omitempty"`
	// Moved says that this comes from the state of Citrix's provider, which names no customer.
	Moved bool `json:"moved,omitempty"`
}

const seenKey tenant.Key[seen] = "seen"

func see(row citrix.Administrator, added time.Time) seen {
	return seen{ProviderTypes: row.ProviderTypes(), Email: row.Email, ExternalProviderID: row.ExternalProviderID, ExternalUserID: row.ExternalUserID, Added: added}
}

// withOtherRows lets the row that an invitee accepted with say who they are, for when the invitation goes.
func (s seen) withOtherRows(rows []citrix.Administrator) seen {
	for _, row := range rows {
		if row.Status == citrix.Active {
			accepted := see(row, s.Added)
			accepted.AcceptedAs, accepted.Invitations = row.UcOid, s.Invitations
			s = accepted
		} else {
			s.Invitations = append(s.Invitations, row.UcOid)
		}
	}
	return s
}

// identity is who the arguments and the stored IDs say that the administrator is.
func (m model) identity() citrix.Identity {
	return citrix.Identity{
		UcOid: m.ID.ValueString(), UserID: m.UserID.ValueString(),
		Type: m.Type.ValueString(), ProviderType: m.ProviderType.ValueString(), Email: textfile.Trim(m.Email.ValueString()),
		ExternalProviderID: textfile.Trim(m.ExternalProviderID.ValueString()), ExternalUserID: textfile.Trim(m.ExternalUserID.ValueString()),
	}
}

// person is whom the state is of. What was last seen of them outranks the arguments.
func (m model) person(last seen) citrix.Person {
	who := citrix.Person{Identity: m.identity(), Invited: !m.active() && last.AcceptedAs == ""}
	if who.Invited {
		who.Email = cmp.Or(last.Email, who.Email)
	} else {
		// With no record of it the address counts for nothing: the argument may be one that they gave up long ago.
		who.Email = last.Email
	}
	if len(last.ProviderTypes) > 0 && (last.ExternalUserID != "" || !slices.Contains(last.ProviderTypes, who.ProviderType)) {
		who.ProviderType, who.ExternalProviderID, who.ExternalUserID = last.ProviderTypes[0], last.ExternalProviderID, last.ExternalUserID
	}
	return who
}

// findRow returns the row of whom the state is of, or citrix.ErrNoAdministrator. It warns where the answer is in doubt.
func (m model) findRow(ctx context.Context, client *citrix.Administrators, last seen, diags *diag.Diagnostics) (citrix.Administrator, error) {
	who, name := m.person(last), m.identity().String()
	match, err := client.Find(ctx, who, last.Added)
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

// findWithAccess is as findRow, and also reads the access of someone who is active and Custom.
func (m model) findWithAccess(ctx context.Context, client *citrix.Administrators, last seen, diags *diag.Diagnostics) (citrix.RowWithAccess, error) {
	// If the row goes before its access is read, the list has been read anew, and may show them with new IDs.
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
