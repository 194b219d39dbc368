package run

import (
	"context"
	"crypto/rand"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/provider/conflict"
)

// ensureInstanceID returns the resource's instance ID, and first stores a new one if it has none.
func ensureInstanceID(ctx context.Context, private Private, diags *diag.Diagnostics) conflict.Resource {
	if id := instanceIDKey.Get(ctx, private, diags); id != "" {
		return conflict.Resource{ID: id, Stored: true}
	}
	id := rand.Text()
	instanceIDKey.Set(ctx, private, id, diags)
	return conflict.Resource{ID: id}
}

// RecordImport records that this run imported the resource, which the check for conflicts needs to know. Every
// ImportState must call it.
func (r Run) RecordImport(ctx context.Context, private Private, diags *diag.Diagnostics) {
	r.Facts.importedInstances.Set(ensureInstanceID(ctx, private, diags).ID, true)
}

// Claims lets one resource's ModifyPlan report what it will do to a remote object, so that the conflict package
// can find two resources that manage the same object.
type Claims struct {
	// IsReplacement is true in the second of the two calls in which Terraform plans a replacement, which looks like a
	// create. Terraform drops the warnings of that call, so the first call, which has the prior state, must report the
	// claims.
	IsReplacement bool

	plan     *conflict.Plan
	resource conflict.Resource
	diags    *diag.Diagnostics
}

// BeginClaims starts one call of ModifyPlan, and stores an instance ID if the resource has none. Call it before
// BeginPlan, whose own instance ID would make a new resource look like a replacement.
func (r Run) BeginClaims(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) Claims {
	claims := r.BeginClaimsInPlace(ctx, resp.Private, &resp.Diagnostics)
	claims.IsReplacement = claims.resource.Stored && req.State.Raw.IsNull()
	return claims
}

// BeginClaimsInPlace is BeginClaims for a plan that is known not to replace the resource.
func (r Run) BeginClaimsInPlace(ctx context.Context, private Private, diags *diag.Diagnostics) Claims {
	instance := ensureInstanceID(ctx, private, diags)
	instance.Imported = r.Facts.importedInstances.Get(instance.ID)
	return Claims{plan: r.conflicts, resource: instance, diags: diags}
}

// Report records the claim, and adds the errors for its conflicts with other resources, and at most one warning for
// the resource. It reports whether it added anything.
func (c Claims) Report(claim conflict.Claim) (hasConflict bool) {
	claim.Resource = c.resource
	found := c.plan.Report(claim)
	c.diags.Append(found...)
	return len(found) > 0
}
