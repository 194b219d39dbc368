package citrixlog

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/tenant"
)

type logDataSource struct{ tenant.DataSource }

type model struct {
	StartTime  types.String `tfsdk:"start_time"`
	EndTime    types.String `tfsdk:"end_time"`
	Since      types.String `tfsdk:"since"`
	EventTypes types.List   `tfsdk:"event_types"`
	Actor      types.String `tfsdk:"actor"`
	Target     types.String `tfsdk:"target"`
	MaxRecords types.Int64  `tfsdk:"max_records"`
	Locale     types.String `tfsdk:"locale"`
	Truncated  types.Bool   `tfsdk:"truncated"`
	Records    types.List   `tfsdk:"records"`
}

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
	if end, err := parseTime(config.EndTime.ValueString()); err == nil {
		config.timeRange(end, &resp.Diagnostics)
	}
}

func (d *logDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	client := d.Citrix.Use(&resp.Diagnostics)
	var eventTypes []string
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("event_types"), &eventTypes)...)
	search := citrix.Search{
		Match: newFilter(eventTypes, config.Actor.ValueString(), config.Target.ValueString()).match,
		Max:   int(cmp.Or(config.MaxRecords.ValueInt64(), defaultRecords)),
	}
	search.Start, search.End = config.timeRange(d.Clock.Now(), &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	records, truncated, err := client.Log.Search(ctx, search)
	if err == nil {
		resp.State.Raw, err = withResult(req.Config.Raw, records, truncated, config.Locale.ValueString())
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot search the system log", err))
	}
}

// timeRange takes the default for what does not parse: the validators have refused that already.
func (m model) timeRange(now time.Time, diags *diag.Diagnostics) (start, end time.Time) {
	end, err := parseTime(m.EndTime.ValueString())
	if err != nil {
		end = now
	}
	start, err = parseTime(m.StartTime.ValueString())
	if err != nil {
		since, _ := parseSince(m.Since.ValueString())
		start = end.Add(-cmp.Or(since, 24*time.Hour))
	}
	if start.After(end) {
		diags.AddAttributeError(path.Root("start_time"), "The start is after the end", fmt.Sprintf(
			"start_time is %s, and the range ends at %s. Choose an earlier start_time or a later end_time.",
			start.UTC().Format(time.RFC3339), end.UTC().Format(time.RFC3339)))
	}
	return start, end
}
