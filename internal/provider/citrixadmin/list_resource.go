package citrixadmin

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/discovery"
	"terraform-provider-subscriptions/internal/provider/run"
)

var _ list.ListResourceWithConfigure = (*administratorResource)(nil)

// NewListResource returns subscriptions_citrix_administrator for terraform query.
func NewListResource() list.ListResource { return &administratorResource{} }

func (r *administratorResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Finds Citrix Cloud's administrators, to import them.", Attributes: map[string]schema.Attribute{
		"customer_id": schema.StringAttribute{MarkdownDescription: run.CustomerIDDescription, Optional: true, Validators: run.CustomerIDValidators()},
	}}
	for name, argument := range filterArguments() {
		resp.Schema.Attributes[name] = schema.StringAttribute{MarkdownDescription: argument.description, Optional: true, Validators: argument.validators}
	}
}

func (r *administratorResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var config filter
	var diags diag.Diagnostics
	if !req.Config.Raw.IsNull() {
		diags = req.Config.Get(ctx, &config)
	}
	var found []discovery.Result
	customer := r.ConfiguredCustomer(ctx, &config.CustomerID, &diags)
	if customer.Administrators.Require(&diags); !diags.HasError() {
		var err error
		if found, err = query(ctx, customer, config, req, &diags); err != nil {
			diags.Append(diagnose.Error("Cannot list the administrators", err))
		}
	}
	stream.Results = discovery.Stream(ctx, req, found, diags)
}

// query returns the rows that pass the filter and can be imported, and warns of those that cannot.
func query(ctx context.Context, customer *run.Customer, config filter, req list.ListRequest, diags *diag.Diagnostics) (found []discovery.Result, err error) {
	rows, err := config.rows(ctx, customer.Administrators.Client)
	if err != nil {
		return nil, err
	}
	var leftOut []string
	leaveOut := func(row admin.Row) bool {
		why := row.WhyNotImportable()
		if why != "" {
			leftOut = append(leftOut, row.Label()+": "+why)
		}
		return why != ""
	}
	rows = discovery.Limit(req, "administrators", slices.DeleteFunc(rows, leaveOut), diags)
	if req.IncludeResource {
		if rows, err = customer.Administrators.Client.WithCustomAccess(ctx, rows); err != nil {
			return nil, err
		}
		rows = slices.DeleteFunc(rows, leaveOut)
	}

	for _, row := range rows {
		identity := discovery.Identity{CustomerID: customer.ID, ID: row.ID()}
		found = append(found, discovery.Result{Identity: identity, Name: row.Label(), Fill: func(state *tfsdk.State, diags *diag.Diagnostics) {
			imported := importedModel(ctx, state, row.Person, diags).refreshed(row, diags)
			imported.CustomerID, imported.ManagedIn = config.CustomerID, customer.Administrators.ManagedIn
			diags.Append(state.Set(ctx, imported)...)
		}})
	}
	discovery.WarnOfSkipped("administrators", leftOut, diags)
	return found, nil
}
