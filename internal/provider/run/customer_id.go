package run

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// ConfiguredCustomer returns the customer that a customer_id argument names, or else the default customer. It fills in
// an argument that is null.
func (r *Run) ConfiguredCustomer(ctx context.Context, customerID *types.String, diags *diag.Diagnostics) *Customer {
	customer := r.Customer(customerID.ValueString())
	switch {
	case customerID.IsUnknown():
		return r.unknownCustomer()
	case customerID.IsNull() && customer.ID != "":
		*customerID = types.StringValue(customer.ID)
	}
	SubjectOf(ctx).add(customer)
	customer.warnOfSettings.Do(func() { diags.Append(customer.settingsWarnings...) })
	return customer
}

// unknownCustomer returns a customer that has no clients, and shares its record with no other resource. If all customers
// are managed in the same place, so is this one, and a saved plan is held to that.
func (r *Run) unknownCustomer() *Customer {
	unknown := r.newCustomer(owner{}, unknownConnection[citrix.Client]("customer_id"))
	administrators, webhooks := r.defaultCustomer.Administrators.ManagedIn, r.defaultCustomer.Webhooks.ManagedIn
	for _, id := range r.settings.CustomersWithCredentials {
		if other := r.Customer(id); other.Administrators.ManagedIn != administrators || other.Webhooks.ManagedIn != webhooks {
			return unknown
		}
	}
	unknown.Administrators.ManagedIn, unknown.Webhooks.ManagedIn = administrators, webhooks
	return unknown
}

// StoredCustomer returns the customer of a resource that is in the state. Releases up to 0.4.0 stored that in private
// state alone, so it fills in a customer_id that is null.
func (r *Run) StoredCustomer(ctx context.Context, customerID *types.String, private Private, diags *diag.Diagnostics) *Customer {
	recorded := ownerKey.Get(ctx, private, diags)
	if customerID.IsNull() && recorded.ID != "" {
		*customerID = types.StringValue(recorded.ID)
	}
	isAssumed := customerID.IsNull()
	customer := r.ConfiguredCustomer(ctx, customerID, diags)
	if isAssumed {
		customer.Record.NoteImport(ctx, private, diags) // as after a move from Citrix's provider
	}

	// A former default customer that has no credentials of its own would get the variables' credentials, which are the new default's.
	wasDefault := !recorded.NotDefault && strings.EqualFold(recorded.ID, customer.ID)
	if wasDefault && customer != r.defaultCustomer && r.defaultCustomer.ID != "" && !customer.hasOwnCredentials() && !customer.Citrix.Unknown {
		r.refuseChangedDefault(ctx, customer, diags)
	}
	return customer
}

func (r *Run) refuseChangedDefault(ctx context.Context, stored *Customer, diags *diag.Diagnostics) {
	SubjectOf(ctx).Customers = nil // the error names both customers itself
	current := "the provider has no default customer"
	if r.defaultCustomer.ID != "" {
		current = fmt.Sprintf("the provider is set up for %q", r.defaultCustomer.ID)
	}
	diags.AddError(otherOwnerSummary, fmt.Sprintf(
		"The resource belongs to %q, but %s. Nothing was changed.\n\n"+
			"Check citrix.customer_id (CITRIX_CUSTOMER_ID), and that this is the right state. If the change is meant, give %[1]q its credentials in "+
			"CITRIX_CREDENTIALS, and set customer_id on the resource: to %[1]q to keep it there, or to another customer to replace it.",
		stored.ID, current))
}

// ImportingCustomer returns the customer that an import names, or else the default customer, and notes the import.
func (r *Run) ImportingCustomer(ctx context.Context, customerID string, private Private, diags *diag.Diagnostics) *Customer {
	customer := r.ConfiguredCustomer(ctx, new(types.StringValue(customerID)), diags)
	customer.Record.NoteImport(ctx, private, diags)
	return customer
}

// CustomerPlan says whose a resource is before and after the apply.
type CustomerPlan struct {
	// Prior and Next differ only if the plan replaces the resource for its customer_id.
	Prior, Next *Customer
	claims      Claims
}

// ChangesCustomer reports whether the resource is removed from one customer, and made anew at another.
func (p CustomerPlan) ChangesCustomer() bool { return p.Prior != p.Next }

// ClaimsAt returns the way to report what the resource does at one of the two customers.
func (p CustomerPlan) ClaimsAt(customer *Customer) Claims {
	p.claims.record, p.claims.importPrefix = customer.Record, customer.importPrefix()
	return p.claims
}

// PlanCustomer starts the ModifyPlan of a Citrix resource, and plans its customer_id. Decode the plan from the response
// afterwards.
func (r *Run) PlanCustomer(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) CustomerPlan {
	attribute, diags, claims := path.Root("customer_id"), &resp.Diagnostics, r.BeginClaims(ctx, nil, req, resp)
	var configured, stored types.String
	diags.Append(req.Config.GetAttribute(ctx, attribute, &configured)...)
	if configured.IsUnknown() && req.ClientCapabilities.DeferralAllowed {
		resp.Deferred = &resource.Deferred{Reason: resource.DeferredReasonResourceConfigUnknown}
	}

	if req.State.Raw.IsNull() {
		// The apply plans again, and Terraform stops it if the default customer is then another.
		next := r.ConfiguredCustomer(ctx, &configured, diags)
		if !configured.IsNull() {
			diags.Append(resp.Plan.SetAttribute(ctx, attribute, configured)...)
		}
		return CustomerPlan{next, next, claims}
	}

	diags.Append(req.State.GetAttribute(ctx, attribute, &stored)...)
	prior := r.StoredCustomer(ctx, new(stored), resp.Private, diags)
	plan := CustomerPlan{prior, prior, claims}
	switch {
	case req.Plan.Raw.IsNull() || diags.HasError():
	case configured.IsNull():
		if r.isDefaultKnown && prior != r.defaultCustomer {
			r.refuseChangedDefault(ctx, prior, diags)
		}
	case !configured.IsUnknown() && r.Customer(configured.ValueString()) == prior:
		if !stored.IsNull() && !stored.Equal(configured) {
			diags.Append(resp.Plan.SetAttribute(ctx, attribute, stored)...)
		}
	case prior.Record.isImported(claims.resource.ID) && configured.IsUnknown():
		diags.AddAttributeError(attribute, "An import needs a known customer_id", fmt.Sprintf(
			"The resource was found at %q. Its customer_id is not known until apply, so the plan would remove it there.\n\n"+
				"Write the value out, or first apply what it depends on, with -target.", prior.ID))
	case prior.Record.isImported(claims.resource.ID):
		diags.AddAttributeError(attribute, "The resource was imported from another customer", fmt.Sprintf(
			"It was found at %q, and its customer_id is %s, so the plan would remove it there.\n\n"+
				"An import does not see the resource's arguments. Start its ID with %q, or set customer_id in its identity. "+
				"To move it from Citrix's provider, make its customer the provider's default for that apply.", prior.ID, configured, configured.ValueString()+","))
	default:
		plan.Next = r.ConfiguredCustomer(ctx, &configured, diags)
		resp.RequiresReplace.Append(attribute)
	}
	return plan
}
