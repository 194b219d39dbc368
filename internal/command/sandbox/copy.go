package sandbox

import (
	"context"
	"errors"
	"slices"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/webhook"
)

// copyCustomer reads a real customer's administrators, policies and webhooks.
func copyCustomer(ctx context.Context, source customers.Customer) (copied sandbox.Copy, err error) {
	customer := admin.NewCustomer(source.Client)
	rows, err := customer.AllRows(ctx)
	if err != nil {
		return copied, err
	}
	if rows, err = customer.WithCustomAccess(ctx, rows); err != nil {
		return copied, err
	}
	if copied.CallerID, err = customer.CallerID(ctx); err != nil {
		return copied, err
	}
	catalogue, err := customer.Catalogue(ctx)
	if err != nil && !errors.Is(err, admin.ErrNoCatalogue) {
		return copied, err
	}

	copied.TokenNamesNobody, copied.Policies = copied.CallerID == "", copyPolicies(catalogue, rows)
	for _, row := range rows {
		copied.Administrators = append(copied.Administrators, copyAdministrator(row, copied.Policies))
	}
	copied.Webhooks, copied.WebhookListStatus, err = copyWebhooks(ctx, source.Client)
	return copied, err
}

// copyPolicies adds to the catalogue the policies and scopes that only some administrator's own access lists.
func copyPolicies(catalogue []citrix.Policy, rows []admin.Row) []sandbox.Policy {
	for _, row := range rows {
		if row.Access != nil {
			catalogue = policy.Merge(catalogue, row.Access.Policies)
		}
	}
	policies := make([]sandbox.Policy, len(catalogue))
	for i, p := range catalogue {
		policies[i] = sandbox.Policy{Name: p.Name, Service: p.ServiceName, DisplayName: p.DisplayName}
		for _, scope := range p.Scopes() {
			policies[i].Scopes = append(policies[i].Scopes, sandbox.Scope{Name: scope.Name, DisplayName: scope.DisplayName})
		}
	}
	return policies
}

func copyAdministrator(row admin.Row, policies []sandbox.Policy) sandbox.Administrator {
	copied := sandbox.Administrator{
		UcOid: row.UcOid, UserID: row.UserID, Type: row.Type, ProviderType: row.ProviderType, LegacyProviders: row.MergedProviderTypes,
		Email: row.Email, ExternalProviderID: row.ExternalProviderID, ExternalUserID: row.ExternalUserID,
		FirstName: row.FirstName, LastName: row.LastName, DisplayName: row.DisplayName, AccessType: row.AccessType,
		Pending: !row.IsActive(), Expired: row.Status == admin.Expired, Created: row.CreatedAt, Updated: row.UpdatedAt, Grants: sandbox.Grants{},
	}
	if row.Access == nil {
		return copied
	}
	for _, p := range row.Access.Policies {
		key := sandbox.GrantKey(policies, p.ServiceName, p.Name)
		if p.Checkable.Locked() {
			copied.Locked = append(copied.Locked, key)
		}
		if !p.Checkable.Value || slices.Contains(copied.PolicyOrder, key) {
			continue
		}
		copied.Grants[key], copied.PolicyOrder = heldScopes(p), append(copied.PolicyOrder, key)
		if p.ScopeChoices != nil && p.ScopeChoices.AllScopesSelected {
			copied.AllScopes = append(copied.AllScopes, key)
		}
	}
	return copied
}

func heldScopes(granted citrix.Policy) (names []string) {
	for _, scope := range granted.Scopes() {
		if scope.Checkable.Value || scope.IsAll() && granted.HoldsAll() {
			names = append(names, scope.Name)
		}
	}
	return names
}

// copyWebhooks returns the webhooks, or else the status with which Citrix refuses to list them. The list is
// undocumented, so a lasting refusal is copied too, and the provider meets it as it would at Citrix.
func copyWebhooks(ctx context.Context, client *citrix.Client) (copied []sandbox.Webhook, refusal int, err error) {
	hooks, err := webhook.NewManager(client.Webhooks, client.Clock()).All(ctx)
	if failure, ok := errors.AsType[*rest.Error](err); ok && rest.IsPermanent(err) {
		return nil, failure.Status, nil
	}
	for _, hook := range hooks {
		copied = append(copied, sandbox.Webhook{
			ID: hook.ID, URL: hook.URL, Description: hook.Description, EventType: hook.EventType, ChangeType: hook.ChangeType,
			AuthHeader: hook.AuthHeader, Geo: string(hook.Geo), ResourceProvider: string(hook.ResourceProvider), CreatedBy: hook.CreatedBy,
		})
	}
	return copied, 0, err
}
