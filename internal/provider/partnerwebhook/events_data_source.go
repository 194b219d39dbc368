package partnerwebhook

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/suggest"
	"terraform-provider-subscriptions/internal/wildcard"
)

var _ datasource.DataSourceWithConfigure = (*eventsDataSource)(nil)

type eventsDataSource struct{ run.DataSource }

// NewEventsDataSource returns subscriptions_partner_center_events.
func NewEventsDataSource() datasource.DataSource { return &eventsDataSource{} }

func (d *eventsDataSource) Metadata(_ context.Context, _ datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = "subscriptions_partner_center_events"
}

func (d *eventsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "The events that Partner Center offers to webhooks today.",
		Attributes: map[string]schema.Attribute{
			"patterns": schema.SetAttribute{
				MarkdownDescription: "Patterns in which `*` matches anything, in any letter case. Only the events that fit one are kept. " +
					"A pattern that fits none is an error. The default is all events.",
				Optional:    true,
				ElementType: types.StringType,
				Validators:  []validator.Set{setvalidator.SizeAtLeast(1), setvalidator.NoNullValues()},
			},
			"names": schema.ListAttribute{
				MarkdownDescription: "The names of the events, sorted.",
				Computed:            true,
				ElementType:         types.StringType,
			},
		},
	}
}

func (d *eventsDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	var patterns []string
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("patterns"), &patterns)...)
	client := d.PartnerCenter.Require(&resp.Diagnostics)
	if resp.Diagnostics.HasError() || client == nil {
		return
	}

	names, err := client.Events(ctx)
	if err != nil {
		resp.Diagnostics.Append(diagnose.Error("Cannot read Partner Center's events", err))
		return
	}
	for _, pattern := range patterns {
		if !slices.ContainsFunc(names, wildcard.Filter{pattern}.Passes) {
			resp.Diagnostics.AddAttributeError(path.Root("patterns"), "A pattern fits no event", fmt.Sprintf(
				"None of Partner Center's events fits %q.%s\n\nA pattern covers the whole name, as \"granular-admin-*\" does. Leave patterns out to list them all.",
				pattern, suggest.DidYouMean(strings.Trim(pattern, "* "), names)))
		}
	}
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !wildcard.Filter(patterns).Passes(name) })
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("names"), names)...)
}
