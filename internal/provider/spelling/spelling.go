// Package spelling converts between Go strings and Terraform values. Where the user and the service write the same
// value differently, it keeps the user's spelling in the state.
package spelling

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// StringOrNull converts a string from an API response. An empty string becomes null, as the clients do not distinguish
// it from a missing one.
func StringOrNull(value string) types.String {
	if value == "" {
		return types.StringNull()
	}
	return types.StringValue(value)
}

// KeepPrior returns prior if same says that the two values are equivalent, and other if not. A difference that the
// service ignores then causes no diff.
func KeepPrior(prior, other types.String, same func(a, b string) bool) types.String {
	bothAreSet := !prior.IsNull() && !other.IsNull() && !other.IsUnknown()
	if bothAreSet && same(prior.ValueString(), other.ValueString()) {
		return prior
	}
	return other
}

// Elements returns strings as the elements of a list or set.
func Elements(texts []string) []attr.Value {
	elements := make([]attr.Value, len(texts))
	for i, text := range texts {
		elements[i] = types.StringValue(text)
	}
	return elements
}

// KnownStrings returns the elements of a list or set as strings, and skips the unknown ones.
func KnownStrings(elements []attr.Value) []string {
	texts := make([]string, 0, len(elements))
	for _, element := range elements {
		if text, ok := element.(types.String); ok && !text.IsUnknown() {
			texts = append(texts, text.ValueString())
		}
	}
	return texts
}

// KnownInSet returns the known elements of a set, and whether the whole set is known.
func KnownInSet(set types.Set) (texts []string, allKnown bool) {
	elements := set.Elements()
	texts = KnownStrings(elements)
	return texts, !set.IsUnknown() && len(texts) == len(elements)
}

// IsEmpty reports whether a string is known to be null or empty. Both mean "not set", as a blank CSV cell or a
// variable's default often gives an empty string.
func IsEmpty(value types.String) bool { return !value.IsUnknown() && value.ValueString() == "" }

// IsEmptySet reports whether a set is known to be null or empty.
func IsEmptySet(set types.Set) bool { return !set.IsUnknown() && len(set.Elements()) == 0 }
