package tenant

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
)

const ownerKey Key[owner] = "owner"

// owner is where a resource lives. To any other tenant the resource looks
// gone, and one refresh with the wrong credentials would empty the state.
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

// Administrators returns the client for a resource, if this is the customer
// that the resource belongs to. If not, it adds an error and returns nil.
func (t Tenant) Administrators(ctx context.Context, private Private, diags *diag.Diagnostics) *citrix.Administrators {
	client := t.Citrix.Use(diags)
	if client == nil || !claim(ctx, private, "citrix.customer_id", client.CustomerID(), client.Environment().APIURL, diags) {
		return nil
	}
	return client.Administrators
}

// Webhooks is as Administrators, for Citrix's webhooks.
func (t Tenant) Webhooks(ctx context.Context, private Private, diags *diag.Diagnostics) *citrix.Webhooks {
	client := t.Citrix.Use(diags)
	if client == nil || !claim(ctx, private, "citrix.customer_id", client.CustomerID(), client.Environment().WebhooksURL, diags) {
		return nil
	}
	return client.Webhooks
}

// Partner is as Administrators, for Partner Center.
func (t Tenant) Partner(ctx context.Context, private Private, diags *diag.Diagnostics) *partnercenter.Client {
	client := t.PartnerCenter.Use(diags)
	if client == nil || !claim(ctx, private, "partner_center.tenant_id", client.TenantID(), client.Environment().APIURL, diags) {
		return nil
	}
	return client
}

// claim records the owner of a resource that has none, and checks it otherwise.
func claim(ctx context.Context, private Private, setting, id, apiURL string, diags *diag.Diagnostics) bool {
	instanceOf(ctx, private, diags)
	current, recorded := owner{id, rest.Loopback(apiURL)}, ownerKey.Get(ctx, private, diags)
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
