package acceptance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestCustomerID_aQueryImportsFromItsCustomer(t *testing.T) {
	t.Parallel()
	acctest.NeedTerraform(t, "1.14")
	w, north, south := northAndSouth(t)
	south.AddAdministrator(sandbox.Administrator{Email: "kim@example.com"})
	south.PutWebhook(sandbox.Webhook{URL: "https://hooks.example.com/south"})
	var query string
	for _, kind := range []string{"administrator", "webhook"} {
		query += fmt.Sprintf("list \"subscriptions_citrix_%s\" \"south\" {\nprovider = subscriptions\nconfig {\ncustomer_id = \"south\"\n}\n}\n", kind)
	}
	w.Config(providerBlock("")).WriteFile("south.tfquery.hcl", query)

	w.Run("query", "-generate-config-out=south.tf").Succeeds()
	assert.Empty(t, w.Apply().Actions, "an import changes nothing")
	require.Len(t, w.State(), 3)
	for address, attributes := range w.State() {
		assert.Equal(t, "south", attributes["customer_id"], address)
	}
	assert.Zero(t, south.Writes()+north.Requests())
}

func TestCustomerID_theTokenIsItsCustomers(t *testing.T) {
	t.Parallel()
	w, north, south := northAndSouth(t)
	w.Config(`
		ephemeral "subscriptions_citrix_access_token" "south" { customer_id = "south" }
		resource "subscriptions_citrix_webhook" "test" {
			customer_id    = "south"
			url            = "https://example.com/hook"
			auth_header_wo = ephemeral.subscriptions_citrix_access_token.south.authorization_header
		}`).Apply()

	require.Len(t, south.Webhooks(), 1)
	assert.Contains(t, south.Tokens(), strings.TrimPrefix(south.Webhooks()[0].AuthHeader, "CWSAuth bearer="))
	assert.Zero(t, north.Requests())
}

// The CLIs that the tests run do not allow deferral, so this calls the server.
func TestCustomerID_whatIsUnknownIsDeferredWhereTheCLIAllows(t *testing.T) {
	t.Parallel()
	w, north, _ := northAndSouth(t)
	served, err := w.Protocol().Server.GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	require.NoError(t, err)
	// with returns an object whose other attributes are null.
	with := func(schema *tfprotov6.Schema, texts map[string]any) *tfprotov6.DynamicValue {
		values := map[string]tftypes.Value{}
		for _, attribute := range schema.Block.Attributes {
			values[attribute.Name] = tftypes.NewValue(attribute.ValueType(), texts[attribute.Name])
		}
		encoded, err := tfprotov6.NewDynamicValue(schema.ValueType(), tftypes.NewValue(schema.ValueType(), values))
		require.NoError(t, err)
		return &encoded
	}

	const kind = "subscriptions_citrix_webhook"
	for reason, test := range map[tfprotov6.DeferredReason]struct{ credentials, customerID any }{
		tfprotov6.DeferredReasonProviderConfigUnknown: {tftypes.UnknownValue, "north"},
		tfprotov6.DeferredReasonResourceConfigUnknown: {nil, tftypes.UnknownValue},
	} {
		server := w.Protocol().Server
		configured, err := server.ConfigureProvider(t.Context(), &tfprotov6.ConfigureProviderRequest{
			Config:             with(served.Provider, map[string]any{"citrix_credentials": test.credentials}),
			ClientCapabilities: &tfprotov6.ConfigureProviderClientCapabilities{DeferralAllowed: true},
		})
		require.NoError(t, err)
		require.Empty(t, configured.Diagnostics)

		config := with(served.ResourceSchemas[kind], map[string]any{"customer_id": test.customerID, "url": "https://hooks.example.com"})
		planned, err := server.PlanResourceChange(t.Context(), &tfprotov6.PlanResourceChangeRequest{
			TypeName: kind, Config: config, ProposedNewState: config, PriorState: dynamic(t, nil),
			ClientCapabilities: &tfprotov6.PlanResourceChangeClientCapabilities{DeferralAllowed: true},
		})
		require.NoError(t, err)
		assert.Empty(t, planned.Diagnostics)
		assert.Equal(t, &tfprotov6.Deferred{Reason: reason}, planned.Deferred)
	}
	assert.Zero(t, north.Requests())
}
