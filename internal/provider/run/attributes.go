package run

import (
	"context"

	datasourceschema "github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/textfile"
)

// CustomerIDDescription describes the argument customer_id.
const CustomerIDDescription = "The Citrix customer, in any letter case. Defaults to the provider's."

// CustomerIDAttribute returns a resource's customer_id, which PlanCustomer plans.
func CustomerIDAttribute() schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: CustomerIDDescription + " Naming another replaces the resource.",
		Optional:            true,
		Computed:            true,
		Validators:          CustomerIDValidators(),
		PlanModifiers:       []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

// CustomerIDDataAttribute returns a data source's customer_id.
func CustomerIDDataAttribute() datasourceschema.StringAttribute {
	return datasourceschema.StringAttribute{MarkdownDescription: CustomerIDDescription, Optional: true, Computed: true, Validators: CustomerIDValidators()}
}

// ManagedInAttribute returns a resource's managed_in, which BeginPlan plans.
func ManagedInAttribute() schema.StringAttribute {
	return schema.StringAttribute{
		MarkdownDescription: "Where the resource is: `" + realService + "`, `" + sandbox + "` or `" + rehearsal + "`. A saved plan cannot be applied in another.",
		Computed:            true,
		PlanModifiers:       []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

// CustomerIDValidators refuse an empty customer_id, which would mean the default customer.
func CustomerIDValidators() []validator.String {
	return []validator.String{customerIDValidator{diagnose.NotBlank()}}
}

// customerIDValidator also tells the call's Subject whose configuration is being validated.
type customerIDValidator struct{ diagnose.Rule }

func (v customerIDValidator) ValidateString(ctx context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if req.ConfigValue.IsNull() {
		return
	}
	id := textfile.Trim(req.ConfigValue.ValueString())
	SubjectOf(ctx).DeclaredID = &id
	if !req.ConfigValue.IsUnknown() {
		v.Check(req.Path, types.StringValue(id), &resp.Diagnostics)
	}
}
