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

// NoteImport records that this run imported the resource, which the check for conflicts needs to know. Every
// ImportState must call it.
func (r *Record) NoteImport(ctx context.Context, private Private, diags *diag.Diagnostics) {
	id := ensureInstanceID(ctx, private, diags).ID
	r.WithNotes(func(notes *Notes) { notes.imported[id] = true })
}

// Claims lets one resource's ModifyPlan report what it will do to a remote object, so that the conflict package
// can find two resources that manage the same object.
type Claims struct {
	// IsReplacement is true in the second of the two calls in which Terraform plans a replacement, which looks like a
	// create. Terraform drops the warnings of that call, so the first call, which has the prior state, must report the
	// claims.
	IsReplacement bool

	run    *Run
	record *Record
	// importPrefix starts the ID of an import block that a message suggests.
	importPrefix string
	resource     conflict.Resource
	diags        *diag.Diagnostics
}

// BeginClaims starts one call of ModifyPlan, and stores an instance ID if the resource has none. Call it before
// BeginPlan, whose own instance ID would make a new resource look like a replacement.
func (r *Run) BeginClaims(ctx context.Context, record *Record, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) Claims {
	instance := ensureInstanceID(ctx, resp.Private, &resp.Diagnostics)
	return Claims{IsReplacement: instance.Stored && req.State.Raw.IsNull(), run: r, record: record, resource: instance, diags: &resp.Diagnostics}
}

// Report records the claim, and adds the errors for its conflicts with other resources, and at most one warning for
// the resource. It reports whether it added anything.
func (c Claims) Report(claim conflict.Claim) (hasConflict bool) {
	// The only removal that Terraform plans during an apply is that of a deposed object, which would look like a conflict
	// with its own replacement.
	if c.run.spansPlans || c.run.isApplying.Load() && (claim.Intent == conflict.Removes || claim.Intent == conflict.Leaves) {
		return false
	}
	claim.Resource, claim.Object.ImportPrefix = c.resource, c.importPrefix
	found := c.record.report(claim)
	c.diags.Append(found...)
	return len(found) > 0
}
