package acctest

import (
	"context"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-framework/resource"
)

// citrixProvider is an empty replacement for the provider citrix/citrix. Terraform starts every provider that a state
// names.
type citrixProvider struct{}

func (citrixProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "citrix"
}
func (citrixProvider) Schema(context.Context, provider.SchemaRequest, *provider.SchemaResponse) {}
func (citrixProvider) Configure(context.Context, provider.ConfigureRequest, *provider.ConfigureResponse) {
}
func (citrixProvider) DataSources(context.Context) []func() datasource.DataSource { return nil }
func (citrixProvider) Resources(context.Context) []func() resource.Resource       { return nil }

// GivenCitrixAdminUser writes a state in which the provider citrix/citrix manages citrix_cloud_admin_user.test. The
// attributes are the members of a JSON object, without its braces.
func (w *Workspace) GivenCitrixAdminUser(t *testing.T, attributes string) {
	t.Helper()
	source := FullAddress("citrix/citrix")
	w.Attach(t, source, providerserver.NewProtocol6(citrixProvider{}))
	w.WriteFile(StateFile, `{"version": 4, "terraform_version": "1.8.0", "serial": 1, "lineage": "moved", "resources": [{
		"mode": "managed", "type": "citrix_cloud_admin_user", "name": "test", "provider": "provider[\"`+source+`\"]",
		"instances": [{"schema_version": 0, "attributes": {`+attributes+`}}]}]}`)
}
