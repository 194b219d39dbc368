package citrixteam

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/team"
)

type teamDataSource struct{ run.DataSource }

var _ datasource.DataSourceWithConfigure = (*teamDataSource)(nil)

// NewDataSource returns subscriptions_citrix_team.
func NewDataSource() datasource.DataSource { return &teamDataSource{} }

type teamModel struct {
	CustomerID    types.String           `tfsdk:"customer_id"`
	Files         []string               `tfsdk:"files"`
	Roles         []string               `tfsdk:"roles"`
	Customers     []string               `tfsdk:"customers"`
	DateOrder     types.String           `tfsdk:"date_order"`
	TimeZone      types.String           `tfsdk:"time_zone"`
	IgnoreColumns []string               `tfsdk:"ignore_columns"`
	Members       map[string]memberModel `tfsdk:"members"`
	NextChange    types.String           `tfsdk:"next_change"`
}

type memberModel struct {
	Type               string       `tfsdk:"type"`
	ProviderType       string       `tfsdk:"provider_type"`
	Email              types.String `tfsdk:"email"`
	ExternalProviderID types.String `tfsdk:"external_provider_id"`
	ExternalUserID     types.String `tfsdk:"external_user_id"`
	DisplayName        types.String `tfsdk:"display_name"`
	AccessType         string       `tfsdk:"access_type"`
	Roles              []string     `tfsdk:"roles"`
	Until              types.String `tfsdk:"until"`
}

func (d *teamDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_team"
}

func (d *teamDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var config teamModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	customer := d.ConfiguredCustomer(ctx, &config.CustomerID, &resp.Diagnostics)
	customerID := customer.ID
	if customerID == "" {
		customer.Citrix.Require(&resp.Diagnostics)
	}
	if resp.Diagnostics.HasError() {
		return
	}

	membership, err := d.membership(config, customerID)
	if err != nil {
		summary := "Cannot read the team"
		if !customer.IsOneOfMany { // otherwise package protocol adds the customer
			summary += " of customer " + customerID
		}
		resp.Diagnostics.AddError(summary, err.Error())
		return
	}
	if columns := membership.UnknownColumns; columns != nil {
		resp.Diagnostics.AddWarning("A team file has unknown columns", fmt.Sprintf(
			"%s\n\nThey have no effect on the team of customer %s. Correct their names, or add them to ignore_columns.", columns, customerID))
	}
	if faults := membership.OtherCustomersFaults; faults != nil {
		resp.Diagnostics.AddWarning("A team file has faults in other customers' rows", fmt.Sprintf(
			"%s\n\nThese rows are not for customer %s, whose team was read in full.", faults, customerID))
	}
	if rows := membership.ExtraCells; rows != nil {
		resp.Diagnostics.AddWarning("A team file may have a stray separator", fmt.Sprintf(
			"%s\n\nThese rows were read for customer %s as they stand. Check that each cell is under its heading, and remove the extra separators.", rows, customerID))
	}
	if rows := membership.MisspeltCustomers; rows != nil {
		resp.Diagnostics.AddWarning("A team file may have a misspelt customer ID", fmt.Sprintf(
			"%s\n\nThese rows give no access to customer %s. Correct the ID. If it is another customer's, list all IDs in the argument customers.", rows, customerID))
	}

	resp.Diagnostics.Append(resp.State.Set(ctx, config.with(membership))...)
}

func (d *teamDataSource) membership(m teamModel, customerID string) (team.Membership, error) {
	zone, err := team.LoadZone(m.TimeZone.ValueString())
	if err != nil {
		return team.Membership{}, err
	}
	files, faults := make([]team.File, len(m.Files)), make([]error, len(m.Files))
	for i, path := range m.Files {
		files[i], faults[i] = d.readFile(path)
	}
	if err := errors.Join(faults...); err != nil {
		return team.Membership{}, err
	}
	return team.Members(files, team.Query{
		CustomerID: customerID, Now: d.Clock().Now(), Roles: m.Roles, Customers: m.Customers,
		KnownCustomers: d.CustomersWithCredentials(), IgnoreColumns: m.IgnoreColumns,
		DateOrder: team.DateOrder(m.DateOrder.ValueString()), Zone: zone,
	})
}

func (d *teamDataSource) readFile(path string) (team.File, error) {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return team.File{}, advice.After(err, "A relative path starts at the folder in which Terraform runs.")
	}
	defer func() { _ = file.Close() }()
	// One byte past the limit is enough for the file to be refused.
	content, err := io.ReadAll(io.LimitReader(file, team.MaxBytes+1))
	if err != nil {
		return team.File{}, err
	}
	return d.TeamFiles.ReadFile(path, content)
}

func (m teamModel) with(membership team.Membership) teamModel {
	m.Members = make(map[string]memberModel, len(membership.Members))
	for key, member := range membership.Members {
		m.Members[key] = memberModel{
			Type: member.Type, ProviderType: member.ProviderType, Email: spelling.StringOrNull(member.Email),
			ExternalProviderID: spelling.StringOrNull(member.ExternalProviderID), ExternalUserID: spelling.StringOrNull(member.ExternalUserID),
			DisplayName: spelling.StringOrNull(member.DisplayName), AccessType: member.AccessType, Roles: member.Roles,
			Until: timeOrNull(member.Until),
		}
	}
	m.NextChange = timeOrNull(membership.NextChange)
	return m
}

func timeOrNull(moment time.Time) types.String {
	if moment.IsZero() {
		return types.StringNull()
	}
	return types.StringValue(moment.UTC().Format(time.RFC3339))
}
