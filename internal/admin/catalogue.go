package admin

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrNoCatalogue means that every read succeeded, and none showed a policy.
var ErrNoCatalogue = errors.New("no administrator's access lists the policies that can be granted")

// Catalogue returns all the policies and scopes that can be granted, with none of them checked. Citrix has no call for
// that, but an administrator's access lists policies whether they are granted or not.
func (c *Customer) Catalogue(ctx context.Context) ([]citrix.Policy, error) {
	return c.catalogueUntil(ctx, func([]citrix.Policy) bool { return false })
}

// CatalogueFor returns as much of the catalogue as it takes to find the entries. If one is missing and the holder is
// active, it adds the policies that their own access lists, as the caller may not see them all.
func (c *Customer) CatalogueFor(ctx context.Context, entries []policy.Entry, holder Person) ([]citrix.Policy, error) {
	hasAll := policy.CanResolve(entries)
	catalogue, err := c.catalogueUntil(ctx, hasAll)
	if hasAll(catalogue) || !holder.IsActive() || rest.IsSignInOrCancel(err) {
		return catalogue, err
	}
	held, heldErr := c.ReadAccess(ctx, holder)
	if heldErr != nil || len(held.Policies) == 0 {
		return catalogue, err
	}
	return policy.Merge(held.Policies, catalogue), nil
}

// catalogueUntil reads the caller's access, and then another administrator's unless the caller's is enough.
func (c *Customer) catalogueUntil(ctx context.Context, isEnough func([]citrix.Policy) bool) ([]citrix.Policy, error) {
	var catalogue []citrix.Policy
	var failure error
	for _, source := range []*rest.Cache[[]citrix.Policy]{c.callerPolicies, c.otherPolicies} {
		policies, err := source.Get(ctx)
		if rest.IsSignInOrCancel(err) {
			return nil, err
		}
		catalogue, failure = policy.Merge(catalogue, policies), cmp.Or(err, failure)
		if len(catalogue) > 0 && isEnough(catalogue) {
			break
		}
	}
	if len(catalogue) == 0 {
		return nil, cmp.Or(failure, ErrNoCatalogue)
	}
	return catalogue, nil
}

// policiesToSend returns what to send for the declared policies, once Citrix lists every name in them.
func (c *Customer) policiesToSend(ctx context.Context, declared []policy.Entry, held citrix.Access) ([]citrix.Policy, error) {
	if len(declared) == 0 {
		return nil, nil
	}
	// The administrator's own access may list policies that the caller's does not.
	hasAll := func(catalogue []citrix.Policy) bool {
		return policy.CanResolve(declared)(policy.Merge(held.Policies, catalogue))
	}

	catalogue, err := c.catalogueUntil(ctx, hasAll)
	if hasAll(nil) && !rest.IsSignInOrCancel(err) {
		err = nil
	}
	var overdue []string
	for err == nil {
		listed := policy.Merge(held.Policies, catalogue)
		wanted, problems := policy.Resolve(listed, declared)
		if len(problems) == 0 {
			return wanted.Request(catalogue, held), nil
		}
		if i := slices.IndexFunc(problems, func(p *policy.NameError) bool { return p.Ambiguous }); i >= 0 {
			return nil, problems[i]
		}
		missing := policy.MissingNames(listed, declared)
		for _, name := range overdue {
			if problem := missing[name]; problem != nil {
				return nil, problem
			}
		}
		if overdue, err = c.policyWait.pause(ctx, slices.Sorted(maps.Keys(missing))); err != nil {
			return nil, problems[0]
		}
		if own, _ := c.callerPolicies.GetIf(ctx, hasAll); !hasAll(own) {
			_, _ = c.otherPolicies.GetIf(ctx, func(others []citrix.Policy) bool { return hasAll(policy.Merge(own, others)) })
		}
		catalogue, err = c.catalogueUntil(ctx, hasAll)
	}
	return nil, err
}

func (c *Customer) readCallerPolicies(ctx context.Context) ([]citrix.Policy, error) {
	caller, err := c.CallerID(ctx)
	if caller == "" {
		return nil, err
	}
	access, err := c.ReadAccess(ctx, Person{UserID: caller})
	return access.Policies, err
}

// readOtherPolicies tries a few Full administrators, and then a few Custom ones.
func (c *Customer) readOtherPolicies(ctx context.Context) ([]citrix.Policy, error) {
	caller, err := c.CallerID(ctx)
	if err != nil {
		return nil, err
	}
	rows, err := c.AllRowsWithGuessedStatus(ctx)
	aFewWith := func(accessType string) []Row {
		some := slices.DeleteFunc(slices.Clone(rows), func(row Row) bool {
			return !row.IsActive() || row.AccessType != accessType || !row.IsManageable() || row.HasID(caller)
		})
		return some[:min(len(some), 3)]
	}
	for _, row := range append(aFewWith(citrix.Full), aFewWith(citrix.Custom)...) {
		var access citrix.Access
		if access, err = c.ReadAccess(ctx, row.Person); len(access.Policies) > 0 || err != nil && !rest.IsPermanent(err) {
			return access.Policies, err
		}
	}
	return nil, err
}
