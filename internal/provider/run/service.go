package run

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Connection is what the settings give for one customer or tenant.
type Connection[C any] struct {
	Client *C
	Unavailable
	// Setting returns the value of one of the vendor's settings, even if there is no client.
	Setting func(member string) (value string, isKnown bool)
}

func unknownConnection[C any](what string) Connection[C] {
	return Connection[C]{Unavailable: UnknownUntilApply(what), Setting: func(string) (string, bool) { return "", false }}
}

// Service is the client of one API for one customer or tenant, or the reason why there is none.
type Service[C any] struct {
	Client *C
	Unavailable
	// ManagedIn is the value of a resource's managed_in.
	ManagedIn types.String

	owner owner
	// tenantSetting is set where the provider has one owner alone, and is the attribute that names it.
	tenantSetting string
}

// The values of managed_in.
const (
	realService = "real service"
	sandbox     = "sandbox"
	rehearsal   = "rehearsal"
)

const otherOwnerSummary = "This state belongs to another tenant"

// Unavailable says why a service has no client.
type Unavailable struct {
	Problem string
	// Unknown is true if the vendor's settings are unknown until apply.
	Unknown bool
}

// UnknownUntilApply is the reason for a value that a call needs.
func UnknownUntilApply(what string) Unavailable {
	return Unavailable{Unknown: true, Problem: "The value of " + what + " is not known until apply, and is needed now. Apply what it depends on first, with -target."}
}

// owner is the Citrix customer or Partner Center tenant that a resource belongs to. With another tenant's
// credentials the resource would appear to be deleted, and one refresh would remove it from the state.
type owner struct {
	ID       string `json:"id"`
	Loopback bool   `json:"loopback"`
	// Rehearsal tells a copy from its source, which may be on loopback too.
	Rehearsal bool `json:"rehearsal,omitempty"`
	// NotDefault says that the customer was not the provider's default when the resource was first stored.
	NotDefault bool `json:"not_default,omitempty"`
}

func (o owner) String() string {
	if o.Loopback {
		return fmt.Sprintf("%q in a sandbox on loopback", o.ID)
	}
	return fmt.Sprintf("%q at the real service", o.ID)
}

// newService takes the name of the setting that has the API's URL. No default URL is on loopback.
func newService[V, C any](connection Connection[V], client *C, urlSetting string, own owner) Service[C] {
	url, isKnown := connection.Setting(urlSetting)
	own.Loopback = rest.IsLoopback(url)
	s := Service[C]{Client: client, Unavailable: connection.Unavailable, owner: own, ManagedIn: types.StringValue(realService)}
	switch {
	case own.Rehearsal:
		s.ManagedIn = types.StringValue(rehearsal)
	case !isKnown:
		s.ManagedIn = types.StringUnknown()
	case own.Loopback:
		s.ManagedIn = types.StringValue(sandbox)
	}
	return s
}

// OwnerID returns the customer or tenant ID, or "" if there is none or it is unknown.
func (s Service[C]) OwnerID() string { return s.owner.ID }

// Require returns the client, or adds an error and returns nil. A resource calls Begin instead.
func (s Service[C]) Require(diags *diag.Diagnostics) *C {
	if s.Client == nil {
		diags.AddError("The provider's settings for this vendor are not usable", s.Problem)
	}
	return s.Client
}

// Begin starts a resource's call. It records the resource's instance ID and owner in private state if they are missing,
// and returns the client. It adds an error and returns nil if there is none, or if the resource has another owner.
func (s Service[C]) Begin(ctx context.Context, private Private, diags *diag.Diagnostics) *C {
	if diags.HasError() || s.Require(diags) == nil {
		return nil
	}
	ensureInstanceID(ctx, private, diags)
	switch recorded := ownerKey.Get(ctx, private, diags); {
	case diags.HasError():
	case recorded.Rehearsal && !s.owner.Rehearsal:
		diags.AddError("This state is a rehearsal's copy", "It works only under `terraform-provider-subscriptions sandbox --copy`. Nothing was read or changed.\n\n"+
			"To make the change for real, make it in the folder of the real configuration.")
	case recorded.ID == "":
		ownerKey.Set(ctx, private, s.owner, diags)
	case !recorded.Rehearsal && s.owner.Rehearsal:
		diags.AddError("This state is not a rehearsal's copy", "A rehearsal must not change it. Nothing was read or changed.\n\n"+
			"Save it with `terraform state pull > FILE`, and run `sandbox --copy --state FILE` in a new folder that has the configuration's files.")
	case s.tenantSetting != "" && !strings.EqualFold(recorded.ID, s.owner.ID) || recorded.Loopback != s.owner.Loopback:
		diags.AddError(otherOwnerSummary, fmt.Sprintf(
			"The resource belongs to %s, but the provider is set up for %s. Nothing was read or changed.\n\n"+
				"Check %s and the provider's URLs, and give the sandbox a state of its own. "+
				"If the change is meant, forget the resource with `terraform state rm 'ADDRESS'`, and import or create it anew.",
			recorded, s.owner, cmp.Or(s.tenantSetting, "customer_id")))
	}
	if diags.HasError() {
		return nil
	}
	return s.Client
}

// BeginPlan is Begin for ModifyPlan. While the settings are unknown it returns nil with no error, and the checks that
// need the API wait for the apply.
//
// It also plans managed_in for a new resource. No private state passes from a saved plan to a create. But the apply plans
// again, and Terraform stops before the create if a known value has changed.
func (s Service[C]) BeginPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) *C {
	if req.State.Raw.IsNull() {
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("managed_in"), s.ManagedIn)...)
	}
	if s.Unknown {
		return nil
	}
	return s.Begin(ctx, resp.Private, &resp.Diagnostics)
}

// PlanTenantID plans the attribute that holds the tenant's ID, which holds a saved plan to that tenant as BeginPlan does.
func (s Service[C]) PlanTenantID(ctx context.Context, attribute string, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() && s.owner.ID != "" {
		resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root(attribute), s.owner.ID)...)
	}
}
