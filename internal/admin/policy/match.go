package policy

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

// monitorSuffix ends the names of some roles in Citrix's API. The console shows them without it.
const monitorSuffix = " - Access to 'Monitor' tab only"

// NameError is a name that matches no policy or scope, or more than one.
type NameError struct {
	// Name is the name in quotes, followed by its policy if it is a scope's. Detail is a sentence with the likely fix.
	Name, Detail string
	// Ambiguous says that it matches more than one, so waiting for a new policy will not help.
	Ambiguous bool
}

func (e *NameError) Error() string { return e.Detail }

// label is the two names of a policy or scope.
type label struct{ name, display string }

func policyLabel(p citrix.Policy) label { return label{p.Name, p.DisplayName} }
func scopeLabel(s citrix.Scope) label   { return label{s.Name, s.DisplayName} }

func (l label) String() string { return cmp.Or(l.display, l.name) }

// fold normalizes letter case, and the two Unicode encodings of an accented letter.
func fold(text string) string { return norm.NFC.String(cases.Fold().String(strings.TrimSpace(text))) }

// matching returns the items that have the given name. It tries an exact match first, then any letter case, then
// without monitorSuffix, and stops at the first that finds any.
func matching[T any](typed string, items []T, labelOf func(T) label) []T {
	// An item's name outranks another item's display name, so that every item can be named.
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

func didYouMean[T any](typed string, items []T, labelOf func(T) label) string {
	var names []string
	for _, item := range items {
		l := labelOf(item)
		names = append(names, l.name, strings.TrimSuffix(l.String(), monitorSuffix))
	}
	return suggest.DidYouMean(typed, names)
}

func findPolicy(catalogue []citrix.Policy, e Entry) (citrix.Policy, *NameError) {
	candidates, where := catalogue, ""
	if e.Service != nil && *e.Service != "" {
		where = fmt.Sprintf(" in the service %q", *e.Service)
		candidates = slices.DeleteFunc(slices.Clone(catalogue), func(p citrix.Policy) bool { return !strings.EqualFold(p.ServiceName, *e.Service) })
	}
	found := matching(e.Name, candidates, policyLabel)
	if len(found) == 1 {
		return found[0], nil
	}
	if len(found) > 1 {
		detail := fmt.Sprintf("%q fits more than one policy. Use one of these:\n%s", e.Name, listPolicies(found))
		return citrix.Policy{}, &NameError{Detail: detail, Ambiguous: true}
	}

	hint := didYouMean(e.Name, catalogue, policyLabel)
	if elsewhere := matching(e.Name, catalogue, policyLabel); len(elsewhere) > 0 {
		hint = " Did you mean:\n" + listPolicies(elsewhere)
	}
	return citrix.Policy{}, &NameError{Name: strconv.Quote(e.Name), Detail: fmt.Sprintf("Citrix lists no policy %q%s.%s", e.Name, where, hint)}
}

func listPolicies(policies []citrix.Policy) string {
	var list strings.Builder
	for _, p := range policies {
		fmt.Fprintf(&list, "\n  { name = %q, service_name = %q } # %s", p.Name, p.ServiceName, policyLabel(p))
	}
	return list.String()
}

func findScope(policy citrix.Policy, typed string) (citrix.Scope, *NameError) {
	scopes, name := policy.Scopes(), fmt.Sprintf("%q of %q", typed, policyLabel(policy))
	switch found := matching(typed, scopes, scopeLabel); {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		var names []string
		for _, scope := range found {
			names = append(names, scope.Name)
		}
		detail := fmt.Sprintf("%q fits more than one scope of the policy %q. Use %s.", typed, policyLabel(policy), suggest.Choices(names))
		return citrix.Scope{}, &NameError{Detail: detail, Ambiguous: true}
	case len(scopes) == 0:
		return citrix.Scope{}, &NameError{Name: name, Detail: fmt.Sprintf("Citrix lists no scopes for the policy %q, so it cannot have %q.", policyLabel(policy), typed)}
	default:
		return citrix.Scope{}, &NameError{Name: name, Detail: fmt.Sprintf("Citrix lists no scope %q for the policy %q.%s", typed, policyLabel(policy), didYouMean(typed, scopes, scopeLabel))}
	}
}

// isAllScope reports whether a scope name from the configuration means the scope "All". It accepts that name even if
// the policy does not list it, as a reply with allScopesSelected may not.
func isAllScope(policy citrix.Policy, typed string) bool {
	scope, problem := findScope(policy, typed)
	return scope.IsAll() || problem != nil && fold(typed) == "all"
}

// preferredName returns the display name if no other item matches it, and otherwise the name.
func preferredName[T any](item T, items []T, labelOf func(T) label) string {
	l := labelOf(item)
	if found := matching(l.String(), items, labelOf); len(found) == 1 && labelOf(found[0]) == l {
		return l.String()
	}
	return l.name
}

// entryOf returns an entry, with no scopes, that matches this policy and no other.
func entryOf(policy citrix.Policy, catalogue []citrix.Policy) Entry {
	sameService := slices.DeleteFunc(slices.Clone(catalogue), func(p citrix.Policy) bool { return p.ServiceName != policy.ServiceName })
	return Entry{Name: preferredName(policy, sameService, policyLabel), Service: &policy.ServiceName}
}
