package tenant

import (
	"context"
	"crypto/rand"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/provider/conflict"
)

// instanceKey has a random ID for the resource instance. It tells one resource that is planned twice from two resources.
const instanceKey Key[string] = "instance"

// instanceOf returns the resource's ID, and gives it one if it has none.
func instanceOf(ctx context.Context, private Private, diags *diag.Diagnostics) conflict.Resource {
	if id := instanceKey.Get(ctx, private, diags); id != "" {
		return conflict.Resource{ID: id, Stored: true}
	}
	id := rand.Text()
	instanceKey.Set(ctx, private, id, diags)
	return conflict.Resource{ID: id}
}

func importedInstance(id string) Topic { return Topic{"imported", id} }

// NoteImport must be called by ImportState.
func (t Tenant) NoteImport(ctx context.Context, private Private, diags *diag.Diagnostics) {
	id := instanceOf(ctx, private, diags).ID
	t.Notes.Add(importedInstance(id), id)
}

// Claims reports what one resource's plan does to the conflict table.
type Claims struct {
	// IsReplacement says that this call plans the new half of a replacement. Terraform drops
	// its warnings, so the call before it, which has the prior state, does the reporting.
	IsReplacement bool

	plan     *conflict.Plan
	resource conflict.Resource
	diags    *diag.Diagnostics
}

// Claims must be the first use of the private state in ModifyPlan.
func (t Tenant) Claims(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) Claims {
	instance := instanceOf(ctx, resp.Private, &resp.Diagnostics)
	instance.Imported = len(t.Notes.Get(importedInstance(instance.ID))) > 0
	return Claims{IsReplacement: instance.Stored && req.State.Raw.IsNull(), plan: t.Conflicts, resource: instance, diags: &resp.Diagnostics}
}

// Report adds the table's verdicts to the plan's diagnostics, and reports whether there were any.
func (c Claims) Report(claim conflict.Claim) (conflicts bool) {
	claim.Resource = c.resource
	verdicts := c.plan.Report(claim)
	c.diags.Append(verdicts...)
	return len(verdicts) > 0
}
