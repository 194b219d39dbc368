package conflict

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// Index finds the conflicts among the claims that are reported to it. It is not safe for concurrent use.
type Index struct {
	claims map[key][]*Claim
	// warned has the ID of each resource that has had its one warning.
	warned map[string]bool
	// unnamedRemovals are the removals of administrators that no warning has named; see removalsToName.
	unnamedRemovals []Claim
}

// NewIndex returns an index with no claims.
func NewIndex() *Index { return &Index{claims: map[key][]*Claim{}, warned: map[string]bool{}} }

// Report records a claim, and returns the errors for its conflicts with earlier claims. It also returns a warning, unless
// the claim's resource has had one.
func (x *Index) Report(claim Claim) (diags diag.Diagnostics) {
	for _, found := range x.conflictsOf(claim) {
		if found.Severity() == diag.SeverityError || x.takeWarning(claim.Resource) {
			diags.Append(found)
		}
	}
	for _, by := range []comparison{byID, byDeclaration, byKind} {
		for _, k := range claim.Object.keys(claim.Intent, by) {
			x.claims[k] = append(x.claims[k], &claim)
		}
	}
	if removals := x.removalsToName(claim); len(removals) > 0 {
		diags.Append(warnOfRemovalsBesideUnknown(removals))
	}
	return diags
}

// takeWarning reports whether the resource may still get a warning, and records that it has had one.
func (x *Index) takeWarning(resource Resource) bool {
	isFirst := !x.warned[resource.ID]
	x.warned[resource.ID] = true
	return isFirst
}

// conflictsOf applies the table's rules to the claim.
func (x *Index) conflictsOf(claim Claim) (found diag.Diagnostics) {
	for _, r := range rulesFor(claim.Object.Kind) {
		switch claim.Intent {
		case r.another:
			for _, earlier := range x.firstClaimsOfOthers(claim, r.one, r.by...) {
				found.Append(r.diagnostic(*earlier, claim))
			}
		case r.one:
			for _, earlier := range x.firstClaimsOfOthers(claim, r.another, r.by...) {
				found.Append(r.diagnostic(claim, *earlier))
			}
		}
	}
	return found
}

// firstClaimsOfOthers returns, for each key of the claim's object, the first claim with this intent that another
// resource made. The later ones add nothing: any that differs from the first has had an error of its own.
func (x *Index) firstClaimsOfOthers(claim Claim, intent Intent, comparisons ...comparison) []*Claim {
	var found []*Claim
	for _, by := range comparisons {
		for _, k := range claim.Object.keys(intent, by) {
			i := slices.IndexFunc(x.claims[k], func(earlier *Claim) bool { return !isSameResource(claim, *earlier) })
			if i >= 0 && !slices.Contains(found, x.claims[k][i]) {
				found = append(found, x.claims[k][i])
			}
		}
	}
	return found
}

// removalsToName returns the administrators that this claim's warning must name, because one resource removes them
// and another adds someone unknown. Any such removal conflicts with any such addition, so each is named just once: by
// its own resource if an addition came first, and else by the next addition.
func (x *Index) removalsToName(claim Claim) (named []Object) {
	switch {
	case claim.Object.Kind != Administrator:
	case claim.Intent == Removes:
		if len(x.firstClaimsOfOthers(claim, AddsUnknown, byKind)) > 0 && x.takeWarning(claim.Resource) {
			return []Object{claim.Object}
		}
		x.unnamedRemovals = append(x.unnamedRemovals, claim)
	case claim.Intent == AddsUnknown && !x.warned[claim.Resource.ID]:
		var own []Claim
		for _, removal := range x.unnamedRemovals {
			if isSameResource(claim, removal) {
				own = append(own, removal)
			} else {
				named = append(named, removal.Object)
			}
		}
		x.unnamedRemovals, x.warned[claim.Resource.ID] = own, len(named) > 0
	}
	return named
}
