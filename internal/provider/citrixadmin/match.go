package citrixadmin

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/suggest"
)

// monitorSuffix is how Citrix's API, but not its console, ends some roles' names.
const monitorSuffix = " - Access to 'Monitor' tab only"

// nameError is a name that fits no policy or scope, or several.
type nameError struct {
	// name is the name that fits nothing, in quotes. That of a scope is followed by its policy.
	name   string
	detail string
	// ambiguous is a fault that waiting does not mend.
	ambiguous bool
}

func (e *nameError) Error() string { return e.detail }

// label is the two names of a policy or scope.
type label struct{ name, display string }

func policyLabel(p citrix.Policy) label { return label{p.Name, p.DisplayName} }
func scopeLabel(s citrix.Scope) label   { return label{s.Name, s.DisplayName} }

func (l label) String() string { return cmp.Or(l.display, l.name) }

// fold evens out letter case, and the two ways to encode an accent.
func fold(text string) string { return norm.NFC.String(cases.Fold().String(strings.TrimSpace(text))) }

// fitting returns the items that a typed name fits at the strictest level where any does.
func fitting[T any](typed string, items []T, labelOf func(T) label) []T {
	// A name must always lead to its own item, even if another has it for a display name.
	if named := slices.DeleteFunc(slices.Clone(items), func(item T) bool { return labelOf(item).name != typed }); len(named) > 0 {
		return named
	}
	exactly := func(text string) string { return text }
	withoutSuffix := func(text string) string { return strings.TrimSuffix(fold(text), strings.ToLower(monitorSuffix)) }
	for _, normal := range []func(string) string{exactly, fold, withoutSuffix} {
		var found []T
		wanted := normal(typed)
		for _, item := range items {
			if l := labelOf(item); normal(l.name) == wanted || l.display != "" && normal(l.display) == wanted {
				found = append(found, item)
			}
		}
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

func nearest[T any](typed string, items []T, labelOf func(T) label) string {
	var names []string
	for _, item := range items {
		l := labelOf(item)
		names = append(names, l.name, strings.TrimSuffix(l.String(), monitorSuffix))
	}
	return suggest.DidYouMean(typed, names)
}

func findPolicy(catalogue []citrix.Policy, e entry) (citrix.Policy, *nameError) {
	candidates, where := catalogue, ""
	if e.service != nil && *e.service != "" {
		where = fmt.Sprintf(" in the service %q", *e.service)
		candidates = slices.DeleteFunc(slices.Clone(catalogue), func(p citrix.Policy) bool { return !strings.EqualFold(p.ServiceName, *e.service) })
	}
	found := fitting(e.name, candidates, policyLabel)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		detail := fmt.Sprintf("%q fits more than one policy. Use one of these:\n%s", e.name, listPolicies(found))
		return citrix.Policy{}, &nameError{detail: detail, ambiguous: true}
	}

	hint := nearest(e.name, catalogue, policyLabel)
	if elsewhere := fitting(e.name, catalogue, policyLabel); len(elsewhere) > 0 {
		hint = " Did you mean:\n" + listPolicies(elsewhere)
	}
	return citrix.Policy{}, &nameError{name: strconv.Quote(e.name), detail: fmt.Sprintf("Citrix lists no policy %q%s.%s", e.name, where, hint)}
}

func listPolicies(policies []citrix.Policy) string {
	var list strings.Builder
	for _, p := range policies {
		fmt.Fprintf(&list, "\n  { name = %q, service_name = %q } # %s", p.Name, p.ServiceName, policyLabel(p))
	}
	return list.String()
}

func findScope(policy citrix.Policy, typed string) (citrix.Scope, *nameError) {
	scopes, name := policy.Scopes(), fmt.Sprintf("%q of %q", typed, policyLabel(policy))
	switch found := fitting(typed, scopes, scopeLabel); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		var names []string
		for _, scope := range found {
			names = append(names, scope.Name)
		}
		detail := fmt.Sprintf("%q fits more than one scope of the policy %q. Use %s.", typed, policyLabel(policy), suggest.Choices(names))
		return citrix.Scope{}, &nameError{detail: detail, ambiguous: true}
	case len(scopes) == 0:
		return citrix.Scope{}, &nameError{name: name, detail: fmt.Sprintf("Citrix lists no scopes for the policy %q, so it cannot have %q.", policyLabel(policy), typed)}
	default:
		return citrix.Scope{}, &nameError{name: name, detail: fmt.Sprintf("Citrix lists no scope %q for the policy %q.%s", typed, policyLabel(policy), nearest(typed, scopes, scopeLabel))}
	}
}

// namesAll reports whether a typed scope is "All", which a reply with the flag set may not list.
func namesAll(policy citrix.Policy, typed string) bool {
	scope, problem := findScope(policy, typed)
	return scope.IsAll() || problem != nil && fold(typed) == "all"
}

// spell returns the display name where that leads back to the one item, and otherwise the name.
func spell[T any](item T, items []T, labelOf func(T) label) string {
	l := labelOf(item)
	if found := fitting(l.String(), items, labelOf); len(found) == 1 && labelOf(found[0]) == l {
		return l.String()
	}
	return l.name
}

// entryOf returns an entry with no scopes that leads back to the policy.
func entryOf(policy citrix.Policy, catalogue []citrix.Policy) entry {
	sameService := slices.DeleteFunc(slices.Clone(catalogue), func(p citrix.Policy) bool { return p.ServiceName != policy.ServiceName })
	return entry{name: spell(policy, sameService, policyLabel), service: &policy.ServiceName}
}
