// Package suggest builds parts of messages: a list of allowed values, and a "Did you mean" for a mistyped one.
package suggest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
)

// DidYouMean returns a sentence that suggests the names most similar to typed, or "" if none is similar. The sentence
// starts with a space, so that it can be appended to a message.
func DidYouMean(typed string, names []string) string {
	var quoted []string
	for _, name := range Nearest(typed, names) {
		quoted = append(quoted, fmt.Sprintf("%q", name))
	}
	if len(quoted) == 0 {
		return ""
	}
	return " Did you mean " + joinWithOr(quoted) + "?"
}

// Nearest returns up to three names that are close to what was typed, the closest first.
func Nearest(typed string, names []string) (nearest []string) {
	similarity := map[string]float64{}
	for _, name := range names {
		similarity[name] = levenshtein.Match(strings.ToLower(typed), strings.ToLower(name), nil)
		if len(typed) > 3 && strings.Contains(strings.ToLower(name), strings.ToLower(typed)) {
			similarity[name] = max(similarity[name], 0.7)
		}
	}
	ranked := slices.SortedFunc(slices.Values(names), func(a, b string) int { return cmp.Or(cmp.Compare(similarity[b], similarity[a]), cmp.Compare(a, b)) })

	for _, name := range slices.Compact(ranked) {
		if similarity[name] >= 0.4 && similarity[name] >= similarity[ranked[0]]-0.03 && len(nearest) < 3 {
			nearest = append(nearest, name)
		}
	}
	return nearest
}

// Choices formats allowed values as "`a`, `b` or `c`", for a description or a message.
func Choices(values []string) string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = "`" + value + "`"
	}
	return joinWithOr(quoted)
}

func joinWithOr(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " or " + items[last]
}
