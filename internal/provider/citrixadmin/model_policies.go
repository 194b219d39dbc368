package citrixadmin

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/policy"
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

// entriesOf returns as much of the elements as is known, and whether that is all.
// An entry whose scopes are not all known has those that are.
func entriesOf(set types.Set) (entries []policy.Entry, whole bool) {
	whole = !set.IsUnknown()
	for _, element := range set.Elements() {
		object, _ := element.(types.Object)
		attributes := object.Attributes()
		name, _ := attributes["name"].(types.String)
		service, _ := attributes["service_name"].(types.String)
		scopes, _ := attributes["scopes"].(types.Set)
		if object.IsUnknown() || name.IsUnknown() || service.IsUnknown() {
			whole = false
			continue
		}

		e := policy.Entry{Name: name.ValueString(), Service: service.ValueStringPointer()}
		if !scopes.IsNull() {
			known, all := spelling.KnownIn(scopes)
			e.Scopes, whole = known, whole && all
		}
		entries = append(entries, e)
	}
	return entries, whole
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
		// Two entries for one policy become equal when both lose their scopes.
		if !slices.ContainsFunc(elements, element.Equal) {
			elements = append(elements, element)
		}
	}
	return types.SetValueMust(policyType(), elements)
}
