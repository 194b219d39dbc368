// Package discovery owns what Terraform needs to find and import resources: their identities, and the results of a query.
package discovery

import (
	"context"
	"encoding/json"
	"fmt"
	"iter"
	"regexp"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/textfile"
)

// IdentitySchema returns the identity schema that all importable resources share: one attribute, id.
func IdentitySchema(description string) identityschema.Schema {
	return identityschema.Schema{Attributes: map[string]identityschema.Attribute{
		"id": identityschema.StringAttribute{Description: description, RequiredForImport: true},
	}}
}

// CitrixIdentitySchema is IdentitySchema with a customer_id.
func CitrixIdentitySchema(description string) identityschema.Schema {
	schema := IdentitySchema(description)
	schema.Version = 1
	schema.Attributes["customer_id"] = identityschema.StringAttribute{Description: "The Citrix customer. Defaults to the provider's.", OptionalForImport: true}
	return schema
}

// CitrixIdentityUpgraders gives a null customer_id to the identities that releases up to 0.4.0 stored, and the next refresh
// fills it in. OpenTofu refuses a stored identity that lacks an attribute of its version's schema.
func CitrixIdentityUpgraders() map[int64]resource.IdentityUpgrader {
	upgrade := func(ctx context.Context, req resource.UpgradeIdentityRequest, resp *resource.UpgradeIdentityResponse) {
		var stored struct {
			ID         *string `json:"id"          tfsdk:"id"`
			CustomerID *string `json:"customer_id" tfsdk:"customer_id"`
		}
		// Terraform also asks for the upgrade of a resource that has no identity, which a PriorSchema would refuse.
		if len(req.RawIdentity.JSON) > 0 {
			if err := json.Unmarshal(req.RawIdentity.JSON, &stored); err != nil {
				resp.Diagnostics.Append(diagnose.Error("Cannot read the identity in the state", err))
				return
			}
		}
		resp.Diagnostics.Append(resp.Identity.Set(ctx, stored)...)
	}
	return map[int64]resource.IdentityUpgrader{0: {IdentityUpgrader: upgrade}}
}

// Identity names a resource. Its CustomerID is empty for Partner Center, and in an import from the default customer.
type Identity struct{ CustomerID, ID string }

// Set sets a resource's identity. Call it in every Create, Read and Update, even in a Read that finds the
// resource gone. The framework fails a call that ends without an identity, and state written by an earlier release
// or CLI has none.
func (i Identity) Set(ctx context.Context, identity *tfsdk.ResourceIdentity, diags *diag.Diagnostics) {
	if i.CustomerID == "" {
		diags.Append(identity.SetAttribute(ctx, path.Root("id"), i.ID)...)
		return
	}
	// The framework's reflection is slow, and this is done for every resource of every refresh.
	identity.Raw = tftypes.NewValue(identity.Schema.Type().TerraformType(ctx), map[string]tftypes.Value{
		"customer_id": tftypes.NewValue(tftypes.String, i.CustomerID), "id": tftypes.NewValue(tftypes.String, i.ID),
	})
}

// ImportID returns the ID to import, from either the import ID or the identity.
func ImportID(ctx context.Context, req resource.ImportStateRequest, diags *diag.Diagnostics) string {
	id := req.ID
	if id == "" && !req.Identity.Raw.IsNull() {
		diags.Append(req.Identity.GetAttribute(ctx, path.Root("id"), &id)...)
	}
	return textfile.Trim(id)
}

// customerPrefix is the start of an import ID that names its customer. An ID of Active Directory's may hold commas too,
// but has an equals sign before the first.
var customerPrefix = regexp.MustCompile(`^\s*([\w.-]+)\s*,`)

// CitrixImport returns what to import, from either an identity or an import ID of the form [CUSTOMER,]ID.
func CitrixImport(ctx context.Context, req resource.ImportStateRequest, diags *diag.Diagnostics) Identity {
	id := ImportID(ctx, req, diags)
	var customerID types.String
	if req.ID == "" && !req.Identity.Raw.IsNull() {
		diags.Append(req.Identity.GetAttribute(ctx, path.Root("customer_id"), &customerID)...)
		diagnose.NotBlank().Check(path.Root("customer_id"), customerID, diags)
	} else if prefix := customerPrefix.FindStringSubmatch(id); prefix != nil {
		return Identity{prefix[1], textfile.Trim(id[len(prefix[0]):])}
	}
	return Identity{customerID.ValueString(), id}
}

// Result is one result of a query.
type Result struct {
	Identity
	Name string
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
			one.Set(ctx, result.Identity, &result.Diagnostics)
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
