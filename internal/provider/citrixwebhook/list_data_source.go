package citrixwebhook

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

var _ datasource.DataSourceWithConfigure = (*listDataSource)(nil)

type listDataSource struct{ run.DataSource }

type listedWebhook struct {
	ID          string       `tfsdk:"id"`
	URL         string       `tfsdk:"url"`
	Description types.String `tfsdk:"description"`
	EventType   string       `tfsdk:"event_type"`
	ChangeType  string       `tfsdk:"change_type"`
	CreatedBy   types.String `tfsdk:"created_by"`
}

// NewListDataSource returns subscriptions_citrix_webhooks.
func NewListDataSource() datasource.DataSource { return &listDataSource{} }

func (d *listDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_webhooks"
}

func (d *listDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	text := func(description string) schema.StringAttribute {
		return schema.StringAttribute{MarkdownDescription: description, Computed: true}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists the customer's Citrix Cloud webhooks, without their auth headers. If Citrix does not list them, that is an error and not an empty list.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDDataAttribute(),
			"webhooks": schema.ListNestedAttribute{
				MarkdownDescription: "The webhooks, sorted by URL.",
				Computed:            true,
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"id":          text("The ID, by which the webhook is imported."),
					"url":         text("The URL that receives the events, with any query that it has."),
					"description": text("The description, or null."),
					"event_type":  text("The kind of object that it reports, or `*` for all."),
					"change_type": text("The kind of change that it reports, or `*` for all."),
					"created_by":  text("Who created the webhook, or null."),
				}},
			},
		},
	}
}

func (d *listDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	webhooks := d.ReadCustomer(ctx, req, resp).Webhooks.Require(&resp.Diagnostics)
	if webhooks == nil {
		return
	}

	hooks, err := webhooks.All(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.ErrorSeeDoctor("Cannot list the webhooks", err))
		return
	}

	listed := make([]listedWebhook, len(hooks))
	for i, hook := range slices.SortedFunc(slices.Values(hooks), byURL) {
		listed[i] = listedWebhook{hook.ID, hook.URL, spelling.StringOrNull(hook.Description), hook.EventType, hook.ChangeType, spelling.StringOrNull(hook.CreatedBy)}
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("webhooks"), listed)...)
}
