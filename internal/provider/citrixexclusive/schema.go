package citrixexclusive

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/int64default"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
)

const (
	typeName           = "subscriptions_citrix_administrators_exclusive"
	defaultMaxRemovals = 10
)

// AllowedSet returns the attribute allowed, which the server must declare as a set.
func AllowedSet() protocol.LargeSet {
	return protocol.LargeSet{Resource: typeName, Attribute: "allowed"}
}

type model struct {
	CustomerID  types.String `tfsdk:"customer_id"`
	ManagedIn   types.String `tfsdk:"managed_in"`
	Allowed     types.List   `tfsdk:"allowed"`
	Only        types.Set    `tfsdk:"only"`
	MaxRemovals types.Int64  `tfsdk:"max_removals"`
	ID          types.String `tfsdk:"id"`
	Others      types.Map    `tfsdk:"others"`
	Spared      types.Map    `tfsdk:"spared"`
}

func (r *exclusiveResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Removes every Citrix Cloud administrator, group and invitation that is not in `allowed`.",
		Attributes: map[string]schema.Attribute{
			"customer_id": run.CustomerIDAttribute(),
			"managed_in":  run.ManagedInAttribute(),
			// Terraform sees a set: see AllowedSet.
			"allowed": schema.ListAttribute{
				MarkdownDescription: "Who may administer the customer: at least one ucOid, user ID, external ID or e-mail address, in any letter case. " +
					"An element that is null or empty is ignored.",
				Required:    true,
				ElementType: types.StringType,
			},
			"only": schema.SetAttribute{
				MarkdownDescription: "E-mail domains, such as `msp.example`, and directory IDs, in any letter case. The resource then governs only the administrators " +
					"at exactly those domains or from those directories, and never removes or shows anyone else. By default it governs everyone.",
				Optional:    true,
				ElementType: types.StringType,
				Validators:  []validator.Set{setvalidator.SizeAtLeast(1), setvalidator.NoNullValues(), setvalidator.ValueStringsAre(diagnose.Rule(admin.CheckOnly))},
			},
			"max_removals": schema.Int64Attribute{
				MarkdownDescription: fmt.Sprintf("A plan that would remove more than this many is an error. Nobody whom a resource manages counts. Defaults to `%d`.", defaultMaxRemovals),
				Optional:            true,
				Computed:            true,
				Default:             int64default.StaticInt64(defaultMaxRemovals),
				Validators:          []validator.Int64{int64validator.AtLeast(0)},
			},
			"id": schema.StringAttribute{MarkdownDescription: "The customer ID.", Computed: true},
			"others": schema.MapAttribute{
				MarkdownDescription: "Everyone who is not allowed, and whom the next apply removes: a map from ucOid to a readable name.",
				Computed:            true,
				ElementType:         types.StringType,
			},
			"spared": schema.MapAttribute{
				MarkdownDescription: "Like `others`, for those who are not allowed but are never removed, such as a service principal. A check can fail on it.",
				Computed:            true,
				ElementType:         types.StringType,
			},
		},
	}
}

func (r *exclusiveResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var config model
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if entries, allKnown := config.entries(); allKnown && len(entries) == 0 && !resp.Diagnostics.HasError() {
		resp.Diagnostics.AddAttributeError(path.Root("allowed"), "Nobody is allowed", "List at least one administrator, or the resource would remove all that it can.")
	}
}

// spellings returns the known entries of allowed as they are written, and whether all are known.
func (m model) spellings() (known []string, allKnown bool) {
	elements := m.Allowed.Elements()
	known = spelling.KnownStrings(elements)
	return known, !m.Allowed.IsUnknown() && len(known) == len(elements)
}

// entries returns the known entries of allowed, normalized and sorted, and whether all are known.
func (m model) entries() (entries []string, allKnown bool) {
	known, allKnown := m.spellings()
	for _, entry := range known {
		if entry = admin.NormalIdentifier(entry); entry != "" {
			entries = append(entries, entry)
		}
	}
	slices.Sort(entries)
	return slices.Compact(entries), allKnown
}

// arguments returns what is known of allowed and only, and whether all is. While only is unknown, it may pick anyone.
func (m model) arguments() (arguments admin.Exclusive, allKnown bool) {
	arguments.Entries, allKnown = m.entries()
	only, isOnlyKnown := spelling.KnownInSet(m.Only)
	if isOnlyKnown {
		arguments.Only = admin.NewOnly(only)
	}
	return arguments, allKnown && isOnlyKnown
}
