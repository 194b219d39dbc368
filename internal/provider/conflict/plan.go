package conflict

import (
	"slices"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
)

// Plan holds the claims of one Terraform plan. A nil Plan keeps none, and finds no conflict.
type Plan struct {
	mu     sync.Mutex
	claims map[key][]*Claim
	// warned has the ID of each resource that has had its one warning.
	warned map[string]bool
	// unnamedRemovals are the removals of administrators that no warning has named; see removalsToName.
	unnamedRemovals []Claim
	// applying says that some resource has been applied.
	applying bool
}

// NewPlan returns a plan with no claims.
func NewPlan() *Plan { return &Plan{claims: map[key][]*Claim{}, warned: map[string]bool{}} }

// NoteApplied records that the apply has begun. The only removal that Terraform plans during an apply is that of a
// deposed object, which would look like a conflict with its own replacement. So Report ignores removals from then on.
func (p *Plan) NoteApplied() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.applying = true
}

// Report records a claim, and returns the errors for its conflicts with earlier claims. It also returns a warning, unless
// the claim's resource has had one.
func (p *Plan) Report(claim Claim) (diags diag.Diagnostics) {
	if p == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.applying && (claim.Intent == Removes || claim.Intent == Leaves) {
		return nil
	}

	for _, found := range p.conflictsOf(claim) {
		if found.Severity() == diag.SeverityError || p.takeWarning(claim.Resource) {
			diags.Append(found)
		}
	}
	for _, by := range []comparison{byID, byDeclaration, byKind} {
		for _, k := range claim.Object.keys(claim.Intent, by) {
			p.claims[k] = append(p.claims[k], &claim)
		}
	}
	if removals := p.removalsToName(claim); len(removals) > 0 {
		diags.Append(warnOfRemovalsBesideUnknown(removals))
	}
	return diags
}

// takeWarning reports whether the resource may still get a warning, and records that it has had one.
func (p *Plan) takeWarning(resource Resource) bool {
	isFirst := !p.warned[resource.ID]
	p.warned[resource.ID] = true
	return isFirst
}

// conflictsOf applies the table's rules to the claim.
func (p *Plan) conflictsOf(claim Claim) (found diag.Diagnostics) {
	for _, r := range rulesFor(claim.Object.Kind) {
		switch claim.Intent {
		case r.another:
			for _, earlier := range p.firstClaimsOfOthers(claim, r.one, r.by...) {
				found.Append(r.diagnostic(*earlier, claim))
			}
		case r.one:
			for _, earlier := range p.firstClaimsOfOthers(claim, r.another, r.by...) {
				found.Append(r.diagnostic(claim, *earlier))
			}
		}
	}
	return found
}

// firstClaimsOfOthers returns, for each key of the claim's object, the first claim with this intent that another
// resource made. The later ones add nothing: any that differs from the first has had an error of its own.
func (p *Plan) firstClaimsOfOthers(claim Claim, intent Intent, comparisons ...comparison) []*Claim {
	var found []*Claim
	for _, by := range comparisons {
		for _, k := range claim.Object.keys(intent, by) {
			i := slices.IndexFunc(p.claims[k], func(earlier *Claim) bool { return !isSameResource(claim, *earlier) })
			if i >= 0 && !slices.Contains(found, p.claims[k][i]) {
				found = append(found, p.claims[k][i])
			}
		}
	}
	return found
}

// removalsToName returns the administrators that this claim's warning must name, because one resource removes them
// and another adds someone unknown. Any such removal conflicts with any such addition, so each is named just once: by
// its own resource if an addition came first, and else by the next addition.
func (p *Plan) removalsToName(claim Claim) (named []Object) {
	switch {
	case claim.Object.Kind != Administrator:
	case claim.Intent == Removes:
		if len(p.firstClaimsOfOthers(claim, AddsUnknown, byKind)) > 0 && p.takeWarning(claim.Resource) {
			return []Object{claim.Object}
		}
		p.unnamedRemovals = append(p.unnamedRemovals, claim)
	case claim.Intent == AddsUnknown && !p.warned[claim.Resource.ID]:
		var own []Claim
		for _, removal := range p.unnamedRemovals {
			if isSameResource(claim, removal) {
				own = append(own, removal)
			} else {
				named = append(named, removal.Object)
			}
		}
		p.unnamedRemovals, p.warned[claim.Resource.ID] = own, len(named) > 0
	}
	return named
}
