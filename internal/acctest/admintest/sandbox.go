package admintest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

// NewEmail is the e-mail address that ChangeEmail sets.
const NewEmail = "renamed@example.com"

// NewIDsOnAcceptance makes the sandbox give an invitee new IDs when they accept.
func NewIDsOnAcceptance() sandbox.Behaviour {
	return sandbox.Behaviour{Assumptions: sandbox.Assumptions{AcceptanceChangesUcOid: true}}
}

// ChangeEmail changes an administrator's e-mail address to NewEmail, outside Terraform.
func ChangeEmail(box *sandbox.Sandbox, from string) {
	box.EditAdministrator(from, func(a *sandbox.Administrator) { a.Email = NewEmail })
}

// RequireOwnerAnd requires that the customer has its owner, these administrators, and no other user or group.
func RequireOwnerAnd(t *testing.T, box *sandbox.Sandbox, want ...sandbox.Administrator) {
	t.Helper()
	emails := map[string]string{}
	for _, admin := range box.Administrators() {
		if admin.Type != "ServicePrincipal" {
			emails[admin.UcOid] = admin.Email
		}
	}
	owner, found := box.Administrator(sandbox.OwnerEmail)
	require.True(t, found, "the owner was removed")
	for _, admin := range append(want, owner) {
		require.Contains(t, emails, admin.UcOid, "%s was removed", admin.Email)
		delete(emails, admin.UcOid)
	}
	require.Empty(t, emails, "these administrators were not removed")
}
