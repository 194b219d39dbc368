package citrixteam

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/team"
)

func (d *teamDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	each := func(rule diagnose.Rule) []validator.List {
		return []validator.List{listvalidator.NoNullValues(), listvalidator.ValueStringsAre(rule)}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Says who should have access to a customer now, from team files: workbooks or CSV files. It sends no request.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDDataAttribute(),
			"files": schema.ListAttribute{
				MarkdownDescription: "The paths of the team files, such as a shared one and the customer's own.",
				Required:            true, ElementType: types.StringType, Validators: append(each(diagnose.NotBlank()), listvalidator.SizeAtLeast(1)),
			},
			"roles": schema.ListAttribute{
				MarkdownDescription: "The names of the roles that exist. A row may write them in any letter case. `full` always exists.",
				Required:            true, ElementType: types.StringType, Validators: each(diagnose.NotBlank()),
			},
			"customers": schema.ListAttribute{
				MarkdownDescription: "Every customer ID that the files may name. Set it, so that a misspelt ID is an error and removes nobody. By default any ID is allowed.",
				Optional:            true, ElementType: types.StringType, Validators: each(diagnose.NotBlank()),
			},
			"date_order": schema.StringAttribute{
				MarkdownDescription: "How to read a date such as `3/4/2031`: `dmy` for 3 April, or `mdy` for 4 March. By default such a date is an error.",
				Optional:            true, Validators: []validator.String{diagnose.OneOf([]string{string(team.DayFirst), string(team.MonthFirst)})},
			},
			"time_zone": schema.StringAttribute{
				MarkdownDescription: "The time zone of dates and times that have no offset, as an IANA name such as `Europe/Berlin`. Defaults to `UTC`.",
				Optional:            true, Validators: []validator.String{diagnose.RuleFromParser(team.LoadZone)},
			},
			"ignore_columns": schema.ListAttribute{
				MarkdownDescription: "The headings of columns that are your own, in any letter case. None by default.",
				Optional:            true, ElementType: types.StringType, Validators: each(team.CheckIgnorable),
			},
			"members": schema.MapNestedAttribute{
				MarkdownDescription: "Each user or group who should have access now, under their `key`.",
				Computed:            true, NestedObject: schema.NestedAttributeObject{Attributes: memberAttributes()},
			},
			"next_change": computedString("The next time at which one of this customer's rows starts or ends, in RFC 3339 and UTC. Null if there is none."),
		},
	}
}

func memberAttributes() map[string]schema.Attribute {
	return map[string]schema.Attribute{
		"type":                 computedString("`AdministratorUser` or `AdministratorGroup`."),
		"provider_type":        computedString("The identity provider."),
		"email":                computedString("The `email` cell. Null for a group."),
		"external_provider_id": computedString("The `directory` cell. Null if it is blank."),
		"external_user_id":     computedString("The `account` cell. Null if it is blank."),
		"display_name":         computedString("The `name` cell. Null if it is blank."),
		"access_type":          computedString("`Full` if they hold the role `full`, and otherwise `Custom`."),
		"until":                computedString("When the first of their rows in force ends, in RFC 3339 and UTC. Null if none will. Pass it to the administrator's `apply_before`."),
		"roles": schema.ListAttribute{
			MarkdownDescription: "The roles that they hold, sorted, and spelled as in the argument `roles`. Empty with Full access.",
			Computed:            true, ElementType: types.StringType,
		},
	}
}

func computedString(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Computed: true}
}
