package citrixadmin

import (
	"cmp"
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

var _ datasource.DataSourceWithConfigure = (*policiesDataSource)(nil)

type policiesDataSource struct{ run.DataSource }

type listedPolicy struct {
	Name        string        `tfsdk:"name"`
	DisplayName types.String  `tfsdk:"display_name"`
	ServiceName string        `tfsdk:"service_name"`
	Scopes      []listedScope `tfsdk:"scopes"`
}

type listedScope struct {
	Name        string       `tfsdk:"name"`
	DisplayName types.String `tfsdk:"display_name"`
}

// NewPoliciesDataSource returns subscriptions_citrix_access_policies.
func NewPoliciesDataSource() datasource.DataSource { return &policiesDataSource{} }

func (d *policiesDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_access_policies"
}

func (d *policiesDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	name := schema.StringAttribute{MarkdownDescription: "The name by which the API knows it.", Computed: true}
	displayName := schema.StringAttribute{MarkdownDescription: "The name that people know it by. Null if it has none.", Computed: true}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists the policies and scopes that a Citrix Cloud administrator with `Custom` access can be granted.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDDataAttribute(),
			"policies": schema.ListNestedAttribute{
				MarkdownDescription: "The policies, sorted by service and name.",
				Computed:            true,
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"name":         name,
					"display_name": displayName,
					"service_name": schema.StringAttribute{MarkdownDescription: "The service that it belongs to.", Computed: true},
					"scopes": schema.ListNestedAttribute{
						MarkdownDescription: "The scopes in which it can be granted. Empty if it takes none.",
						Computed:            true,
						NestedObject:        schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{"name": name, "display_name": displayName}},
					},
				}},
			},
		},
	}
}

func (d *policiesDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	customer := d.ReadCustomer(ctx, req, resp).Administrators.Require(&resp.Diagnostics)
	if customer == nil {
		return
	}

	catalogue, err := customer.Catalogue(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.ErrorSeeDoctor("Cannot read the policies that can be granted", err))
		return
	}

	var policies []listedPolicy
	for _, policy := range catalogue {
		scopes := []listedScope{}
		for _, scope := range policy.Scopes() {
			scopes = append(scopes, listedScope{scope.Name, spelling.StringOrNull(scope.DisplayName)})
		}
		policies = append(policies, listedPolicy{policy.Name, spelling.StringOrNull(policy.DisplayName), policy.ServiceName, scopes})
	}
	slices.SortFunc(policies, func(a, b listedPolicy) int {
		return cmp.Or(cmp.Compare(a.ServiceName, b.ServiceName), cmp.Compare(a.Name, b.Name))
	})
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("policies"), policies)...)
}
