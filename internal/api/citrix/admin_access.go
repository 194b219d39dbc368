package citrix

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-subscriptions/internal/api/rest"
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
	a.Type = canonical(a.Type, Full, Custom)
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

// Access reads the access of an active administrator.
func (a *Administrators) Access(ctx context.Context, row Administrator) (Access, error) {
	var access Access
	err := callWithID(row, func(id string) error {
		return a.rest.Do(ctx, rest.Request{
			Operation: "read the access of " + row.String(), Method: http.MethodGet,
			URL: rest.Join(a.url, id, "access"), Reply: &access,
		})
	})
	return access, err
}

// AccessIfListed is like Access, but returns ErrNoAdministrator for someone who was removed after the list was
// read.
func (a *Administrators) AccessIfListed(ctx context.Context, row Administrator) (Access, error) {
	access, err := a.Access(ctx, row)
	if !rest.IsPermanent(err) {
		return access, err
	}
	byIDs := Person{Identity: Identity{UcOid: row.UcOid, UserID: row.UserID}}
	if _, listErr := a.list.GetIf(ctx, func(current *adminIndex) bool { return !current.match(byIDs).Found() }); listErr == nil {
		if _, findErr := a.Find(ctx, byIDs, time.Time{}); errors.Is(findErr, ErrNoAdministrator) {
			return Access{}, findErr
		}
	}
	return access, err
}

// RowWithAccess is a row, and its access if that was read.
type RowWithAccess struct {
	Administrator
	Access *Access
}

// WithoutAccess returns the rows as WithCustomAccess does, but reads nothing.
func WithoutAccess(rows []Administrator) []RowWithAccess {
	all := make([]RowWithAccess, len(rows))
	for i, row := range rows {
		all[i].Administrator = row
	}
	return all
}

// WithCustomAccess reads, ten at a time, the access of those rows that are active and Custom.
// It leaves out whoever has left since the list was read.
func (a *Administrators) WithCustomAccess(ctx context.Context, rows []Administrator) ([]RowWithAccess, error) {
	isReadable := func(row Administrator) bool {
		return row.Status == Active && row.AccessType == Custom && row.Manageable()
	}
	all := WithoutAccess(rows)
	readers, ctx := errgroup.WithContext(ctx)
	readers.SetLimit(10)
	for i, row := range rows {
		if !isReadable(row) {
			continue
		}
		readers.Go(func() error {
			access, err := a.AccessIfListed(ctx, row)
			if errors.Is(err, ErrNoAdministrator) {
				return nil
			}
			all[i].Access = &access
			return err
		})
	}
	if err := readers.Wait(); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(all, func(row RowWithAccess) bool { return isReadable(row.Administrator) && row.Access == nil }), nil
}

// SetAccess writes the access of an active administrator, and returns the access that Citrix reports afterwards. A
// change can take a moment to show, so it reads for a few seconds, until isApplied returns true.
func (a *Administrators) SetAccess(ctx context.Context, row Administrator, wanted Access, isApplied func(Access) bool) (Access, error) {
	if wanted.Type != Full {
		if err := a.CheckNotCaller(ctx, row.Identity); err != nil && (row.AccessType == Full || !errors.Is(err, ErrLockout)) {
			return Access{}, err
		}
	}
	err := callWithID(row, func(id string) error {
		return a.rest.Do(ctx, rest.Request{
			Operation: "change the access of " + row.String(), Method: http.MethodPut,
			URL: rest.Join(a.url, "access"), Query: url.Values{"id": {id}}, JSON: wanted,
			TookEffect: func(ctx context.Context) (bool, error) {
				access, err := a.Access(ctx, row)
				return err == nil && isApplied(access), err
			},
		})
	})
	if err != nil {
		return Access{}, err
	}

	ctx, end := rest.WithReadBack(ctx)
	defer end()
	var access Access
	_, err = rest.Poll(ctx, a.rest.Clock, func(ctx context.Context) (_ bool, err error) {
		access, err = a.Access(ctx, row)
		return err == nil && isApplied(access), err
	})
	if err == nil {
		row.AccessType = access.Type
		a.list.Update(ctx, func(current *adminIndex) *adminIndex { return current.put(row) })
	}
	return access, err
}
