package citrixadmin

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// citrixAdminUser is the state of citrix_cloud_admin_user, in Citrix's own provider.
type citrixAdminUser struct {
	AdminID string `json:"admin_id"`
	// UserID is the name that early releases of Citrix's provider used for admin_id, with the same schema version.
	UserID             string `json:"user_id"`
	Type               string `json:"type"`
	ProviderType       string `json:"provider_type"`
	Email              string `json:"email"`
	ExternalProviderID string `json:"external_provider_id"`
	ExternalUserID     string `json:"external_user_id"`
	FirstName          string `json:"first_name"`
	LastName           string `json:"last_name"`
	DisplayName        string `json:"display_name"`
	AccessType         string `json:"access_type"`
	Policies           []struct {
		Name        string   `json:"name"`
		ServiceName *string  `json:"service_name"`
		Scopes      []string `json:"scopes"`
	} `json:"policies"`
}

func (r *administratorResource) MoveState(context.Context) []resource.StateMover {
	return []resource.StateMover{{StateMover: moveFromCitrix}}
}

// moveFromCitrix makes no call. The read that follows finds the ucOid and the status, at the default customer.
func moveFromCitrix(ctx context.Context, req resource.MoveStateRequest, resp *resource.MoveStateResponse) {
	// Match the end of the address only: its host may be Terraform's registry, OpenTofu's or a mirror.
	if req.SourceTypeName != "citrix_cloud_admin_user" || !strings.HasSuffix(req.SourceProviderAddress, "/citrix/citrix") {
		return
	}
	var source citrixAdminUser
	err := json.Unmarshal(req.SourceRawState.JSON, &source)
	if req.SourceSchemaVersion != 0 {
		err = fmt.Errorf("it has schema version %d, and only version 0 is known", req.SourceSchemaVersion)
	}
	if err != nil {
		resp.Diagnostics.AddError("Cannot move the administrator",
			fmt.Sprintf("The state of citrix_cloud_admin_user cannot be read: %v.\n\n"+
				"Delete the moved block, run `terraform state rm 'OLD'`, and import them by their e-mail address or external ID:\n\n%s", err, diagnose.ImportBlock(typeName, "ID")))
		return
	}

	who := admin.Person{
		Type: source.Type, ProviderType: source.ProviderType, Email: source.Email,
		ExternalProviderID: source.ExternalProviderID, ExternalUserID: source.ExternalUserID,
	}
	if source.Type == citrix.Group {
		who.UcOid = source.AdminID
	} else {
		who.UserID = cmp.Or(source.AdminID, source.UserID)
	}

	if who.Status = admin.Active; who.AdminID() == "" {
		who.Status = admin.Pending
	}

	m := importedModel(ctx, &resp.TargetState, who, &resp.Diagnostics)
	m.AdminID, m.AccessType, m.Status = types.StringValue(who.AdminID()), types.StringValue(source.AccessType), types.StringValue(who.Status)
	m.FirstName, m.LastName, m.DisplayName = spelling.StringOrNull(source.FirstName), spelling.StringOrNull(source.LastName), spelling.StringOrNull(source.DisplayName)
	var entries []policy.Entry
	for _, p := range source.Policies {
		entries = append(entries, policy.Entry{Name: p.Name, Service: p.ServiceName, Scopes: p.Scopes})
	}
	if len(entries) > 0 {
		m.Policies = setOf(entries)
	}
	run.ManagedAdminKey.Set(ctx, resp.TargetPrivate, admin.Managed{Person: who, Moved: true}, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.TargetState.Set(ctx, m)...)
	m.identity("").Set(ctx, resp.TargetIdentity, &resp.Diagnostics)
}
