package partnerdelivery

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/action"
	"github.com/hashicorp/terraform-plugin-framework/action/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/timeout"
)

var _ action.ActionWithConfigure = (*testEventAction)(nil)

type testEventAction struct{ *run.Run }

// NewAction returns subscriptions_partner_center_test_event.
func NewAction() action.Action { return &testEventAction{} }

func (a *testEventAction) Metadata(_ context.Context, _ action.MetadataRequest, resp *action.MetadataResponse) {
	resp.TypeName = "subscriptions_partner_center_test_event"
}

func (a *testEventAction) Configure(_ context.Context, req action.ConfigureRequest, _ *action.ConfigureResponse) {
	a.Run = run.From(req.ProviderData)
}

func (a *testEventAction) Schema(_ context.Context, _ action.SchemaRequest, resp *action.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Has Partner Center send a test event to the registered URL, and fails unless it arrives. It stores nothing.",
		Attributes: map[string]schema.Attribute{
			"timeout": schema.StringAttribute{
				MarkdownDescription: fmt.Sprintf("How long the test may take, such as `90s`. Defaults to `%.0fm`.", defaultTimeout.Minutes()),
				Optional:            true,
				Validators:          timeout.Validators(),
			},
		},
	}
}

func (a *testEventAction) Invoke(ctx context.Context, req action.InvokeRequest, resp *action.InvokeResponse) {
	var maxWait types.String
	if !req.Config.Raw.IsNull() {
		resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("timeout"), &maxWait)...)
	}
	client := a.PartnerCenter.Require(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	progress := func(message string) { resp.SendProgress(action.InvokeProgressEvent{Message: message}) }
	deliveryTest{client, timeout.Parse(maxWait, defaultTimeout), "timeout", progress}.run(ctx, &resp.Diagnostics)
}
