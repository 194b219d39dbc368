package citrixlog

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/systemlog"
)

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

// timeRange returns the range to search. It ignores parse errors, as the
// validators have reported them, and so treats an invalid value as unset.
func (m model) timeRange(now time.Time, diags *diag.Diagnostics) (start, end time.Time) {
	start, _ = systemlog.ParseTime(m.StartTime.ValueString())
	end, _ = systemlog.ParseTime(m.EndTime.ValueString())
	since, _ := systemlog.ParseSince(m.Since.ValueString())
	start, end = systemlog.Range(start, end, since, now)
	if start.After(end) {
		diags.AddAttributeError(path.Root("start_time"), "The start is after the end", fmt.Sprintf(
			"start_time is %s, and the range ends at %s. Choose an earlier start_time or a later end_time.",
			start.UTC().Format(time.RFC3339), end.UTC().Format(time.RFC3339)))
	}
	return start, end
}

// setRecords sets the records attribute of the state that Read returns.
func setRecords(ctx context.Context, customerID string, records []citrix.Record, locale string) error {
	recordType := schema.NestedAttributeObject{Attributes: recordAttributes()}.Type().TerraformType(ctx)
	return protocol.SetLongList(ctx, "records", records, func(record citrix.Record) tftypes.Value {
		return tftypes.NewValue(recordType, recordFields(customerID, record, locale))
	})
}

func recordFields(customerID string, r citrix.Record, locale string) map[string]tftypes.Value {
	details := systemlog.DetailsOf(r, locale)
	return map[string]tftypes.Value{
		"customer_id":          text(customerID),
		"id":                   text(r.ID),
		"timestamp":            text(details.Timestamp),
		"event_type":           text(r.EventType),
		"message":              text(details.Message),
		"target_id":            text(r.TargetID),
		"target_display_name":  text(details.TargetDisplayName),
		"target_email":         text(r.TargetEmail),
		"target_user_id":       text(r.TargetUserID),
		"target_type":          text(r.TargetType),
		"actor_id":             text(r.ActorID),
		"actor_display_name":   text(r.ActorDisplayName),
		"actor_type":           text(r.ActorType),
		"agent_id":             text(r.AgentID),
		"service_profile_name": text(r.ServiceProfileName),
		"before_changes":       textMap(details.BeforeChanges),
		"after_changes":        textMap(details.AfterChanges),
	}
}

func text(value string) tftypes.Value {
	if value == "" {
		return tftypes.NewValue(tftypes.String, nil)
	}
	return tftypes.NewValue(tftypes.String, value)
}

func textMap(texts map[string]rest.Text) tftypes.Value {
	mapType := tftypes.Map{ElementType: tftypes.String}
	if texts == nil {
		return tftypes.NewValue(mapType, nil)
	}
	values := make(map[string]tftypes.Value, len(texts))
	for key, value := range texts {
		values[key] = tftypes.NewValue(tftypes.String, string(value))
	}
	return tftypes.NewValue(mapType, values)
}
