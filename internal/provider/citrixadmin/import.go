package citrixadmin

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// ImportState records who the administrator is. The read that follows does the rest.
func (r *administratorResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	wanted := discovery.CitrixImport(ctx, req, &resp.Diagnostics)
	customer := r.ImportingCustomer(ctx, wanted.CustomerID, resp.Private, &resp.Diagnostics)
	client := customer.Administrators.Begin(ctx, resp.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	row, err := client.RowToImport(ctx, wanted.ID)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot import the administrator", err))
		return
	}
	customer.Record.UpdatePerson(func(p *run.Person) { p.ImportedKeys = row.UniqueKeys() }, row.UcOid)
	if !row.IsActive() && row.AccessType == citrix.Custom {
		resp.Diagnostics.AddWarning("The invitation's policies cannot be read: "+row.String(),
			fmt.Sprintf("Citrix shows what %s may do only after they accept. Write their policies into the configuration yourself.", row))
	}
	imported := importedModel(ctx, &resp.State, row.Person, &resp.Diagnostics)
	imported.CustomerID = types.StringValue(customer.ID)
	imported.save(ctx, customer.ID, &resp.State, resp.Identity, &resp.Diagnostics)
}

// importedModel returns the first state of an administrator whom this provider did not add: the defaults, and the
// identity arguments that their type and provider type take.
func importedModel(ctx context.Context, empty *tfsdk.State, who admin.Person, diags *diag.Diagnostics) model {
	var m model
	// With -generate-config-out this value goes into the configuration, whose first apply must send no invitation.
	diags.Append(empty.SetAttribute(ctx, path.Root("resend_expired_invitation"), who.Status != admin.Expired)...)
	diags.Append(empty.Get(ctx, &m)...)

	m.ID, m.UserID = spelling.StringOrNull(who.UcOid), spelling.StringOrNull(who.UserID)
	who = who.IdentityArguments()
	m.Type, m.ProviderType, m.Email = spelling.StringOrNull(who.Type), spelling.StringOrNull(who.ProviderType), spelling.StringOrNull(who.Email)
	m.ExternalProviderID, m.ExternalUserID = spelling.StringOrNull(who.ExternalProviderID), spelling.StringOrNull(who.ExternalUserID)
	return m
}
