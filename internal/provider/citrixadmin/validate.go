package citrixadmin

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/suggest"
)

// ValidateConfig refuses the combinations of arguments that Citrix does not accept.
func (r *administratorResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if !resp.Diagnostics.HasError() {
		config.checkIdentity(&resp.Diagnostics)
		config.checkAccess(&resp.Diagnostics)
	}
}

// checkPresence adds an error if an argument is missing though it is needed, or is set though it is not allowed.
func checkPresence(name string, value attr.Value, absent, wanted bool, because string, diags *diag.Diagnostics) {
	if wanted && absent {
		diags.AddAttributeError(path.Root(name), "Missing "+name, fmt.Sprintf("With %s, %s is needed.", because, name))
	} else if !wanted && !absent && !value.IsUnknown() {
		diags.AddAttributeError(path.Root(name), "Unexpected "+name, fmt.Sprintf("With %s, there can be no %s. Remove it.", because, name))
	}
}

func (m model) checkIdentity(diags *diag.Diagnostics) {
	kind, providerType := m.Type.ValueString(), m.ProviderType.ValueString()
	if slices.Contains(citrix.AdministratorTypes(), kind) {
		checkPresence("email", m.Email, spelling.IsEmpty(m.Email), kind == citrix.User, fmt.Sprintf("type = %q", kind), diags)
	}
	if !slices.Contains(citrix.AllProviderTypes(), providerType) {
		return
	}
	for name, id := range map[string]types.String{"external_provider_id": m.ExternalProviderID, "external_user_id": m.ExternalUserID} {
		checkPresence(name, id, spelling.IsEmpty(id), providerType != citrix.CitrixSts, fmt.Sprintf("provider_type = %q", providerType), diags)
	}
	if allowed := citrix.ProviderTypes(kind); allowed != nil && !slices.Contains(allowed, providerType) {
		diags.AddAttributeError(path.Root("provider_type"), "Invalid provider_type",
			fmt.Sprintf("With type = %q, provider_type must be %s.", kind, suggest.Choices(allowed)))
	}
}

func (m model) checkAccess(diags *diag.Diagnostics) {
	switch accessType := m.AccessType.ValueString(); {
	case accessType == citrix.Custom && spelling.IsEmptySet(m.Policies):
		diags.AddAttributeError(path.Root("policies"), "Missing policies", "Custom access needs at least one policy. To take all access away, remove the resource.")
	case accessType == citrix.Full:
		checkPresence("policies", m.Policies, spelling.IsEmptySet(m.Policies), false, `access_type = "Full"`, diags)
	}
}

// checkPlanned validates the planned values. With ignore_changes they come from the state, and so have not been
// validated.
func (m model) checkPlanned(invites bool, diags *diag.Diagnostics) {
	var problems diag.Diagnostics
	diagnose.OneOf(citrix.AccessTypes()).Check(path.Root("access_type"), m.AccessType, &problems)
	m.checkAccess(&problems)
	if invites {
		diagnose.Rule(admin.CheckEmail).OrEmpty().Check(path.Root("email"), m.Email, &problems)
		m.checkIdentity(&problems)
	}
	diagnose.AddIgnoreChangesErrors(problems, diags)
}

// checkNames runs only when the names will be sent: a directory may give an
// imported administrator a name that the create call would refuse.
func checkNames(config model, diags *diag.Diagnostics) {
	for name, value := range map[string]types.String{"first_name": config.FirstName, "last_name": config.LastName, "display_name": config.DisplayName} {
		if !admin.IsValidName(value.ValueString()) {
			diags.AddAttributeError(path.Root(name), "Invalid "+name, fmt.Sprintf(
				`Citrix takes a name of up to %d characters, with none of < > : / \. Set such a name, and take it out of any ignore_changes.`, admin.MaxNameLength))
		}
	}
}
