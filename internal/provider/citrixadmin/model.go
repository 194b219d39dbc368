package citrixadmin

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/policy"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/textfile"
)

type model struct {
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
	Timeouts                timeouts.Value `tfsdk:"timeouts"`
	ID                      types.String   `tfsdk:"id"`
	UserID                  types.String   `tfsdk:"user_id"`
	AdminID                 types.String   `tfsdk:"admin_id"`
	Status                  types.String   `tfsdk:"status"`
}

// importID returns the ucOid. State that was moved from Citrix's provider has none until it is refreshed, and gets
// another ID.
func (m model) importID() string {
	who := m.identity()
	return cmp.Or(who.UcOid, who.UserID, who.String())
}

func (m model) isActive() bool { return m.Status.ValueString() == citrix.Active }

// newAdministrator returns the request to add the administrator. It prefers the configured names, as the planned ones
// are Citrix's.
func (m model) newAdministrator(config model, policies []citrix.Policy) citrix.NewAdministrator {
	who := m.identity()
	name := func(configured, planned types.String) string {
		if !isValidName(planned.ValueString()) {
			return configured.ValueString()
		}
		return cmp.Or(configured.ValueString(), planned.ValueString())
	}
	return citrix.NewAdministrator{
		Type: who.Type, ProviderType: who.ProviderType, Email: who.Email,
		ExternalProviderID: who.ExternalProviderID, ExternalUserID: who.ExternalUserID,
		FirstName:   name(config.FirstName, m.FirstName),
		LastName:    name(config.LastName, m.LastName),
		DisplayName: name(config.DisplayName, m.DisplayName),
		AccessType:  m.AccessType.ValueString(), Policies: policies,
	}
}

func (m model) withIDs(row citrix.Administrator) model {
	m.ID, m.UserID = spelling.StringOrNull(cmp.Or(row.UcOid, row.UserID)), spelling.StringOrNull(row.UserID)
	m.AdminID, m.Status = types.StringValue(row.AdminID()), types.StringValue(row.Status)
	return m
}

// withAppliedValues fills in the values that the plan left unknown.
func (m model) withAppliedValues(row citrix.Administrator) model {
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

func (m *model) names(row citrix.Administrator) map[*types.String]string {
	return map[*types.String]string{&m.FirstName: row.FirstName, &m.LastName: row.LastName, &m.DisplayName: row.DisplayName}
}

// refreshed updates the model from a row of the list. A row has no policies: withAccess adds those.
func (m model) refreshed(row citrix.Administrator) model {
	for name, live := range m.names(row) {
		if live != "" {
			*name = types.StringValue(live)
		}
	}

	// An unknown access type is drift for an active administrator. For an invitation, Citrix may use one (such as
	// "Reinvite") that does not say what it grants, so the stored type is kept.
	if row.Status == citrix.Active || slices.Contains(accessTypes(), row.AccessType) || m.AccessType.IsNull() {
		m.AccessType = types.StringValue(row.AccessType)
	}
	anotherInvitation := row.Status != citrix.Active && (m.isActive() || !m.ID.IsNull() && row.UcOid != "" && m.ID.ValueString() != row.UcOid)
	switch {
	case m.AccessType.ValueString() != citrix.Custom:
		m = m.withoutPolicies()
	case anotherInvitation:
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
	warnOfLocked(m.identity(), result, diags)
	if result.HasDrift() || m.Policies.IsNull() {
		m.Policies = setOf(result.Entries)
	}
	return m
}

// withPriorSpelling returns the plan without the differences that need no write: the spelling of the identity
// arguments, the names, and the computed attributes.
func (m model) withPriorSpelling(prior, config model) model {
	m.Email = spelling.KeepPrior(prior.Email, m.Email, isSameName)
	m.ExternalProviderID = spelling.KeepPrior(prior.ExternalProviderID, m.ExternalProviderID, isSameName)
	m.ExternalUserID = spelling.KeepPrior(prior.ExternalUserID, m.ExternalUserID, isSameName)
	m.FirstName = orElse(prior.FirstName, config.FirstName)
	m.LastName = orElse(prior.LastName, config.LastName)
	m.DisplayName = orElse(prior.DisplayName, config.DisplayName)
	m.ID, m.UserID, m.AdminID, m.Status = prior.ID, prior.UserID, prior.AdminID, prior.Status
	return m
}

// isSameName compares addresses or IDs, ignoring letter case and surrounding white space and invisible characters.
func isSameName(a, b string) bool { return strings.EqualFold(textfile.Trim(a), textfile.Trim(b)) }

func orElse(value, ifNull types.String) types.String {
	if value.IsNull() {
		return ifNull
	}
	return value
}

// changedIdentityArguments returns the arguments whose planned values name a different administrator, and whether any
// of those values is known. A new value that Citrix already lists for this administrator is not such a change.
func (m model) changedIdentityArguments(prior model, row lastSeen) (changed path.Paths, anyKnown bool) {
	check := func(name string, planned, prior types.String, live ...string) {
		isLive := func(value string) bool {
			return !planned.IsUnknown() && isSameName(value, planned.ValueString())
		}
		if !spelling.IsEmpty(planned) && !spelling.IsEmpty(prior) && !planned.Equal(prior) && !slices.ContainsFunc(live, isLive) {
			changed, anyKnown = append(changed, path.Root(name)), anyKnown || !planned.IsUnknown()
		}
	}
	check("type", m.Type, prior.Type)
	check("provider_type", m.ProviderType, prior.ProviderType, row.ProviderTypes...)
	check("email", m.Email, prior.Email, row.Email)
	check("external_provider_id", m.ExternalProviderID, prior.ExternalProviderID, row.ExternalProviderID)
	check("external_user_id", m.ExternalUserID, prior.ExternalUserID, row.ExternalUserID)
	return changed, anyKnown
}
