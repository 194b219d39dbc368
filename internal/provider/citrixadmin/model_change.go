package citrixadmin

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// declaration returns what the plan declares. It prefers the configured names, as the planned ones are Citrix's.
func (m model) declaration(config model) admin.Declaration {
	name := func(configured, planned types.String) string {
		if !admin.IsValidName(planned.ValueString()) {
			return configured.ValueString()
		}
		return cmp.Or(configured.ValueString(), planned.ValueString())
	}
	who := m.person()
	who.UcOid, who.UserID, who.Status, who.DisplayName = "", "", "", name(config.DisplayName, m.DisplayName)
	policies, _ := entriesOf(m.Policies)
	applyBefore, _ := parseApplyBefore(m.ApplyBefore.ValueString()) // the validator has refused any other than an empty one
	return admin.Declaration{
		Person: who, FirstName: name(config.FirstName, m.FirstName), LastName: name(config.LastName, m.LastName),
		AccessType: m.AccessType.ValueString(), Policies: policies, ApplyBefore: applyBefore,
	}
}

func parseApplyBefore(text string) (time.Time, error) {
	parsed, err := time.Parse(time.RFC3339, strings.ToUpper(strings.TrimSpace(text)))
	if err != nil || parsed.IsZero() {
		return time.Time{}, fmt.Errorf("it is %q, and must be a time with its offset, such as 2030-01-31T18:00:00Z or 2030-01-31T18:00:00+01:00", text)
	}
	return parsed, nil
}

func sameTime(a, b string) bool {
	first, _ := parseApplyBefore(a)
	second, _ := parseApplyBefore(b)
	return first.Equal(second)
}

// changeFrom returns what the plan asks of the administrator in the prior state.
func (m model) changeFrom(prior, config model) admin.Change {
	return admin.Change{To: m.declaration(config), OfAccess: m.changesAccess(prior), ResendsInvitation: m.resendsInvitation(prior)}
}

// changesAccess reports whether the planned access differs from the stored one.
func (m model) changesAccess(prior model) bool {
	samePolicies := m.Policies.Equal(prior.Policies) || spelling.IsEmptySet(m.Policies) && spelling.IsEmptySet(prior.Policies)
	return !m.AccessType.Equal(prior.AccessType) || !samePolicies && !m.recordsPolicies(prior)
}

// recordsPolicies reports whether the plan only stores the configured policies of an
// imported invitation, whose real policies cannot be read.
func (m model) recordsPolicies(prior model) bool {
	return !prior.isActive() && prior.Policies.IsNull() && prior.AccessType.ValueString() == citrix.Custom && m.AccessType.Equal(prior.AccessType)
}

// resendsInvitation reports whether the invitation has expired and is to be sent again.
func (m model) resendsInvitation(prior model) bool {
	return prior.Status.ValueString() == admin.Expired && !m.ResendExpiredInvitation.Equal(types.BoolValue(false))
}
