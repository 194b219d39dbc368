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

// importID is the ucOid. A moved state lacks that until it is refreshed.
func (m model) importID() string {
	who := m.identity()
	return cmp.Or(who.UcOid, who.UserID, who.String())
}

func (m model) active() bool { return m.Status.ValueString() == citrix.Active }

// newAdministrator prefers the configured names to the planned, which follow Citrix.
func (m model) newAdministrator(config model, policies []citrix.Policy) citrix.NewAdministrator {
	who := m.identity()
	name := func(configured, planned types.String) string {
		if !sendable(planned.ValueString()) {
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
	m.ID, m.UserID = spelling.Reported(cmp.Or(row.UcOid, row.UserID)), spelling.Reported(row.UserID)
	m.AdminID, m.Status = types.StringValue(row.AdminID()), types.StringValue(row.Status)
	return m
}

// applied fills in what the plan left unknown.
func (m model) applied(row citrix.Administrator) model {
	for name, live := range m.names(row) {
		if name.IsUnknown() {
			*name = spelling.Reported(live)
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

// refreshed takes in all that a row shows. The policies of an active administrator need another call.
func (m model) refreshed(row citrix.Administrator) model {
	for name, live := range m.names(row) {
		if live != "" {
			*name = types.StringValue(live)
		}
	}

	// An unfamiliar access type is drift once someone holds it, but says nothing of an invitation.
	if row.Status == citrix.Active || slices.Contains(accessTypes(), row.AccessType) || m.AccessType.IsNull() {
		m.AccessType = types.StringValue(row.AccessType)
	}
	anotherInvitation := row.Status != citrix.Active && (m.active() || !m.ID.IsNull() && row.UcOid != "" && m.ID.ValueString() != row.UcOid)
	switch {
	case m.AccessType.ValueString() != citrix.Custom:
		m = m.withoutPolicies()
	case anotherInvitation:
		// Someone else sent it, and what it grants cannot be read: it has to be replaced.
		m.Policies = noPolicies()
	}
	return m.withIDs(row)
}

// withoutPolicies keeps an empty set, which is the user's way to write null.
func (m model) withoutPolicies() model {
	if !spelling.NoElements(m.Policies) {
		m.Policies = types.SetNull(policyType())
	}
	return m
}

// withAccess takes in the access of an active administrator.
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

// spelledAs keeps the prior spelling of the identity, and all that follows Citrix.
func (m model) spelledAs(prior, config model) model {
	m.Email = spelling.Keep(prior.Email, m.Email, isSameName)
	m.ExternalProviderID = spelling.Keep(prior.ExternalProviderID, m.ExternalProviderID, isSameName)
	m.ExternalUserID = spelling.Keep(prior.ExternalUserID, m.ExternalUserID, isSameName)
	m.FirstName = orElse(prior.FirstName, config.FirstName)
	m.LastName = orElse(prior.LastName, config.LastName)
	m.DisplayName = orElse(prior.DisplayName, config.DisplayName)
	m.ID, m.UserID, m.AdminID, m.Status = prior.ID, prior.UserID, prior.AdminID, prior.Status
	return m
}

// isSameName compares addresses or IDs, whatever their letter case and whatever pasting has left around them.
func isSameName(a, b string) bool { return strings.EqualFold(textfile.Trim(a), textfile.Trim(b)) }

func orElse(value, ifNull types.String) types.String {
	if value.IsNull() {
		return ifNull
	}
	return value
}

// namesSomeoneElse returns the arguments by which the plan is of another
// administrator, and whether any of them is known yet. Catching up with what
// Citrix already says is no such change.
func (m model) namesSomeoneElse(prior model, row seen) (changed path.Paths, surely bool) {
	check := func(name string, planned, prior types.String, live ...string) {
		isLive := func(value string) bool {
			return !planned.IsUnknown() && isSameName(value, planned.ValueString())
		}
		if !spelling.Absent(planned) && !spelling.Absent(prior) && !planned.Equal(prior) && !slices.ContainsFunc(live, isLive) {
			changed, surely = append(changed, path.Root(name)), surely || !planned.IsUnknown()
		}
	}
	check("type", m.Type, prior.Type)
	check("provider_type", m.ProviderType, prior.ProviderType, row.ProviderTypes...)
	check("email", m.Email, prior.Email, row.Email)
	check("external_provider_id", m.ExternalProviderID, prior.ExternalProviderID, row.ExternalProviderID)
	check("external_user_id", m.ExternalUserID, prior.ExternalUserID, row.ExternalUserID)
	return changed, surely
}

// recordsPolicies reports whether the plan only writes down the policies of an
// imported invitation, which cannot be read.
func (m model) recordsPolicies(prior model) bool {
	return !prior.active() && prior.Policies.IsNull() && prior.AccessType.ValueString() == citrix.Custom && m.AccessType.Equal(prior.AccessType)
}

// changesAccess reports whether the plan needs a write.
func (m model) changesAccess(prior model) bool {
	samePolicies := m.Policies.Equal(prior.Policies) || spelling.NoElements(m.Policies) && spelling.NoElements(prior.Policies)
	return !m.AccessType.Equal(prior.AccessType) || !samePolicies && !m.recordsPolicies(prior)
}

// resends reports whether the plan answers an expired invitation with a new one.
func (m model) resends(prior model) bool {
	return prior.Status.ValueString() == citrix.Expired && !m.ResendExpiredInvitation.Equal(types.BoolValue(false))
}
