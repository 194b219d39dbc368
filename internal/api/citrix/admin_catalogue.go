package citrix

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// A new role or scope can take this long to be listed.
	catalogueWait = 3 * time.Minute
	cataloguePoll = 10 * time.Second
)

// Catalogue returns the policies and scopes that can be granted, with none of them checked. Citrix has no call for
// that, so it reads the caller's access, which lists policies whether they are granted or not. The caller may not
// see all of them, so it also reads another administrator's access, unless enough returns true for the caller's.
func (a *Administrators) Catalogue(ctx context.Context, enough func([]Policy) bool) ([]Policy, error) {
	var catalogue []Policy
	var failure error
	for _, source := range []*rest.Cache[[]Policy]{a.callerPolicies, a.otherPolicies} {
		policies, err := source.Get(ctx)
		if rest.IsSignInOrCancel(err) {
			return nil, err
		}
		if catalogue, failure = MergePolicies(catalogue, policies), cmp.Or(err, failure); len(catalogue) > 0 && enough != nil && enough(catalogue) {
			break
		}
	}
	if len(catalogue) == 0 {
		return nil, cmp.Or(failure, errors.New("no administrator's access lists the policies that can be granted"))
	}
	return catalogue, nil
}

// RereadCatalogue is like Catalogue, but first reloads the cached policies if enough returns false for them.
func (a *Administrators) RereadCatalogue(ctx context.Context, enough func([]Policy) bool) ([]Policy, error) {
	if own, _ := a.callerPolicies.GetIf(ctx, enough); !enough(own) {
		_, _ = a.otherPolicies.GetIf(ctx, func(others []Policy) bool { return enough(MergePolicies(own, others)) })
	}
	return a.Catalogue(ctx, enough)
}

// WaitForNames pauses before the catalogue is read again to look for missing names. All callers share one time
// limit for each name. It returns the names that have reached the limit, for which the caller should read one last
// time.
func (a *Administrators) WaitForNames(ctx context.Context, names []string) (overdue []string, err error) {
	return a.rest.WaitFor(ctx, names, cataloguePoll, catalogueWait)
}

// MergePolicies returns the held policies unchanged, and adds each offered policy or scope that they lack, as not
// granted.
func MergePolicies(held, offered []Policy) []Policy {
	all := slices.Clone(held)
	for _, policy := range offered {
		i := slices.IndexFunc(all, func(p Policy) bool { return p.Name == policy.Name && p.ServiceName == policy.ServiceName })
		if i < 0 {
			i, all = len(all), append(all, Policy{Name: policy.Name, ServiceName: policy.ServiceName, DisplayName: policy.DisplayName})
		}
		scopes := slices.Clone(all[i].Scopes())
		for _, scope := range policy.Scopes() {
			if !slices.ContainsFunc(scopes, func(s Scope) bool { return s.Name == scope.Name }) {
				scopes = append(scopes, Scope{Name: scope.Name, DisplayName: scope.DisplayName})
			}
		}
		if len(scopes) > 0 {
			all[i].ScopeChoices = &ScopeChoices{Choices: scopes}
		}
	}
	return all
}

func (a *Administrators) readCallerPolicies(ctx context.Context, _ []Policy) ([]Policy, error) {
	caller, err := a.CallerID(ctx)
	if caller == "" {
		return nil, err
	}
	access, err := a.Access(ctx, Administrator{Identity: Identity{UserID: caller}})
	return access.Policies, err
}

// readOtherPolicies tries a few Full administrators, and then a few Custom ones.
func (a *Administrators) readOtherPolicies(ctx context.Context, _ []Policy) ([]Policy, error) {
	caller, err := a.CallerID(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := a.Rows(ctx)
	if err != nil {
		return nil, err
	}
	for _, row := range append(firstActive(rows, Full, caller), firstActive(rows, Custom, caller)...) {
		var access Access
		if access, err = a.Access(ctx, row); len(access.Policies) > 0 || err != nil && !rest.IsPermanent(err) {
			return access.Policies, err
		}
	}
	return nil, err
}

func firstActive(rows []Administrator, accessType, exceptUserID string) []Administrator {
	var some []Administrator
	for _, row := range rows {
		if row.Status == Active && row.AccessType == accessType && row.Manageable() && (exceptUserID == "" || row.UserID != exceptUserID) && len(some) < 3 {
			some = append(some, row)
		}
	}
	return some
}
