package doctor

import (
	"context"
	"slices"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
)

const (
	accessReplies = "citrix.access"
	// Access is read for at most this many Custom administrators, however large the tenant is.
	customSample = 8
)

func (c *citrixChecks) access(ctx context.Context, row admin.Row) (access citrix.Access, err error) {
	c.recordReplies(accessReplies, func() { access, err = c.admins.ReadAccess(ctx, row.Person) })
	return access, err
}

func (c *citrixChecks) readAccess(ctx context.Context) finding {
	with := func(accessType string) func(admin.Row) bool {
		return func(row admin.Row) bool {
			return row.IsActive() && row.IsManageable() && row.AccessType == accessType && !c.isCaller(row)
		}
	}
	for _, row := range append(firstMatching(c.rows, 1, with(citrix.Full)), firstMatching(c.rows, customSample, with(citrix.Custom))...) {
		access, err := c.access(ctx, row)
		if err != nil {
			return newFailure(err)
		}
		c.sample = append(c.sample, access)
	}
	if c.sample == nil {
		return newUnchecked("There is no active administrator but the caller.")
	}
	return newOK("Administrators whose access was read: %d.", len(c.sample))
}

// countMissing counts the policies and scopes that the sample lists and that are not among the given policies.
func (c *citrixChecks) countMissing(policies []citrix.Policy) int {
	size := func(catalogue []citrix.Policy) (names int) {
		for _, policy := range catalogue {
			names += 1 + len(policy.Scopes())
		}
		return names
	}
	all := policies
	for _, access := range c.sample {
		all = policy.Merge(all, access.Policies)
	}
	return size(all) - size(policies)
}

func (c *citrixChecks) checkCallersCatalogue(ctx context.Context) finding {
	const instead = "The provider then looks in another administrator's access, so keep an active Full user or group."
	if c.caller == "" {
		return newUnchecked("The token names nobody.")
	}
	own, err := c.access(ctx, admin.Row{Person: admin.Person{UserID: c.caller}})
	switch {
	case err != nil:
		return newDifference("The caller's own access cannot be read. %s %s", describeError(err), instead)
	case len(own.Policies) == 0 && len(c.sample) > 0 && len(c.sample[0].Policies) == 0:
		return newUnchecked("It lists no policies, but nor does another Full administrator's.")
	case len(own.Policies) == 0:
		return newDifference("The caller's access lists no policies. %s", instead)
	case c.countMissing(own.Policies) > 0:
		return newDifference("Policies and scopes that the caller's access lacks: %d. %s", c.countMissing(own.Policies), instead)
	case c.sample == nil:
		return newUnchecked("The caller's access lists policies, and there is nobody's to compare it with.")
	default:
		return newOK("The caller's access lists all %d policies that others' do.", len(own.Policies))
	}
}

func (c *citrixChecks) checkFullCatalogue(context.Context) finding {
	if len(c.sample) == 0 || c.sample[0].Type != citrix.Full {
		return newUnchecked("There is no active Full administrator but the caller.")
	}
	if policies := c.sample[0].Policies; len(policies) == 0 || c.countMissing(policies) > 0 {
		return newDifference("A Full administrator's access does not list every policy. One that no access lists to the provider cannot be granted.")
	}
	return newOK("A Full administrator's access lists the policies.")
}

func (c *citrixChecks) checkScopeAll(context.Context) finding {
	found := newUnchecked(`None of the Custom administrators read holds a policy in the scope "All".`)
	for _, access := range c.sample {
		for _, policy := range access.Policies {
			if access.Type != citrix.Custom || !policy.Checkable.Value || !policy.HoldsAll() || len(policy.Scopes()) == 0 {
				continue
			}
			if policy.ScopeChoices.AllScopesSelected {
				return newDifference(`A grant has allScopesSelected. Declare scopes = ["All"] for it.`)
			}
			if !slices.ContainsFunc(policy.Scopes(), func(scope citrix.Scope) bool { return scope.Checkable.Value }) {
				return newDifference(`A grant has no scope checked, and none to choose but "All". That meets scopes = ["All"].`)
			}
			found = newOK(`The scope "All" is checked like any other.`)
		}
	}
	return found
}
