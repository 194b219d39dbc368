package citrixadmin

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/suggest"
)

// filter picks administrators for the data source and for a query.
type filter struct {
	CustomerID   types.String `tfsdk:"customer_id"`
	Type         types.String `tfsdk:"type"`
	ProviderType types.String `tfsdk:"provider_type"`
	AccessType   types.String `tfsdk:"access_type"`
	Status       types.String `tfsdk:"status"`
}

// filterArgument describes one argument of the filter, for the schemas of both the data source and the list resource.
type filterArgument struct {
	description string
	validators  []validator.String
}

func filterArguments() map[string]filterArgument {
	argument := func(what string, known []string, rule diagnose.Rule, more string) filterArgument {
		return filterArgument{"Keeps only this " + what + ": " + suggest.Choices(known) + ". By default, all are kept." + more, []validator.String{rule.OrEmpty()}}
	}
	// A mistyped filter would match nobody, and an audit would pass.
	open := func(what string, known ...string) filterArgument {
		return argument(what, known, diagnose.WarnIfUndocumented(what, known), " Another value is a warning.")
	}
	return map[string]filterArgument{
		"type":          open("type", append(citrix.AdministratorTypes(), citrix.ServicePrincipal)...),
		"provider_type": open("provider type", append(citrix.AllProviderTypes(), "Okta")...),
		"access_type":   open("access type", append(citrix.AccessTypes(), citrix.Reinvite)...),
		"status":        argument("status", statuses(), diagnose.OneOf(statuses()), ""),
	}
}

// rows returns the rows that pass, sorted by e-mail address or else by ID.
func (f filter) rows(ctx context.Context, customer *admin.Customer) ([]admin.Row, error) {
	rows, err := customer.AllRows(ctx)
	rows = slices.DeleteFunc(rows, func(row admin.Row) bool {
		return !matchesFilter(f.Type, row.Type) || !matchesFilter(f.ProviderType, row.ProviderTypes()...) ||
			!matchesFilter(f.AccessType, row.AccessType) || !matchesFilter(f.Status, row.Status)
	})
	return rows, err
}

func matchesFilter(filter types.String, values ...string) bool {
	return spelling.IsEmpty(filter) || slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(value, filter.ValueString()) })
}
