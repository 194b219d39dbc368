package citrixadmin

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/suggest"
)

var _ datasource.DataSourceWithConfigure = (*listDataSource)(nil)

type listDataSource struct{ run.DataSource }

type listModel struct {
	filter
	WithPolicies   types.Bool  `tfsdk:"with_policies"`
	Administrators []listedRow `tfsdk:"administrators"`
}

type listedRow struct {
	ID                  types.String `tfsdk:"id"`
	UserID              types.String `tfsdk:"user_id"`
	AdminID             string       `tfsdk:"admin_id"`
	Type                types.String `tfsdk:"type"`
	ProviderType        types.String `tfsdk:"provider_type"`
	MergedProviderTypes []string     `tfsdk:"merged_provider_types"`
	Email               types.String `tfsdk:"email"`
	ExternalProviderID  types.String `tfsdk:"external_provider_id"`
	ExternalUserID      types.String `tfsdk:"external_user_id"`
	FirstName           types.String `tfsdk:"first_name"`
	LastName            types.String `tfsdk:"last_name"`
	DisplayName         types.String `tfsdk:"display_name"`
	AccessType          types.String `tfsdk:"access_type"`
	Status              string       `tfsdk:"status"`
	IsCaller            types.Bool   `tfsdk:"is_caller"`
	CreatedAt           types.String `tfsdk:"created_at"`
	UpdatedAt           types.String `tfsdk:"updated_at"`
	Policies            []heldPolicy `tfsdk:"policies"`
}

type heldPolicy struct {
	Name        string   `tfsdk:"name"`
	ServiceName *string  `tfsdk:"service_name"`
	Scopes      []string `tfsdk:"scopes"`
}

// NewListDataSource returns subscriptions_citrix_administrators.
func NewListDataSource() datasource.DataSource { return &listDataSource{} }

func (d *listDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_citrix_administrators"
}

func (d *listDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	text := func(description string) schema.StringAttribute {
		return schema.StringAttribute{MarkdownDescription: description, Computed: true}
	}
	resp.Schema = schema.Schema{
		MarkdownDescription: "Lists Citrix Cloud's administrators and invitations, with the kinds that the resource cannot manage, such as service principals.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDDataAttribute(),
			"with_policies": schema.BoolAttribute{
				MarkdownDescription: "Whether to read `policies`, which takes one request for each active `Custom` administrator. Defaults to `false`.",
				Optional:            true,
			},
			"administrators": schema.ListNestedAttribute{
				MarkdownDescription: "The administrators, sorted by e-mail address, or by ID where they have none. What one lacks is null.",
				Computed:            true,
				NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
					"id":                   text("The ucOid, as in the resource's `id`."),
					"user_id":              text("The ID of a user who has accepted."),
					"admin_id":             text("A group's ucOid, or a user's ID, which is empty until the invitation is accepted."),
					"type":                 text("The kind of administrator."),
					"provider_type":        text("The identity provider. A merged Citrix and Azure AD user shows one, and passes the filter for either."),
					"email":                text("The user's e-mail address."),
					"external_provider_id": text("The ID of the directory."),
					"external_user_id":     text("The ID of the user or group in that directory."),
					"first_name":           text("The first name."),
					"last_name":            text("The last name."),
					"display_name":         text("The display name."),
					"access_type":          text("`Full`, `Custom`, or whatever else Citrix reports."),
					"status":               text("How far the invitation has come: " + suggest.Choices(statuses()) + "."),
					"created_at":           text("When Citrix added or invited them, in RFC 3339, UTC and whole seconds. Null if Citrix gives no readable time."),
					"updated_at":           text("When Citrix last changed them, written as `created_at` is, or null."),
					"merged_provider_types": schema.ListAttribute{
						MarkdownDescription: "The other identity providers of a merged user.",
						Computed:            true,
						ElementType:         types.StringType,
					},
					"is_caller": schema.BoolAttribute{
						MarkdownDescription: "Whether the provider's credentials belong to this administrator. Null if Citrix's token names nobody.",
						Computed:            true,
					},
					"policies": schema.ListNestedAttribute{
						MarkdownDescription: "With `with_policies`, what an active `Custom` user or group holds, as the resource's `policies` takes it. Otherwise null.",
						Computed:            true,
						NestedObject: schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
							"name":         text("The policy's display name, or its name where that is needed to tell it from another."),
							"service_name": text("The policy's service."),
							"scopes":       schema.ListAttribute{MarkdownDescription: "The scopes in which it is held.", Computed: true, ElementType: types.StringType},
						}},
					},
				}},
			},
		},
	}
	for name, argument := range filterArguments() {
		resp.Schema.Attributes[name] = schema.StringAttribute{MarkdownDescription: argument.description, Optional: true, Validators: argument.validators}
	}
}

func (d *listDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var config listModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	customer := d.ConfiguredCustomer(ctx, &config.CustomerID, &resp.Diagnostics).Administrators.Require(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	rows, err := config.rows(ctx, customer)
	if err == nil && config.WithPolicies.ValueBool() {
		rows, err = customer.WithCustomAccess(ctx, rows)
	}
	var caller string
	if err == nil {
		caller, err = customer.CallerID(ctx)
	}
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot list the administrators", err))
		return
	}

	config.Administrators = make([]listedRow, len(rows))
	for i, row := range rows {
		config.Administrators[i] = newListedRow(row)
		config.Administrators[i].Policies = heldPolicies(row.Access)
		if caller != "" {
			config.Administrators[i].IsCaller = types.BoolValue(row.HasID(caller))
		}
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, config)...)
}

func newListedRow(row admin.Row) listedRow {
	text := spelling.StringOrNull
	return listedRow{
		ID: text(row.UcOid), UserID: text(row.UserID), AdminID: row.AdminID(), Type: text(row.Type), ProviderType: text(row.ProviderType),
		Email: text(row.Email), ExternalProviderID: text(row.ExternalProviderID), ExternalUserID: text(row.ExternalUserID),
		FirstName: text(row.FirstName), LastName: text(row.LastName), DisplayName: text(row.DisplayName),
		AccessType: text(row.AccessType), Status: row.Status, MergedProviderTypes: row.MergedProviderTypes,
		CreatedAt: timeOrNull(row.CreatedAt), UpdatedAt: timeOrNull(row.UpdatedAt),
	}
}

// timeOrNull leaves out fractions of a second, so that the times sort as text.
func timeOrNull(t time.Time) types.String {
	if t.IsZero() {
		return types.StringNull()
	}
	return types.StringValue(t.Format(time.RFC3339))
}

// heldPolicies includes the grants that cannot be revoked, which the resource's state leaves out.
func heldPolicies(access *citrix.Access) []heldPolicy {
	if access == nil || access.Type != citrix.Custom {
		return nil
	}
	held := []heldPolicy{}
	for _, e := range policy.Granted(access.Policies) {
		held = append(held, heldPolicy{e.Name, e.Service, e.Scopes})
	}
	return held
}
