package run

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/api/rest"
)

// Service is the client of one API, or the reason why there is none.
type Service[C any] struct {
	Client *C
	Unavailable
	// InRehearsal is true under sandbox --copy.
	InRehearsal bool

	owner owner
	// ownerSetting is the provider's attribute that names the owner.
	ownerSetting string
}

// Unavailable says why a service has no client.
type Unavailable struct {
	Problem string
	// Unknown is true if the vendor's settings are unknown until apply.
	Unknown bool
}

// owner is the Citrix customer or Partner Center tenant that a resource belongs to. With another tenant's
// credentials the resource would appear to be deleted, and one refresh would remove it from the state.
type owner struct {
	ID       string `json:"id"`
	Loopback bool   `json:"loopback"`
	// Rehearsal tells a copy from its source, which may be on loopback too.
	Rehearsal bool `json:"rehearsal,omitempty"`
}

func (o owner) String() string {
	if o.Loopback {
		return fmt.Sprintf("%q in a sandbox on loopback", o.ID)
	}
	return fmt.Sprintf("%q at the real service", o.ID)
}

func newService[C any](client *C, ownerSetting, ownerID, url string, inRehearsal bool) Service[C] {
	return Service[C]{Client: client, InRehearsal: inRehearsal, owner: owner{ownerID, rest.IsLoopback(url), inRehearsal}, ownerSetting: ownerSetting}
}

// OwnerID returns the customer or tenant ID, or "" if there is no client.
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
	if s.Require(diags) == nil {
		return nil
	}
	ensureInstanceID(ctx, private, diags)
	switch recorded := ownerKey.Get(ctx, private, diags); {
	case diags.HasError():
	case recorded.Rehearsal && !s.InRehearsal:
		diags.AddError("This state is a rehearsal's copy", "It works only under `terraform-provider-subscriptions sandbox --copy`. Nothing was read or changed.\n\n"+
			"To make the change for real, make it in the folder of the real configuration.")
	case recorded.ID == "":
		ownerKey.Set(ctx, private, s.owner, diags)
	case !recorded.Rehearsal && s.InRehearsal:
		diags.AddError("This state is not a rehearsal's copy", "A rehearsal must not change it. Nothing was read or changed.\n\n"+
			"Save it with `terraform state pull > FILE`, and run `sandbox --copy --state FILE` in a new folder that has the configuration's files.")
	case !strings.EqualFold(recorded.ID, s.owner.ID) || recorded.Loopback != s.owner.Loopback:
		diags.AddError("This state belongs to another tenant", fmt.Sprintf(
			"The resource belongs to %s, but the provider is set up for %s. Nothing was read or changed.\n\n"+
				"Check %s and the provider's URLs, and give the sandbox a state of its own. "+
				"If the change is meant, forget the resource with `terraform state rm 'ADDRESS'`, and import or create it anew.",
			recorded, s.owner, s.ownerSetting))
	}
	if diags.HasError() {
		return nil
	}
	return s.Client
}

// BeginPlan is Begin for ModifyPlan. While the settings are unknown it returns nil with no error, and the checks that
// need the API wait for the apply.
func (s Service[C]) BeginPlan(ctx context.Context, private Private, diags *diag.Diagnostics) *C {
	if s.Unknown {
		return nil
	}
	return s.Begin(ctx, private, diags)
}
