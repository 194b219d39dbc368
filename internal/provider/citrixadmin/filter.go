package citrixadmin

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/suggest"
)

// filter picks administrators for the data source and for a query.
type filter struct {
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
	argument := func(subject string, known []string, rule diagnose.Rule, more string) filterArgument {
		return filterArgument{"Keeps only this " + subject + ": " + suggest.Choices(known) + ". By default, all are kept." + more, []validator.String{rule.OrEmpty()}}
	}
	// A mistyped filter would match nobody, and an audit would pass.
	open := func(subject string, known ...string) filterArgument {
		return argument(subject, known, diagnose.WarnIfUndocumented(subject, known), " Another value is a warning.")
	}
	return map[string]filterArgument{
		"type":          open("type", append(administratorTypes(), "ServicePrincipal")...),
		"provider_type": open("provider type", append(providerTypes(), "Okta")...),
		"access_type":   open("access type", append(accessTypes(), "Reinvite")...),
		"status":        argument("status", statuses(), diagnose.OneOf(statuses()), ""),
	}
}

// list returns the rows that pass, sorted by e-mail address or else by ID.
func (f filter) list(ctx context.Context, client *citrix.Administrators) ([]citrix.Administrator, error) {
	rows, err := client.List(ctx)
	rows = slices.DeleteFunc(rows, func(row citrix.Administrator) bool {
		return !matchesFilter(f.Type, row.Type) || !matchesFilter(f.ProviderType, row.ProviderTypes()...) || !matchesFilter(f.AccessType, row.AccessType) || !matchesFilter(f.Status, row.Status)
	})
	slices.SortStableFunc(rows, citrix.CompareByName)
	return rows, err
}

func matchesFilter(filter types.String, values ...string) bool {
	return spelling.IsEmpty(filter) || slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(value, filter.ValueString()) })
}
