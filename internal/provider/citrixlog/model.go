package citrixlog

import (
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/systemlog"
)

type model struct {
	CustomerID types.String `tfsdk:"customer_id"`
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

type recordModel struct {
	CustomerID         string               `tfsdk:"customer_id"`
	ID                 types.String         `tfsdk:"id"`
	Timestamp          types.String         `tfsdk:"timestamp"`
	EventType          types.String         `tfsdk:"event_type"`
	Message            types.String         `tfsdk:"message"`
	TargetID           types.String         `tfsdk:"target_id"`
	TargetDisplayName  types.String         `tfsdk:"target_display_name"`
	TargetEmail        types.String         `tfsdk:"target_email"`
	TargetUserID       types.String         `tfsdk:"target_user_id"`
	TargetType         types.String         `tfsdk:"target_type"`
	ActorID            types.String         `tfsdk:"actor_id"`
	ActorDisplayName   types.String         `tfsdk:"actor_display_name"`
	ActorType          types.String         `tfsdk:"actor_type"`
	AgentID            types.String         `tfsdk:"agent_id"`
	ServiceProfileName types.String         `tfsdk:"service_profile_name"`
	BeforeChanges      map[string]rest.Text `tfsdk:"before_changes"`
	AfterChanges       map[string]rest.Text `tfsdk:"after_changes"`
}

func recordModels(customerID string, records []citrix.Record, locale string) []recordModel {
	text, models := spelling.StringOrNull, make([]recordModel, len(records))
	for i, r := range records {
		details := systemlog.DetailsOf(r, locale)
		models[i] = recordModel{
			CustomerID: customerID, ID: text(r.ID), Timestamp: text(details.Timestamp), EventType: text(r.EventType), Message: text(details.Message),
			TargetID: text(r.TargetID), TargetDisplayName: text(details.TargetDisplayName), TargetEmail: text(r.TargetEmail),
			TargetUserID: text(r.TargetUserID), TargetType: text(r.TargetType),
			ActorID: text(r.ActorID), ActorDisplayName: text(r.ActorDisplayName), ActorType: text(r.ActorType),
			AgentID: text(r.AgentID), ServiceProfileName: text(r.ServiceProfileName),
			BeforeChanges: details.BeforeChanges, AfterChanges: details.AfterChanges,
		}
	}
	return models
}
