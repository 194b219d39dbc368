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
	// applying says that some resource has been applied.
	applying bool
}

// NewPlan returns a plan with no claims.
func NewPlan() *Plan { return &Plan{claims: map[key][]*Claim{}} }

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

// Report records a claim, and returns an error or a warning for each conflict with an earlier claim.
func (p *Plan) Report(claim Claim) (diags diag.Diagnostics) {
	if p == nil {
		return nil
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.applying && (claim.Intent == Removes || claim.Intent == Leaves) {
		return nil
	}

	for _, r := range rulesFor(claim.Object.Kind) {
		switch claim.Intent {
		case r.another:
			for _, earlier := range p.claimsOfOthers(claim, r.one, r.by) {
				diags.Append(r.diagnostic(*earlier, claim))
			}
		case r.one:
			for _, earlier := range p.claimsOfOthers(claim, r.another, r.by) {
				diags.Append(r.diagnostic(claim, *earlier))
			}
		}
	}
	for _, by := range []comparison{byID, byDeclaration, byKind} {
		for _, k := range claim.Object.keys(claim.Intent, by) {
			p.claims[k] = append(p.claims[k], &claim)
		}
	}
	return diags
}

// claimsOfOthers returns the other resources' claims that have this intent and the claim's object.
func (p *Plan) claimsOfOthers(claim Claim, intent Intent, comparisons []comparison) []*Claim {
	var found []*Claim
	for _, by := range comparisons {
		for _, k := range claim.Object.keys(intent, by) {
			for _, earlier := range p.claims[k] {
				if !isSameResource(claim, *earlier) && !slices.Contains(found, earlier) {
					found = append(found, earlier)
				}
			}
		}
	}
	return found
}
