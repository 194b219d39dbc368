package partnerwebhook

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

var _ datasource.DataSourceWithConfigure = (*registrationDataSource)(nil)

type registrationDataSource struct{ run.DataSource }

type dataSourceModel struct {
	ID                   string       `tfsdk:"id"`
	Exists               bool         `tfsdk:"exists"`
	URL                  types.String `tfsdk:"url"`
	Events               []string     `tfsdk:"events"`
	UseMSSignatureHeader *bool        `tfsdk:"use_ms_signature_header"`
	SubscriberID         types.String `tfsdk:"subscriber_id"`
}

// NewDataSource returns the data source subscriptions_partner_center_webhook.
func NewDataSource() datasource.DataSource { return &registrationDataSource{} }

func (d *registrationDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = typeName
}

func (d *registrationDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Reads the tenant's Partner Center webhook registration, whoever made it.",
		Attributes: map[string]schema.Attribute{
			"id": schema.StringAttribute{
				MarkdownDescription: "The tenant ID, by which the registration is imported.",
				Computed:            true,
			},
			"exists": schema.BoolAttribute{
				MarkdownDescription: "Whether the tenant has a registration. One that was silenced by a destroy still exists.",
				Computed:            true,
			},
			"url": schema.StringAttribute{
				MarkdownDescription: "The URL that receives the events, with any query that it has. Null if there is no registration.",
				Computed:            true,
			},
			"events": schema.SetAttribute{
				MarkdownDescription: "The events that are sent, spelled as in `subscriptions_partner_center_events`. Empty if there is no registration.",
				Computed:            true,
				ElementType:         types.StringType,
			},
			"use_ms_signature_header": schema.BoolAttribute{
				MarkdownDescription: "Whether the signature comes in `x-ms-signature`. Null where Partner Center does not say.",
				Computed:            true,
			},
			"subscriber_id": schema.StringAttribute{
				MarkdownDescription: "Partner Center's ID for the registration. Null where Partner Center does not say.",
				Computed:            true,
			},
		},
	}
}

func (d *registrationDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	client := d.PartnerCenter.Require(&resp.Diagnostics)
	if client == nil {
		return
	}

	live, err := client.Registration(ctx)
	if err != nil && !errors.Is(err, partnercenter.ErrNotRegistered) {
		resp.Diagnostics.Append(diagnose.ErrorSeeDoctor("Cannot read the webhook registration", err))
		return
	}
	exists := err == nil
	supported, err := client.Events(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot read Partner Center's events", err))
		return
	}

	resp.Diagnostics.Append(resp.State.Set(ctx, dataSourceModel{
		ID: client.TenantID(), Exists: exists, URL: spelling.StringOrNull(live.URL), Events: partnercenter.CanonicalEvents(live.Events, supported),
		UseMSSignatureHeader: live.UseMSSignatureHeader, SubscriberID: spelling.StringOrNull(live.SubscriberID),
	})...)
}
