package citrixadmin

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

func policyType() types.ObjectType {
	return types.ObjectType{AttrTypes: map[string]attr.Type{
		"name":         types.StringType,
		"service_name": types.StringType,
		"scopes":       types.SetType{ElemType: types.StringType},
	}}
}

func noPolicies() types.Set { return types.SetValueMust(policyType(), nil) }

// entriesOf returns the known entries of the policies attribute, each with its known scopes, and whether all are known.
func entriesOf(set types.Set) (entries []policy.Entry, allKnown bool) {
	allKnown = !set.IsUnknown()
	for _, element := range set.Elements() {
		object, _ := element.(types.Object)
		attributes := object.Attributes()
		name, _ := attributes["name"].(types.String)
		service, _ := attributes["service_name"].(types.String)
		scopes, _ := attributes["scopes"].(types.Set)
		if object.IsUnknown() || name.IsUnknown() || service.IsUnknown() {
			allKnown = false
			continue
		}

		e := policy.Entry{Name: name.ValueString(), Service: service.ValueStringPointer()}
		if !scopes.IsNull() {
			known, all := spelling.KnownInSet(scopes)
			e.Scopes, allKnown = known, allKnown && all
		}
		entries = append(entries, e)
	}
	return entries, allKnown
}

func setOf(entries []policy.Entry) types.Set {
	var elements []attr.Value
	for _, e := range entries {
		scopes := types.SetNull(types.StringType)
		if e.Scopes != nil {
			scopes = types.SetValueMust(types.StringType, spelling.Elements(e.Scopes))
		}
		element := types.ObjectValueMust(policyType().AttrTypes, map[string]attr.Value{
			"name": types.StringValue(e.Name), "service_name": types.StringPointerValue(e.Service), "scopes": scopes,
		})
		// A set cannot hold equal elements, and two entries for one policy become equal once their scopes are revoked.
		if !slices.ContainsFunc(elements, element.Equal) {
			elements = append(elements, element)
		}
	}
	return types.SetValueMust(policyType(), elements)
}
