package citrixadmin

import (
	"cmp"
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

type model struct {
	CustomerID              types.String   `tfsdk:"customer_id"`
	ManagedIn               types.String   `tfsdk:"managed_in"`
	Type                    types.String   `tfsdk:"type"`
	ProviderType            types.String   `tfsdk:"provider_type"`
	Email                   types.String   `tfsdk:"email"`
	ExternalProviderID      types.String   `tfsdk:"external_provider_id"`
	ExternalUserID          types.String   `tfsdk:"external_user_id"`
	FirstName               types.String   `tfsdk:"first_name"`
	LastName                types.String   `tfsdk:"last_name"`
	DisplayName             types.String   `tfsdk:"display_name"`
	AccessType              types.String   `tfsdk:"access_type"`
	Policies                types.Set      `tfsdk:"policies"`
	ResendExpiredInvitation types.Bool     `tfsdk:"resend_expired_invitation"`
	ApplyBefore             types.String   `tfsdk:"apply_before"`
	Timeouts                timeouts.Value `tfsdk:"timeouts"`
	ID                      types.String   `tfsdk:"id"`
	UserID                  types.String   `tfsdk:"user_id"`
	AdminID                 types.String   `tfsdk:"admin_id"`
	Status                  types.String   `tfsdk:"status"`
}

func (m model) isActive() bool { return m.Status.ValueString() == admin.Active }

// person returns the identity arguments, with the stored IDs and status.
func (m model) person() admin.Person {
	return admin.Person{
		UcOid: m.ID.ValueString(), UserID: m.UserID.ValueString(), Status: m.Status.ValueString(), DisplayName: m.DisplayName.ValueString(),
		Type: m.Type.ValueString(), ProviderType: m.ProviderType.ValueString(), Email: m.Email.ValueString(),
		ExternalProviderID: m.ExternalProviderID.ValueString(), ExternalUserID: m.ExternalUserID.ValueString(),
	}.AsSent()
}

// managed returns the person whom the resource manages, as Citrix last listed them.
func (m model) managed(ctx context.Context, private run.Private, diags *diag.Diagnostics) admin.Managed {
	return run.ManagedAdminKey.Get(ctx, private, diags).WithState(m.person())
}

func (m model) withIDs(row admin.Row) model {
	m.ID, m.UserID = spelling.StringOrNull(cmp.Or(row.UcOid, row.UserID)), spelling.StringOrNull(row.UserID)
	m.AdminID, m.Status = types.StringValue(row.AdminID()), types.StringValue(row.Status)
	return m
}

// withAppliedValues fills in the values that the plan left unknown.
func (m model) withAppliedValues(row admin.Row) model {
	for name, live := range m.names(row) {
		if name.IsUnknown() {
			*name = spelling.StringOrNull(live)
		}
	}
	if m.ID.IsUnknown() {
		m = m.withIDs(row)
	}
	return m
}

func (m *model) names(row admin.Row) map[*types.String]string {
	return map[*types.String]string{&m.FirstName: row.FirstName, &m.LastName: row.LastName, &m.DisplayName: row.DisplayName}
}

// refreshed updates the model from a row of the list, and from its access if that was read.
func (m model) refreshed(row admin.Row, diags *diag.Diagnostics) model {
	for name, live := range m.names(row) {
		if live != "" {
			*name = types.StringValue(live)
		}
	}

	// An unknown access type is drift for an active administrator. For an invitation, Citrix may use one (such as
	// "Reinvite") that does not say what it grants, so the stored type is kept.
	if row.IsActive() || slices.Contains(citrix.AccessTypes(), row.AccessType) || m.AccessType.IsNull() {
		m.AccessType = types.StringValue(row.AccessType)
	}
	hasNewID := !m.ID.IsNull() && row.UcOid != "" && m.ID.ValueString() != row.UcOid
	switch {
	case row.Access != nil:
		m = m.withAccess(*row.Access, diags)
	case m.AccessType.ValueString() != citrix.Custom:
		m = m.withoutPolicies()
	case !row.IsActive() && (m.isActive() || hasNewID):
		// This is not the invitation that Terraform sent, and its policies cannot be read. An empty set makes the next
		// plan replace it.
		m.Policies = noPolicies()
	}
	return m.withIDs(row)
}

// withoutPolicies sets policies to null. It keeps an empty set, which a configuration may use in place of null.
func (m model) withoutPolicies() model {
	if !spelling.IsEmptySet(m.Policies) {
		m.Policies = types.SetNull(policyType())
	}
	return m
}

// withAccess updates the model from an active administrator's access.
func (m model) withAccess(live citrix.Access, diags *diag.Diagnostics) model {
	m.AccessType = types.StringValue(live.Type)
	if live.Type != citrix.Custom {
		return m.withoutPolicies()
	}
	declared, _ := entriesOf(m.Policies)
	result := policy.Compare(declared, live.Policies)
	warnOfLocked(m.person(), result.Locked, diags)
	if result.HasDrift() || m.Policies.IsNull() {
		m.Policies = setOf(result.Entries)
	}
	return m
}

// withPriorSpelling returns the plan without the differences that need no write: the spelling of the identity
// arguments, the names, and the computed attributes.
func (m model) withPriorSpelling(prior, config model) model {
	m.Email = spelling.KeepPrior(prior.Email, m.Email, admin.SameIdentifier)
	m.ExternalProviderID = spelling.KeepPrior(prior.ExternalProviderID, m.ExternalProviderID, admin.SameIdentifier)
	m.ExternalUserID = spelling.KeepPrior(prior.ExternalUserID, m.ExternalUserID, admin.SameIdentifier)
	m.ApplyBefore = spelling.KeepPrior(prior.ApplyBefore, m.ApplyBefore, sameTime)
	m.FirstName = orElse(prior.FirstName, config.FirstName)
	m.LastName = orElse(prior.LastName, config.LastName)
	m.DisplayName = orElse(prior.DisplayName, config.DisplayName)
	m.ID, m.UserID, m.AdminID, m.Status = prior.ID, prior.UserID, prior.AdminID, prior.Status
	return m
}

func orElse(value, ifNull types.String) types.String {
	if value.IsNull() {
		return ifNull
	}
	return value
}

// changedIdentityArguments returns the arguments whose planned values name a different administrator, and whether any
// of those values is known. A new value that Citrix already lists for this administrator is not such a change.
func (m model) changedIdentityArguments(prior model, listed admin.Person) (changed path.Paths, anyKnown bool) {
	check := func(name string, planned, prior types.String, live ...string) {
		isLive := func(value string) bool {
			return !planned.IsUnknown() && admin.SameIdentifier(value, planned.ValueString())
		}
		if !spelling.IsEmpty(planned) && !spelling.IsEmpty(prior) && !planned.Equal(prior) && !slices.ContainsFunc(live, isLive) {
			changed, anyKnown = append(changed, path.Root(name)), anyKnown || !planned.IsUnknown()
		}
	}
	check("type", m.Type, prior.Type)
	check("provider_type", m.ProviderType, prior.ProviderType, listed.ProviderTypes()...)
	if !m.keepsAccountOf(prior, listed) {
		check("email", m.Email, prior.Email, listed.Email)
	}
	check("external_provider_id", m.ExternalProviderID, prior.ExternalProviderID, listed.ExternalProviderID)
	check("external_user_id", m.ExternalUserID, prior.ExternalUserID, listed.ExternalUserID)
	return changed, anyKnown
}

// keepsAccountOf reports whether the plan names an active user by the external ID that they have. That ID then says who
// they are, whatever the address.
func (m model) keepsAccountOf(prior model, listed admin.Person) bool {
	account := cmp.Or(prior.ExternalUserID.ValueString(), listed.ExternalUserID)
	return prior.isActive() && account != "" && admin.SameIdentifier(m.ExternalUserID.ValueString(), account)
}
