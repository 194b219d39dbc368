package protocol_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/run"
	"terraform-provider-subscriptions/internal/provider/spelling"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestMain(m *testing.M) { acctest.Main(m) }

const exampleAddress = "terraform.local/local/example"

// exampleProvider is a minimal provider, with which the tests show how Terraform and the framework behave by
// themselves. Its one resource, example_names, has a set of names whose letter case does not matter.
type exampleProvider struct {
	// useUnknownSet makes the resource plan a partly unknown set with protocol.UnknownSet.
	useUnknownSet bool
}

// unwrapped returns the framework's own server.
func (p exampleProvider) unwrapped() protocol.Server {
	return providerserver.NewProtocol6(p)().(protocol.Server)
}

func (p exampleProvider) wrapped() protocol.Server {
	return protocol.Wrap(p.unwrapped(), &run.Tracker{}, &protocol.Labels{}, rest.Grace{})
}

func (exampleProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "example"
}

func (exampleProvider) Schema(context.Context, provider.SchemaRequest, *provider.SchemaResponse) {}

func (exampleProvider) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {
}

func (exampleProvider) DataSources(context.Context) []func() datasource.DataSource { return nil }

func (p exampleProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{func() resource.Resource { return namesResource(p) }}
}

var _ resource.ResourceWithModifyPlan = namesResource{}

type namesResource struct{ useUnknownSet bool }

func (namesResource) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = "example_names"
}

func (namesResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema.Attributes = map[string]schema.Attribute{"names": schema.SetAttribute{Required: true, ElementType: types.StringType}}
}

// ModifyPlan keeps the state's names if the configured ones differ only in letter case.
func (r namesResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() || req.Plan.Raw.IsNull() {
		return
	}
	var planned, prior types.Set
	resp.Diagnostics.Append(req.Plan.GetAttribute(ctx, path.Root("names"), &planned)...)
	resp.Diagnostics.Append(req.State.GetAttribute(ctx, path.Root("names"), &prior)...)
	plannedNames, allKnown := spelling.KnownInSet(planned)
	priorNames, _ := spelling.KnownInSet(prior)
	switch {
	case allKnown && slices.EqualFunc(plannedNames, priorNames, strings.EqualFold):
		planned = prior
	case !allKnown && r.useUnknownSet:
		planned = protocol.UnknownSet(ctx, planned)
	}
	resp.Diagnostics.Append(resp.Plan.SetAttribute(ctx, path.Root("names"), planned)...)
}

func (namesResource) Create(_ context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	resp.State.Raw = req.Plan.Raw
}

func (namesResource) Update(_ context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	resp.State.Raw = req.Plan.Raw
}

func (namesResource) Read(context.Context, resource.ReadRequest, *resource.ReadResponse)       {}
func (namesResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// exampleWorkspace returns a workspace in which this server is the provider "example".
func exampleWorkspace(t *testing.T, server protocol.Server) *acctest.Workspace {
	t.Helper()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Attach(t, exampleAddress, func() tfprotov6.ProviderServer { return server })
	return w
}

// namesConfig returns a configuration with one example_names, whose names are this HCL expression.
func namesConfig(names string) string {
	return fmt.Sprintf(`
		terraform {
			required_providers {
				example = { source = %q }
			}
		}
		resource "example_names" "test" { names = %s }
		`, exampleAddress, names)
}
