// Package spelling converts between Go strings and Terraform values. Where the user and the service write the same
// value differently, it keeps the user's spelling in the state.
package spelling

import (
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
)

// Reported converts a string from an API response. An empty string becomes null, as the clients do not distinguish
// it from a missing one.
func Reported(value string) types.String {
	if value == "" {
		return types.StringNull()
	}
	return types.StringValue(value)
}

// Keep returns prior if same says that the two values are equivalent, and other if not. A difference that the
// service ignores then causes no diff.
func Keep(prior, other types.String, same func(a, b string) bool) types.String {
	if !prior.IsNull() && !other.IsNull() && !other.IsUnknown() && same(prior.ValueString(), other.ValueString()) {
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

// Known returns the elements of a list or set as strings, and skips the unknown ones.
func Known(elements []attr.Value) []string {
	texts := make([]string, 0, len(elements))
	for _, element := range elements {
		if text, ok := element.(types.String); ok && !text.IsUnknown() {
			texts = append(texts, text.ValueString())
		}
	}
	return texts
}

// KnownIn returns the known elements of a set, and whether the whole set is known.
func KnownIn(set types.Set) (texts []string, allKnown bool) {
	elements := set.Elements()
	texts = Known(elements)
	return texts, !set.IsUnknown() && len(texts) == len(elements)
}

// Absent reports whether a string is known to be null or empty. Both mean "not set", as a blank CSV cell or a
// variable's default often gives an empty string.
func Absent(value types.String) bool { return !value.IsUnknown() && value.ValueString() == "" }

// NoElements reports whether a set is known to be null or empty.
func NoElements(set types.Set) bool { return !set.IsUnknown() && len(set.Elements()) == 0 }
