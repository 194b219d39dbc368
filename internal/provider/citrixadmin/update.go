package citrixadmin

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

// updateAction is what an update does at Citrix.
type updateAction int

const (
	stateOnly updateAction = iota
	setAccess
	// inviteAgain withdraws the invitation and sends a new one, since Citrix cannot change an invitation.
	inviteAgain
)

// chooseUpdate decides for both the plan and the apply. The person may accept between the two, so isActive is a parameter.
func chooseUpdate(plan, state model, isActive bool) updateAction {
	switch {
	case !isActive && (plan.changesAccess(state) || plan.resendsInvitation(state)):
		return inviteAgain
	case plan.changesAccess(state):
		return setAccess
	default:
		return stateOnly
	}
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
	return prior.Status.ValueString() == citrix.Expired && !m.ResendExpiredInvitation.Equal(types.BoolValue(false))
}
