// Package discovery owns what Terraform needs to find and import resources: their identities, and the results of a query.
package discovery

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/textfile"
)

// IdentitySchema returns the identity schema that all importable resources share: one attribute, id.
func IdentitySchema(description string) identityschema.Schema {
	return identityschema.Schema{Attributes: map[string]identityschema.Attribute{
		"id": identityschema.StringAttribute{Description: description, RequiredForImport: true},
	}}
}

// SetIdentity sets a resource's identity. Call it in every Create, Read and Update, even in a Read that finds the
// resource gone. The framework fails a call that ends without an identity, and state written by an earlier release
// or CLI has none.
func SetIdentity(ctx context.Context, identity *tfsdk.ResourceIdentity, id string, diags *diag.Diagnostics) {
	diags.Append(identity.SetAttribute(ctx, path.Root("id"), id)...)
}

// ImportID returns the ID to import, from either the import ID or the identity.
func ImportID(ctx context.Context, req resource.ImportStateRequest, diags *diag.Diagnostics) string {
	id := req.ID
	if id == "" && !req.Identity.Raw.IsNull() {
		diags.Append(req.Identity.GetAttribute(ctx, path.Root("id"), &id)...)
	}
	return textfile.Trim(id)
}

// Result is one result of a query.
type Result struct {
	ID, Name string
	// Fill writes the state that an import would give. It is called only if the query asks for whole resources.
	Fill func(state *tfsdk.State, diags *diag.Diagnostics)
}

// Limit truncates items to the query's limit, and warns if any are dropped. plural names the items in the warning.
func Limit[T any](req list.ListRequest, plural string, items []T, diags *diag.Diagnostics) []T {
	if req.Limit <= 0 || int64(len(items)) <= req.Limit {
		return items
	}
	diags.AddWarning(fmt.Sprintf("The query is cut short, at %d of %d %s", req.Limit, len(items), plural), fmt.Sprintf(
		"It found %d, and its limit is %d. Set limit = %[1]d or more in the list block to get them all.", len(items), req.Limit))
	return items[:req.Limit]
}

// WarnOfSkipped warns of objects that the query found but that cannot be imported. Each line names one object and the
// reason.
func WarnOfSkipped(what string, lines []string, diags *diag.Diagnostics) {
	if len(lines) > 0 {
		diags.AddWarning("The query leaves out what it cannot bring under management: "+what, "  "+strings.Join(lines, "\n  "))
	}
}

// Stream returns the stream of a query's results. The diagnostics come first, because Terraform stops reading at
// the query's limit.
func Stream(ctx context.Context, req list.ListRequest, found []Result, diags diag.Diagnostics) iter.Seq[list.ListResult] {
	return func(push func(list.ListResult) bool) {
		stopped := len(diags) > 0 && !push(list.ListResult{Diagnostics: diags})
		if stopped || diags.HasError() {
			return
		}
		for _, one := range found {
			result := req.NewListResult(ctx)
			result.DisplayName = one.Name
			SetIdentity(ctx, result.Identity, one.ID, &result.Diagnostics)
			if req.IncludeResource {
				state := tfsdk.State{Schema: result.Resource.Schema, Raw: result.Resource.Raw}
				one.Fill(&state, &result.Diagnostics)
				result.Resource.Raw = state.Raw
			}
			if !push(result) {
				return
			}
		}
	}
}
