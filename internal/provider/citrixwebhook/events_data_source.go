package citrixwebhook

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
)

var _ datasource.DataSource = (*eventsDataSource)(nil)

type eventsDataSource struct{}

type eventsModel struct {
	EventTypes  []string `tfsdk:"event_types"`
	ChangeTypes []string `tfsdk:"change_types"`
}

// NewEventsDataSource returns subscriptions_citrix_webhook_events.
func NewEventsDataSource() datasource.DataSource { return eventsDataSource{} }

func (eventsDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_webhook_events"
}

func (eventsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "The event types and change types that Citrix documents for webhooks. It makes no call, and needs no credentials.",
		Attributes: map[string]schema.Attribute{
			"event_types": schema.ListAttribute{
				MarkdownDescription: "The values for a webhook's `event_type`, sorted. The first is `*`, which is all.",
				Computed:            true,
				ElementType:         types.StringType,
			},
			"change_types": schema.ListAttribute{
				MarkdownDescription: "The values for a webhook's `change_type`, sorted. The first is `*`, which is all.",
				Computed:            true,
				ElementType:         types.StringType,
			},
		},
	}
}

func (eventsDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	resp.Diagnostics.Append(resp.State.Set(ctx, eventsModel{citrix.EventTypes(), citrix.ChangeTypes()})...)
}
