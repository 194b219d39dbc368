package tenant

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/webhook"
)

const ownerKey Key[owner] = "owner"

// owner is the Citrix customer or Partner Center tenant that a resource belongs to. With another tenant's
// credentials the resource would appear to be deleted, and one refresh would remove it from the state.
type owner struct {
	ID       string `json:"id"`
	Loopback bool   `json:"loopback"`
}

func (o owner) String() string {
	if o.Loopback {
		return fmt.Sprintf("%q in a sandbox on loopback", o.ID)
	}
	return fmt.Sprintf("%q at the real service", o.ID)
}

// Administrators returns the client for Citrix's administrators. It adds an error and returns nil if the settings
// are unusable, or if the resource with this private state belongs to another customer.
func (t Tenant) Administrators(ctx context.Context, private Private, diags *diag.Diagnostics) *citrix.Administrators {
	client := t.Citrix.Require(diags)
	if client == nil || !checkOwner(ctx, private, "citrix.customer_id", client.CustomerID(), client.Environment().APIURL, diags) {
		return nil
	}
	return client.Administrators
}

// Webhooks returns the client for Citrix's webhooks, after the same checks as Administrators.
func (t Tenant) Webhooks(ctx context.Context, private Private, diags *diag.Diagnostics) *webhook.Manager {
	client := t.Citrix.Require(diags)
	if client == nil || !checkOwner(ctx, private, "citrix.customer_id", client.CustomerID(), client.Environment().WebhooksURL, diags) {
		return nil
	}
	return t.CitrixWebhooks
}

// Partner returns the client for Partner Center, after the same checks as Administrators.
func (t Tenant) Partner(ctx context.Context, private Private, diags *diag.Diagnostics) *partnercenter.Client {
	client := t.PartnerCenter.Require(diags)
	if client == nil || !checkOwner(ctx, private, "partner_center.tenant_id", client.TenantID(), client.Environment().APIURL, diags) {
		return nil
	}
	return client
}

// checkOwner reports whether the resource belongs to the customer or tenant with this ID, and adds an error if
// not. A resource with no recorded owner gets this one. setting is the provider attribute that the error tells the
// user to check.
func checkOwner(ctx context.Context, private Private, setting, id, apiURL string, diags *diag.Diagnostics) bool {
	// Every resource method comes through here, so this also gives an instance ID to state from an earlier release.
	ensureInstanceID(ctx, private, diags)
	current, recorded := owner{id, rest.IsLoopback(apiURL)}, ownerKey.Get(ctx, private, diags)
	switch {
	case diags.HasError():
	case recorded.ID == "":
		ownerKey.Set(ctx, private, current, diags)
	case !strings.EqualFold(recorded.ID, current.ID) || recorded.Loopback != current.Loopback:
		diags.AddError("This state belongs to another tenant", fmt.Sprintf(
			"The resource belongs to %s, but the provider is set up for %s. Nothing was read or changed.\n\n"+
				"Check %s and the provider's URLs, and give the sandbox a state of its own. "+
				"If the change is meant, forget the resource with `terraform state rm 'ADDRESS'`, and import or create it anew.",
			recorded, current, setting))
	}
	return !diags.HasError()
}
