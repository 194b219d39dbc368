package citrixlog

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/tenant"
	"terraform-provider-subscriptions/internal/systemlog"
)

type logDataSource struct{ tenant.DataSource }

var (
	_ datasource.DataSourceWithConfigure      = (*logDataSource)(nil)
	_ datasource.DataSourceWithValidateConfig = (*logDataSource)(nil)
)

// NewDataSource returns subscriptions_citrix_system_log.
func NewDataSource() datasource.DataSource { return &logDataSource{} }

func (d *logDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_system_log"
}

func (d *logDataSource) ValidateConfig(ctx context.Context, req datasource.ValidateConfigRequest, resp *datasource.ValidateConfigResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if config.Since.ValueString() != "" && config.StartTime.ValueString() != "" {
		resp.Diagnostics.AddAttributeError(path.Root("since"), "Both since and start_time are set", "Each says where the range starts. Keep one.")
	}
	if end, err := systemlog.ParseTime(config.EndTime.ValueString()); err == nil {
		config.timeRange(end, &resp.Diagnostics)
	}
}

func (d *logDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	client := d.Citrix.Require(&resp.Diagnostics)
	var eventTypes []string
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("event_types"), &eventTypes)...)
	query := systemlog.Query{
		Match: systemlog.NewFilter(eventTypes, config.Actor.ValueString(), config.Target.ValueString()).Match,
		Max:   int(cmp.Or(config.MaxRecords.ValueInt64(), defaultRecords)),
	}
	query.Start, query.End = config.timeRange(d.Clock.Now(), &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	records, truncated, err := systemlog.Search(ctx, client.Log, query)
	if err == nil {
		resp.State.Raw, err = withResult(req.Config.Raw, records, truncated, config.Locale.ValueString())
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot search the system log", err))
	}
}
