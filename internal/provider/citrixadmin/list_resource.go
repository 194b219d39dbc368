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
)

var _ list.ListResourceWithConfigure = (*administratorResource)(nil)

// NewListResource returns subscriptions_citrix_administrator for terraform query.
func NewListResource() list.ListResource { return &administratorResource{} }

func (r *administratorResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: "Finds Citrix Cloud's administrators, to import them.", Attributes: map[string]schema.Attribute{}}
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
	if customer := r.Customer("").Administrators.Require(&diags); !diags.HasError() {
		var err error
		if found, err = query(ctx, customer, config, req, &diags); err != nil {
			diags.Append(diagnose.Error("Cannot list the administrators", err))
		}
	}
	stream.Results = discovery.Stream(ctx, req, found, diags)
}

// query returns the rows that pass the filter and can be imported, and warns of those that cannot.
func query(ctx context.Context, customer *admin.Customer, config filter, req list.ListRequest, diags *diag.Diagnostics) (found []discovery.Result, err error) {
	rows, err := config.rows(ctx, customer)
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
		if rows, err = customer.WithCustomAccess(ctx, rows); err != nil {
			return nil, err
		}
		rows = slices.DeleteFunc(rows, leaveOut)
	}

	for _, row := range rows {
		found = append(found, discovery.Result{ID: row.ID(), Name: row.Label(), Fill: func(state *tfsdk.State, diags *diag.Diagnostics) {
			diags.Append(state.Set(ctx, importedModel(ctx, state, row.Person, diags).refreshed(row, diags))...)
		}})
	}
	discovery.WarnOfSkipped("administrators", leftOut, diags)
	return found, nil
}
