package partnerwebhook

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
)

var _ datasource.DataSourceWithConfigure = (*eventsDataSource)(nil)

type eventsDataSource struct{ run.DataSource }

// NewEventsDataSource returns subscriptions_partner_center_events.
func NewEventsDataSource() datasource.DataSource { return &eventsDataSource{} }

func (d *eventsDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_partner_center_events"
}

func (d *eventsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "The events that Partner Center offers to webhooks today.",
		Attributes: map[string]schema.Attribute{
			"names": schema.ListAttribute{
				MarkdownDescription: "The names of the events, sorted.",
				Computed:            true,
				ElementType:         types.StringType,
			},
		},
	}
}

func (d *eventsDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	client := d.PartnerCenter.Require(&resp.Diagnostics)
	if client == nil {
		return
	}

	names, err := client.Events(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot read Partner Center's events", err))
		return
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("names"), names)...)
}
