// Package citrixlog owns the data source that searches Citrix Cloud's system log.
package citrixlog

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/systemlog"
)

const (
	defaultRecords = 1000
	maxRecords     = 50_000
)

func (d *logDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	optional := func(description string, rule diagnose.Rule) schema.StringAttribute {
		return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: []validator.String{rule.OrEmpty()}}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Searches Citrix Cloud's system log. The records that it finds are stored in the state.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDDataAttribute(),
			"start_time":  optional("The start of the range, which is included: RFC 3339 with any offset, or `YYYY-MM-DD` for midnight UTC. Defaults to `since` before the end.", diagnose.RuleFromParser(systemlog.ParseTime)),
			"end_time":    optional("The end of the range, which is not included, written as `start_time` is. Defaults to now.", diagnose.RuleFromParser(systemlog.ParseTime)),
			"since":       optional("In place of `start_time`: how long before the end to start, such as `90m`, `36h` or `2d`. Defaults to `24h`.", diagnose.RuleFromParser(systemlog.ParseSince)),
			"locale":      optional("The language of `message`, such as `de-DE` or `ja`. Defaults to `"+systemlog.DefaultLocale+"`, which also serves where a record lacks the language.", diagnose.NotBlank()),
			"actor":       optional("Keeps what this actor did: an e-mail address, user ID, ucOid or display name, whole and in any letter case. By default, any actor.", diagnose.NotBlank()),
			"target":      optional("Keeps what was done to this target: an e-mail address, ID, ucOid or display name, whole and in any letter case. By default, any target.", diagnose.NotBlank()),
			"event_types": schema.ListAttribute{
				MarkdownDescription: "Keeps the records whose whole event type fits one of these patterns, in any letter case. " +
					"`*` stands for anything, slashes too, as in `*administrator/create`. By default, or if empty, any event type.",
				Optional:    true,
				ElementType: types.StringType,
				Validators:  []validator.List{listvalidator.NoNullValues(), listvalidator.ValueStringsAre(diagnose.NotBlank())},
			},
			"max_records": schema.Int64Attribute{
				MarkdownDescription: fmt.Sprintf("How many of the newest matches to keep, from 1 to %d. Defaults to `%d`, with a warning if there are more.", maxRecords, defaultRecords),
				Optional:            true,
				Validators:          []validator.Int64{int64validator.Between(1, maxRecords)},
			},
			"truncated": schema.BoolAttribute{
				MarkdownDescription: "Whether the range has more matches than `max_records`.",
				Computed:            true,
			},
			"records": schema.ListNestedAttribute{
				MarkdownDescription: "The matches, newest first. What a record lacks is null.",
				Computed:            true,
				NestedObject:        schema.NestedAttributeObject{Attributes: recordAttributes()},
			},
		},
	}
}

func recordAttributes() map[string]schema.Attribute {
	attributes := map[string]schema.Attribute{
		"before_changes": schema.MapAttribute{MarkdownDescription: "The target's properties before the event. A webhook's auth header and URL are masked.", Computed: true, ElementType: types.StringType},
		"after_changes":  schema.MapAttribute{MarkdownDescription: "The target's properties after the event. A webhook's auth header and URL are masked.", Computed: true, ElementType: types.StringType},
	}
	for name, description := range map[string]string{
		"id":                   "The record's ID. Not every record has one.",
		"timestamp":            "When it happened, in RFC 3339 and UTC. Null, with a warning, if the record has no readable time.",
		"event_type":           "What happened, such as `administrator/update`.",
		"message":              "What happened, in the language of `locale`. Not every record has a message.",
		"target_id":            "The ID of what it happened to.",
		"target_display_name":  "The target's name.",
		"target_email":         "The target's e-mail address.",
		"target_user_id":       "The target's user ID.",
		"target_type":          "The kind of target, such as `administrator`.",
		"actor_id":             "The ID of who did it. For a person it is a ucOid, such as `OID:/citrix/<user ID>`.",
		"actor_display_name":   "The actor's name. Two people can have the same one.",
		"actor_type":           "The kind of actor, such as `administrator`, `service` or `system`.",
		"customer_id":          "The customer whose log has the record.",
		"agent_id":             "The Citrix service that acted for the actor.",
		"service_profile_name": "That service's profile.",
	} {
		attributes[name] = schema.StringAttribute{MarkdownDescription: description, Computed: true}
	}
	return attributes
}
