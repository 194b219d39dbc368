package citrix

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// Access is what an administrator may do. A reply lists every policy, granted or not.
type Access struct {
	Type string `json:"accessType"`
	// With Full access, Citrix's documentation sends null here, and Citrix's own client leaves the field out.
	Policies []Policy `json:"policies,omitzero"`
}

// Policy is a permission, or a role in one of Citrix's services.
type Policy struct {
	Name         string        `json:"name"`
	ServiceName  string        `json:"serviceName"`
	DisplayName  string        `json:"displayName,omitempty"`
	Checkable    Checkable     `json:"checkable"`
	ScopeChoices *ScopeChoices `json:"scopeChoices,omitempty"`
}

// ScopeChoices are the parts of a service to which a policy can be confined.
type ScopeChoices struct {
	AllScopesSelected bool    `json:"allScopesSelected"`
	Choices           []Scope `json:"choices"`
}

// Scope is one of a policy's choices.
type Scope struct {
	Name        string    `json:"name"`
	DisplayName string    `json:"displayName,omitempty"`
	Checkable   Checkable `json:"checkable"`
}

// Checkable says whether a policy or scope is granted.
type Checkable struct {
	Value          bool  `json:"value"`
	CanChangeValue *bool `json:"canChangeValue,omitempty"`
}

// Checked returns a Checkable to send.
func Checked(value bool) Checkable { return Checkable{Value: value, CanChangeValue: new(true)} }

// Locked reports whether Citrix says that the value cannot be changed. A missing field counts as unlocked, because
// locked grants are not revoked.
func (c Checkable) Locked() bool { return c.CanChangeValue != nil && !*c.CanChangeValue }

// Scopes returns the policy's scopes. If AllScopesSelected is set, each is returned as granted.
func (p Policy) Scopes() []Scope {
	if p.ScopeChoices == nil {
		return nil
	}
	if !p.ScopeChoices.AllScopesSelected {
		return p.ScopeChoices.Choices
	}
	scopes := slices.Clone(p.ScopeChoices.Choices)
	for i := range scopes {
		scopes[i].Checkable.Value = true
	}
	return scopes
}

// IsAll reports whether this is the scope "All", which covers every other.
func (s Scope) IsAll() bool { return strings.EqualFold(cmp.Or(s.DisplayName, s.Name), "All") }

// HoldsAll reports whether a granted policy has the scope "All". Citrix shows that in three ways: the scope is
// checked, AllScopesSelected is set, or, as in its documentation, the scope is unchecked but there is no other.
func (p Policy) HoldsAll() bool {
	return p.ScopeChoices != nil && (p.ScopeChoices.AllScopesSelected ||
		slices.ContainsFunc(p.Scopes(), func(scope Scope) bool { return scope.IsAll() && scope.Checkable.Value }) ||
		!slices.ContainsFunc(p.Scopes(), func(scope Scope) bool { return !scope.IsAll() }))
}

// Check implements rest.Checker.
func (a *Access) Check() error {
	a.Type = canonical(a.Type, AccessTypes())
	switch {
	case a.Type == "":
		return errors.New("it has no access type")
	case a.Type == Custom && a.Policies == nil:
		return errors.New("it has Custom access but no list of policies")
	case slices.ContainsFunc(a.Policies, func(p Policy) bool { return p.Name == "" }):
		return errors.New("it has a policy with no name")
	default:
		return nil
	}
}
