// Package partnerdelivery owns the resource and the action that test whether Partner Center's events reach the
// registered URL.
package partnerdelivery

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/listplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/mapplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/timeout"
)

const defaultTimeout = 5 * time.Minute

type model struct {
	Triggers      types.Map      `tfsdk:"triggers"`
	Timeouts      timeouts.Value `tfsdk:"timeouts"`
	TenantID      types.String   `tfsdk:"tenant_id"`
	ManagedIn     types.String   `tfsdk:"managed_in"`
	CorrelationID types.String   `tfsdk:"correlation_id"`
	Status        types.String   `tfsdk:"status"`
	Attempts      types.List     `tfsdk:"attempts"`
}

type attemptModel struct {
	ResponseCode    string       `tfsdk:"response_code"`
	ResponseMessage string       `tfsdk:"response_message"`
	SystemError     bool         `tfsdk:"system_error"`
	Timestamp       types.String `tfsdk:"timestamp"`
}

func (r *deliveryResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	useStateForUnknown := []planmodifier.String{stringplanmodifier.UseStateForUnknown()}
	timeoutsAttribute := timeout.Attribute(ctx, "How long the test may take, with any wait for its turn. Leave it out for the default.", timeouts.Opts{
		Create:            true,
		CreateDescription: fmt.Sprintf("How long to wait for the result, such as `90s`. Defaults to `%.0fm`.", defaultTimeout.Minutes()),
	})

	resp.Schema = schema.Schema{
		MarkdownDescription: "Has Partner Center send a test event to the registered URL, and fails the apply unless it arrives.",
		Attributes: map[string]schema.Attribute{
			"managed_in": run.ManagedInAttribute(),
			"tenant_id":  schema.StringAttribute{MarkdownDescription: "The tenant that sent the test event.", Computed: true, PlanModifiers: useStateForUnknown},
			"triggers": schema.MapAttribute{
				MarkdownDescription: "Any values, such as the registration's URL. A change in one runs the test again. None by default.",
				Optional:            true,
				ElementType:         types.StringType,
				PlanModifiers:       []planmodifier.Map{mapplanmodifier.RequiresReplaceIf(replaceUnlessBothEmpty, "", "")},
			},
			"timeouts": timeoutsAttribute,
			"correlation_id": schema.StringAttribute{
				MarkdownDescription: "Partner Center's ID for the test event. It keeps the record for seven days.",
				Computed:            true,
				PlanModifiers:       useStateForUnknown,
			},
			"status": schema.StringAttribute{
				MarkdownDescription: "The result. It is `completed`, as a test that fails is not stored.",
				Computed:            true,
				PlanModifiers:       useStateForUnknown,
			},
			"attempts": schema.ListNestedAttribute{
				MarkdownDescription: "Each call that Partner Center made to the URL.",
				Computed:            true,
				PlanModifiers:       []planmodifier.List{listplanmodifier.UseStateForUnknown()},
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"response_code":    schema.StringAttribute{MarkdownDescription: "The receiver's status, as a name such as `OK` or as a number.", Computed: true},
					"response_message": schema.StringAttribute{MarkdownDescription: "The receiver's answer, or why there was none. It may be empty.", Computed: true},
					"system_error":     schema.BoolAttribute{MarkdownDescription: "Whether Partner Center marks the attempt as a system error.", Computed: true},
					"timestamp":        schema.StringAttribute{MarkdownDescription: "When the call was made, in RFC 3339 and UTC, or null.", Computed: true},
				}},
			},
		},
	}
}

// replaceUnlessBothEmpty runs the test again for any change of triggers, except one between null and an empty map.
func replaceUnlessBothEmpty(_ context.Context, req planmodifier.MapRequest, resp *mapplanmodifier.RequiresReplaceIfFuncResponse) {
	resp.RequiresReplace = req.PlanValue.IsUnknown() || len(req.PlanValue.Elements())+len(req.StateValue.Elements()) > 0
}
