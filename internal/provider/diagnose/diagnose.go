// Package diagnose turns errors, near misses and invalid values into diagnostics.
package diagnose

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Error reports a failed call.
func Error(summary string, err error) diag.Diagnostic {
	detail := Sentence(err)
	if _, explained := errors.AsType[*rest.Error](err); !explained && errors.Is(err, context.DeadlineExceeded) {
		detail += "\n\nThe operation ran out of time. Run Terraform again, or raise the resource's timeouts."
	}
	return diag.NewErrorDiagnostic(summary, detail)
}

// Sentence gives an error's text a capital and a full stop.
func Sentence(err error) string {
	text := err.Error()
	// An address or an attribute's name at the start keeps its spelling.
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}

// DidYouMean returns a sentence, after a space, with the names nearest to a
// mistyped one. It is empty if none is near.
func DidYouMean(typed string, names []string) string {
	likeness := map[string]float64{}
	for _, name := range names {
		likeness[name] = levenshtein.Match(strings.ToLower(typed), strings.ToLower(name), nil)
		if len(typed) > 3 && strings.Contains(strings.ToLower(name), strings.ToLower(typed)) {
			likeness[name] = max(likeness[name], 0.7)
		}
	}
	ranked := slices.SortedFunc(slices.Values(names), func(a, b string) int { return cmp.Or(cmp.Compare(likeness[b], likeness[a]), cmp.Compare(a, b)) })

	var nearest []string
	for _, name := range slices.Compact(ranked) {
		if likeness[name] >= 0.4 && likeness[name] >= likeness[ranked[0]]-0.03 && len(nearest) < 3 {
			nearest = append(nearest, fmt.Sprintf("%q", name))
		}
	}
	if len(nearest) == 0 {
		return ""
	}
	return " Did you mean " + either(nearest) + "?"
}

// Choices lists allowed values, for a description or a message.
func Choices(values []string) string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = "`" + value + "`"
	}
	return either(quoted)
}

func either(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " or " + items[last]
}

// ImportBlock shows how to import something. The provider is not told a resource's name.
func ImportBlock(resourceType, id string) string {
	return fmt.Sprintf("  import {\n    to = %s.NAME\n    id = %q\n  }", resourceType, id)
}
