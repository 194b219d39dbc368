package citrixadmin

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/policy"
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
	if client := r.Citrix.Require(&diags); !diags.HasError() {
		var err error
		if found, err = find(ctx, client.Administrators, config, req, &diags); err != nil {
			diags.Append(diagnose.Error("Cannot list the administrators", err))
		}
	}
	stream.Results = discovery.Stream(ctx, req, found, diags)
}

func find(ctx context.Context, client *citrix.Administrators, config filter, req list.ListRequest, diags *diag.Diagnostics) (found []discovery.Result, err error) {
	rows, err := config.list(ctx, client)
	if err != nil {
		return nil, err
	}
	var leftOut []string
	leaveOut := func(row citrix.Administrator, why string) bool {
		if why != "" {
			leftOut = append(leftOut, row.Label()+": "+why)
		}
		return why != ""
	}
	rows = discovery.Limit(req, "administrators", slices.DeleteFunc(rows, func(row citrix.Administrator) bool { return leaveOut(row, whyNotImported(row)) }), diags)

	listed := citrix.WithoutAccess(rows)
	if req.IncludeResource {
		if listed, err = client.WithCustomAccess(ctx, rows); err != nil {
			return nil, err
		}
	}
	for _, one := range listed {
		row, access := one.Administrator, one.Access
		if access != nil && access.Type == citrix.Custom && len(policy.Compare(nil, access.Policies).Entries) == 0 {
			leaveOut(row, "they have Custom access, and no policy that can be managed")
			continue
		}
		found = append(found, discovery.Result{ID: cmp.Or(row.UcOid, row.UserID, row.Email), Name: row.Label(), Fill: func(state *tfsdk.State, diags *diag.Diagnostics) {
			m := importedModel(ctx, state, row, diags).refreshed(row)
			if access != nil {
				m = m.withAccess(*access, diags)
			}
			diags.Append(state.Set(ctx, m)...)
		}})
	}
	discovery.WarnOfSkipped("administrators", leftOut, diags)
	return found, nil
}

// whyNotImported says why importing the row would not give a valid configuration with an empty plan. It is empty if it
// would.
func whyNotImported(row citrix.Administrator) string {
	switch {
	case !row.Manageable():
		return fmt.Sprintf("the resource cannot manage the type %s with the provider type %s", row.Type, row.ProviderType)
	case !slices.Contains(accessTypes(), row.AccessType):
		return fmt.Sprintf("the resource cannot manage the access type %q", row.AccessType)
	case row.Status != citrix.Active && row.AccessType == citrix.Custom:
		return "their policies cannot be read until they accept; import them by their address, and write the policies yourself"
	case row.Type == citrix.User && checkEmail(row.Email) != nil:
		return "Citrix shows no valid e-mail address; import them by their ID, and write it yourself"
	case row.ProviderType != citrix.CitrixSts && (row.ExternalProviderID == "" || row.ExternalUserID == ""):
		return "Citrix does not show their external IDs; import them by their ID, and write those yourself"
	default:
		return ""
	}
}
