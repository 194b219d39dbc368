package citrixlog

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/systemlog"
)

type logDataSource struct{ run.DataSource }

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
	customer := d.ReadCustomer(ctx, req, resp)
	client := customer.Citrix.Require(&resp.Diagnostics)
	var eventTypes []string
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("event_types"), &eventTypes)...)
	now := d.Clock().Now()
	start, end := config.timeRange(now, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	const failure = "Cannot search the system log"
	filter, err := systemlog.NewFilter(ctx, client.Log, customer.Administrators.Client, systemlog.FilterOptions{
		EventTypes: eventTypes, Actor: config.Actor.ValueString(), Target: config.Target.ValueString(), Start: start, Now: now,
	})
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error(failure, err))
		return
	}
	query := systemlog.Query{Start: start, End: end, Match: filter.Match, Max: int(cmp.Or(config.MaxRecords.ValueInt64(), defaultRecords))}
	records, truncated, err := systemlog.Search(ctx, client.Log, query)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error(failure, err))
		return
	}
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("truncated"), truncated)...)
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("records"), recordModels(client.CustomerID(), records, config.Locale.ValueString()))...)

	for _, warning := range filter.Warnings() {
		if warning.Role == "" {
			resp.Diagnostics.AddWarning(warning.Summary(), warning.Detail())
		} else {
			resp.Diagnostics.AddAttributeWarning(path.Root(string(warning.Role)), warning.Summary(), warning.Detail())
		}
	}
	if kept := now.Add(-systemlog.Retention); start.Before(kept) {
		resp.Diagnostics.AddWarning("The search starts over 90 days ago", fmt.Sprintf(
			"Citrix keeps the system log for 90 days, so records from before %s may be gone. To keep them for longer, export them "+
				"regularly with `terraform-provider-subscriptions log --cursor`.", kept.UTC().Format(time.RFC3339)))
	}
	if truncated && config.MaxRecords.IsNull() {
		resp.Diagnostics.AddWarning(fmt.Sprintf("The system log has more than %d matches", defaultRecords), fmt.Sprintf(
			"max_records is not set, so only the newest %d are kept, which go back to %s. Set max_records, to at most %d, or narrow the search. "+
				"`terraform-provider-subscriptions log` prints every match.",
			defaultRecords, records[len(records)-1].Timestamp.UTC().Format(time.RFC3339), maxRecords))
	}
}
