package sandbox

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
)

// Policy is something that can be granted.
type Policy struct {
	Name, Service, DisplayName string
	Scopes                     []Scope
}

// GrantKey returns a policy's key in Grants. That is its name, with its service in front if an earlier policy has the
// same name.
func GrantKey(policies []Policy, service, name string) string {
	if i := slices.IndexFunc(policies, func(p Policy) bool { return p.Name == name }); i >= 0 && policies[i].Service != service {
		return service + "/" + name
	}
	return name
}

// Scope is a part of a service to which a policy can be confined.
type Scope struct {
	Name, DisplayName string
}

// DefaultPolicies returns the made-up policies of a sandbox that is given none.
func DefaultPolicies() []Policy {
	var policies []Policy
	for _, name := range []string{
		"cloudLibrary", "customerDashboard", "domains", "licensing", "notifications",
		"resourceLocations", "secureClients", "systemlog", "workspaceConfiguration",
	} {
		policies = append(policies, Policy{Name: name, Service: "Platform"})
	}
	scopes := []Scope{{"XenDesktop-FullAdmin", "All"}, {"scope-europe", "Europe"}, {"scope-sao-paulo", "São Paulo"}}
	return append(policies,
		Policy{"R-cloud", "XenDesktop", "Cloud Administrator", scopes},
		Policy{"R-delivery-group", "XenDesktop", "Delivery Group Administrator", scopes},
		Policy{"R-help-desk", "XenDesktop", "Help Desk Administrator - Access to 'Monitor' tab only", scopes},
		Policy{"R-read-only", "XenDesktop", "Read Only Administrator", scopes},
		Policy{"R-securite", "XenDesktop", "Équipe Sécurité", scopes},
		Policy{"wem-read-only", "WEM", "Read Only Administrator", nil},
	)
}

// AddPolicy makes a policy grantable, in place of any with its name.
func (s *Sandbox) AddPolicy(policy Policy) {
	defer s.lock()()
	s.policies = append(slices.DeleteFunc(s.policies, func(p Policy) bool { return p.Name == policy.Name }), policy)
}

type accessModel struct {
	AccessType string        `json:"accessType"`
	Policies   []policyModel `json:"policies"`
}

type policyModel struct {
	choiceModel
	ServiceName  string        `json:"serviceName"`
	ScopeChoices *choicesModel `json:"scopeChoices,omitempty"`
}

type choicesModel struct {
	AllScopesSelected bool          `json:"allScopesSelected"`
	Choices           []choiceModel `json:"choices"`
}

type choiceModel struct {
	Name        string     `json:"name"`
	DisplayName string     `json:"displayName,omitempty"`
	Checkable   *checkable `json:"checkable"`
}

type checkable struct {
	Value          bool `json:"value"`
	CanChangeValue bool `json:"canChangeValue"`
}

func (s *Sandbox) readAccess(r request) reply {
	a := s.administratorByID(r.PathValue("id"))
	if a == nil && r.PathValue("id") == s.ownerID {
		a = s.copiedCaller
	}
	switch {
	case a == nil:
		return noSuchAdministrator()
	case s.isCaller(a) && s.behaviour.CallerAccessHidden:
		return reply{status: http.StatusForbidden}
	case a.staleReads > 0:
		a.staleReads--
		return ok(a.staleAccess)
	default:
		return ok(s.accessOf(a))
	}
}

func (s *Sandbox) accessOf(a *Administrator) accessModel {
	access := accessModel{AccessType: a.AccessType}
	if a.AccessType == full && s.behaviour.FullAccessListsNothing {
		return access
	}
	for _, policy := range s.policiesInOrder(a.PolicyOrder) {
		if !s.isCaller(a) || policy.Service != s.behaviour.CallerLacksService {
			access.Policies = append(access.Policies, s.policyOf(a, policy))
		}
	}
	return access
}

// policiesInOrder returns the policies with these keys, and then the others.
func (s *Sandbox) policiesInOrder(keys []string) []Policy {
	if len(keys) == 0 {
		return s.policies
	}
	first, others := make([]Policy, len(keys)), []Policy{}
	for _, policy := range s.policies {
		if i := slices.Index(keys, GrantKey(s.policies, policy.Service, policy.Name)); i >= 0 {
			first[i] = policy
		} else {
			others = append(others, policy)
		}
	}
	return append(slices.DeleteFunc(first, func(p Policy) bool { return p.Name == "" }), others...)
}

func (s *Sandbox) policyOf(a *Administrator, policy Policy) policyModel {
	key := GrantKey(s.policies, policy.Service, policy.Name)
	scopes, granted := a.Grants[key]
	changeable := !slices.Contains(a.Locked, key)
	model := policyModel{choiceModel{policy.Name, policy.DisplayName, &checkable{granted, changeable}}, policy.Service, nil}
	if policy.Scopes != nil {
		model.ScopeChoices = &choicesModel{AllScopesSelected: slices.Contains(a.AllScopes, key)}
	}
	for _, scope := range policy.Scopes {
		choice := choiceModel{scope.Name, scope.DisplayName, &checkable{slices.Contains(scopes, scope.Name), changeable}}
		model.ScopeChoices.Choices = append(model.ScopeChoices.Choices, choice)
		switch {
		case scope.DisplayName != "All" || !choice.Checkable.Value:
		case s.behaviour.ScopeAll == AllFlagged:
			model.ScopeChoices.AllScopesSelected = true
		case s.behaviour.ScopeAll == AllUnchecked:
			choice.Checkable.Value, model.ScopeChoices.Choices = false, []choiceModel{choice}
			return model
		}
	}
	return model
}

func (s *Sandbox) writeAccess(r request) reply {
	var in accessModel
	if err := r.decode(&in); err != nil {
		return citrixError(http.StatusBadRequest, err.Error())
	}
	a := s.administratorByID(r.query("id"))
	if a == nil {
		return noSuchAdministrator()
	}
	before := a.clone()
	a.staleAccess, a.staleReads = s.accessOf(a), s.behaviour.AccessLag
	if err := s.grantAccess(a, in); err != nil {
		return citrixError(http.StatusBadRequest, err.Error())
	}
	a.Updated = s.Clock.Now()
	s.logAdministrator("Update", a, before.AccessType)
	s.reportWrite(WriteAccess, before)
	return ok(nil)
}

// grantAccess gives the administrator the access. If any part of it is invalid, it changes nothing.
func (s *Sandbox) grantAccess(a *Administrator, in accessModel) error {
	if in.AccessType == full && in.Policies == nil {
		a.AccessType, a.Grants, a.AllScopes = full, Grants{}, nil
		return nil
	}
	if in.AccessType != custom {
		return errors.New("the accessType must be Custom, or Full with null policies")
	}

	grants, allScopes := Grants{}, []string{}
	if s.behaviour.AccessMerges {
		maps.Copy(grants, a.Grants)
		allScopes = slices.Clone(a.AllScopes)
	}
	for _, model := range in.Policies {
		key := GrantKey(s.policies, model.ServiceName, model.Name)
		scopes, err := s.scopesAfter(model, grants[key])
		if err != nil {
			return err
		}
		delete(grants, key)
		allScopes = slices.DeleteFunc(allScopes, func(name string) bool { return name == key })
		if model.Checkable.Value {
			grants[key] = scopes
		}
		if model.Checkable.Value && model.ScopeChoices != nil && model.ScopeChoices.AllScopesSelected {
			allScopes = append(allScopes, key)
		}
	}
	for _, name := range a.Locked {
		delete(grants, name)
		if scopes, granted := a.Grants[name]; granted {
			grants[name] = scopes
		}
	}
	a.AccessType, a.Grants, a.AllScopes = custom, grants, allScopes
	return nil
}

// scopesAfter validates one policy of a request, and returns the scopes that the administrator holds once it is
// applied.
func (s *Sandbox) scopesAfter(model policyModel, held []string) ([]string, error) {
	i := slices.IndexFunc(s.policies, func(p Policy) bool { return p.Name == model.Name && p.Service == model.ServiceName })
	if i < 0 || model.Checkable == nil {
		return nil, fmt.Errorf("the policy %q of service %q is unknown, or has no checkable", model.Name, model.ServiceName)
	}
	if model.ScopeChoices == nil {
		return held, nil
	}
	scopes := slices.Clone(held)
	for _, choice := range model.ScopeChoices.Choices {
		if choice.Checkable == nil || !slices.ContainsFunc(s.policies[i].Scopes, func(scope Scope) bool { return scope.Name == choice.Name }) {
			return nil, fmt.Errorf("the scope %q of policy %q is unknown, or has no checkable", choice.Name, model.Name)
		}
		scopes = slices.DeleteFunc(scopes, func(name string) bool { return name == choice.Name })
		if choice.Checkable.Value {
			scopes = append(scopes, choice.Name)
		}
	}
	slices.Sort(scopes)
	return scopes, nil
}
