// Package provider defines the provider block, and lists the resources, data sources, actions and functions that the
// provider serves.
package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/action"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/ephemeral"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/citrixadmin"
	"terraform-provider-subscriptions/internal/provider/citrixexclusive"
	"terraform-provider-subscriptions/internal/provider/citrixlog"
	"terraform-provider-subscriptions/internal/provider/citrixteam"
	"terraform-provider-subscriptions/internal/provider/citrixtoken"
	"terraform-provider-subscriptions/internal/provider/citrixwebhook"
	"terraform-provider-subscriptions/internal/provider/listentoken"
	"terraform-provider-subscriptions/internal/provider/partnerdelivery"
	"terraform-provider-subscriptions/internal/provider/partnerwebhook"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/run"
)

// Address is the provider's source address.
const Address = "terraform.local/local/subscriptions"

// Options are everything that the provider takes from its process, so that tests can replace it.
type Options struct {
	Version string
	Getenv  func(string) string
	// Environ lists the variables as NAME=value, so that a misspelt one can be found.
	Environ func() []string
	Clock   rest.Clock
	// Dir is the folder in which Terraform runs. It is empty if there is none, as in tests that call the provider directly.
	Dir string
	// Grace is how long a write may take to finish after a cancellation. Only tests set it; zero selects the defaults.
	Grace rest.Grace
}

var (
	_ provider.Provider                       = (*subscriptionsProvider)(nil)
	_ provider.ProviderWithValidateConfig     = (*subscriptionsProvider)(nil)
	_ provider.ProviderWithEphemeralResources = (*subscriptionsProvider)(nil)
	_ provider.ProviderWithListResources      = (*subscriptionsProvider)(nil)
	_ provider.ProviderWithActions            = (*subscriptionsProvider)(nil)
	_ provider.ProviderWithFunctions          = (*subscriptionsProvider)(nil)
)

type subscriptionsProvider struct {
	options Options
	runs    *run.Tracker
	labels  *protocol.Labels
}

func (p *subscriptionsProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "subscriptions", p.options.Version
}

func (p *subscriptionsProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		citrixadmin.NewResource,
		citrixexclusive.NewResource,
		citrixwebhook.NewResource,
		partnerdelivery.NewResource,
		partnerwebhook.NewResource,
	}
}

func (p *subscriptionsProvider) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		citrixadmin.NewListDataSource,
		citrixadmin.NewPoliciesDataSource,
		citrixlog.NewDataSource,
		citrixteam.NewDataSource,
		citrixwebhook.NewEventsDataSource,
		citrixwebhook.NewListDataSource,
		partnerwebhook.NewDataSource,
		partnerwebhook.NewEventsDataSource,
	}
}

func (p *subscriptionsProvider) EphemeralResources(context.Context) []func() ephemeral.EphemeralResource {
	return []func() ephemeral.EphemeralResource{citrixtoken.NewEphemeralResource}
}

func (p *subscriptionsProvider) ListResources(context.Context) []func() list.ListResource {
	return []func() list.ListResource{citrixadmin.NewListResource, citrixwebhook.NewListResource, partnerwebhook.NewListResource}
}

func (p *subscriptionsProvider) Actions(context.Context) []func() action.Action {
	return []func() action.Action{partnerdelivery.NewAction}
}

func (p *subscriptionsProvider) Functions(context.Context) []func() function.Function {
	return []func() function.Function{citrixteam.NewFunction, listentoken.NewFunction}
}
