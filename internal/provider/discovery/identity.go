// Package discovery owns what Terraform needs to find and import resources: their identities, and the results of a query.
package discovery

import (
	"context"

	"terraform-provider-subscriptions/internal/textfile"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

// IdentitySchema is that of every resource with an identity: its id.
func IdentitySchema(description string) identityschema.Schema {
	return identityschema.Schema{Attributes: map[string]identityschema.Attribute{
		"id": identityschema.StringAttribute{Description: description, RequiredForImport: true},
	}}
}

// Identify sets a resource's identity. State of an earlier release or CLI has
// none, and the framework fails every create, read and update that ends without
// one: also a read that finds the resource gone, or cannot see it.
func Identify(ctx context.Context, identity *tfsdk.ResourceIdentity, id string, diags *diag.Diagnostics) {
	diags.Append(identity.SetAttribute(ctx, path.Root("id"), id)...)
}

// ImportID returns what to import, whether the import gives an ID or an identity.
func ImportID(ctx context.Context, req resource.ImportStateRequest, diags *diag.Diagnostics) string {
	id := req.ID
	if id == "" && !req.Identity.Raw.IsNull() {
		diags.Append(req.Identity.GetAttribute(ctx, path.Root("id"), &id)...)
	}
	return textfile.Trim(id)
}
