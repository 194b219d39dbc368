// Package admintest has the configurations and sandbox checks that the tests of
// subscriptions_citrix_administrator and of the exclusive resource share.
package admintest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	// Address is the resource address that Config declares.
	Address = "subscriptions_citrix_administrator.test"
	// Email is the email argument that Identity gives to a user.
	Email = "ops+cloud@example.com"
	// ExternalProviderID is the external_provider_id argument that Identity gives to a directory user or group.
	ExternalProviderID = "D1000000-0000-4000-8000-000000000001"
	// ExternalUserID is the external_user_id argument that Identity gives to a directory user or group.
	ExternalUserID = "acc00000-0000-4000-8000-000000000001"
	// Full is the argument that grants Full access.
	Full = `access_type = "Full"`
)

// Identity returns the arguments that identify an administrator. The kind is "User" or "Group".
func Identity(kind, providerType string) string {
	arguments := fmt.Sprintf("type = \"Administrator%s\"\nprovider_type = %q\n", kind, providerType)
	if kind == "User" {
		arguments += fmt.Sprintf("email = %q\n", Email)
	}
	if providerType != "CitrixSts" {
		arguments += fmt.Sprintf("external_provider_id = %q\nexternal_user_id = %q\n", ExternalProviderID, ExternalUserID)
	}
	return arguments
}

// Custom returns the arguments that grant Custom access. The policies are HCL objects, separated by commas.
func Custom(policies string) string { return "access_type = \"Custom\"\npolicies = [" + policies + "]" }

// Config returns the resource block at Address, with these arguments.
func Config(identity, access string) string {
	return "resource \"subscriptions_citrix_administrator\" \"test\" {\n" + identity + "\n" + access + "\n}\n"
}

// User returns the resource block of a user who signs in with a Citrix account.
func User(access string) string { return Config(Identity("User", "CitrixSts"), access) }

// Group returns the resource block of an Azure AD group.
func Group(access string) string { return Config(Identity("Group", "AzureAd"), access) }

// Named gives another name to the first block in config that is named "test".
func Named(name, config string) string { return strings.Replace(config, `"test"`, `"`+name+`"`, 1) }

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
