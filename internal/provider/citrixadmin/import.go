package citrixadmin

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/suggest"
)

// ImportState records who the administrator is. The read that follows does the rest.
func (r *administratorResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	r.RecordImport(ctx, resp.Private, &resp.Diagnostics)
	client := r.Administrators(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	row, err := lookUp(ctx, client, discovery.ImportID(ctx, req, &resp.Diagnostics))
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot import the administrator", err))
		return
	}
	for _, key := range row.UniqueKeys() {
		r.RunValues.Add(importedRowKey(row.UcOid), key)
	}
	if row.Status != citrix.Active && row.AccessType == citrix.Custom {
		resp.Diagnostics.AddWarning("The invitation's policies cannot be read: "+row.String(),
			fmt.Sprintf("Citrix shows what %s may do only after they accept. Write their policies into the configuration yourself.", row))
	}
	importedModel(ctx, &resp.State, row, &resp.Diagnostics).save(ctx, &resp.State, resp.Identity, &resp.Diagnostics)
}

func lookUp(ctx context.Context, client *citrix.Administrators, id string) (citrix.Administrator, error) {
	rows, err := client.Named(ctx, id)
	manageable := slices.DeleteFunc(slices.Clone(rows), func(row citrix.Administrator) bool { return !row.Manageable() })
	switch {
	case err != nil:
		return citrix.Administrator{}, err
	case len(manageable) == 1:
		return manageable[0], nil
	case len(rows) == 0:
		return citrix.Administrator{}, fmt.Errorf("no administrator has the e-mail, user ID, ucOid or external ID %q. The data source subscriptions_citrix_administrators lists them", id)
	case len(manageable) == 0:
		return citrix.Administrator{}, fmt.Errorf("%s has the type %s and the provider type %s, which this resource cannot manage", rows[0], rows[0].Type, rows[0].ProviderType)
	}
	var ids []string
	for _, row := range manageable {
		ids = append(ids, row.UcOid)
	}
	return citrix.Administrator{}, fmt.Errorf("several administrators have the e-mail or external ID %s. Import one by its ucOid: %s", id, suggest.Choices(ids))
}

// importedModel returns the first state of an administrator whom this provider did not add: the defaults, and the
// identity arguments that their type and provider type take.
func importedModel(ctx context.Context, empty *tfsdk.State, who citrix.Administrator, diags *diag.Diagnostics) model {
	var m model
	// With -generate-config-out this value goes into the configuration, whose first apply must send no invitation.
	diags.Append(empty.SetAttribute(ctx, path.Root("resend_expired_invitation"), who.Status != citrix.Expired)...)
	diags.Append(empty.Get(ctx, &m)...)

	m.ID, m.UserID = spelling.StringOrNull(who.UcOid), spelling.StringOrNull(who.UserID)
	m.Type, m.ProviderType = spelling.StringOrNull(who.Type), spelling.StringOrNull(who.ProviderType)
	// An invalid address is imported as null. The configuration cannot repeat it, and a different address would replace
	// the administrator.
	if who.Type == citrix.User && checkEmail(who.Email) == nil {
		m.Email = spelling.StringOrNull(who.Email)
	}
	if who.ProviderType != citrix.CitrixSts {
		m.ExternalProviderID, m.ExternalUserID = spelling.StringOrNull(who.ExternalProviderID), spelling.StringOrNull(who.ExternalUserID)
	}
	return m
}
