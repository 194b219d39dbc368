package acctest

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/require"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"
	"github.com/zclconf/go-cty/cty/msgpack"

	"terraform-provider-subscriptions/internal/provider/protocol"
)

// walk is one pass over the configuration: a validation, a plan or an apply. Terraform starts the provider anew for each.
type walk struct {
	tb      testing.TB
	server  protocol.Server
	schemas *tfprotov6.GetProviderSchemaResponse
	result  *Result
}

func newWalk(tb testing.TB, server protocol.Server, result *Result) *walk {
	tb.Helper()
	schemas, err := server.GetProviderSchema(tb.Context(), &tfprotov6.GetProviderSchemaRequest{})
	require.NoError(tb, err)
	return &walk{tb, server, schemas, result}
}

// report adds a call's diagnostics to the result, and says whether they are free of errors.
func (k *walk) report(diagnostics []*tfprotov6.Diagnostic) bool {
	k.result.add(diagnostics)
	return !slices.ContainsFunc(diagnostics, func(d *tfprotov6.Diagnostic) bool { return d.Severity == tfprotov6.DiagnosticSeverityError })
}

// reportOnce is report for validation, which every walk repeats.
func (k *walk) reportOnce(diagnostics []*tfprotov6.Diagnostic) bool {
	return k.report(slices.DeleteFunc(diagnostics, func(d *tfprotov6.Diagnostic) bool {
		return d.Severity == tfprotov6.DiagnosticSeverityWarning && strings.Contains(k.result.Warnings, d.Summary+"\n"+d.Detail+"\n")
	}))
}

func (k *walk) validateAll(config configuration) {
	resp, err := k.server.ValidateProviderConfig(k.tb.Context(), &tfprotov6.ValidateProviderConfigRequest{Config: k.encode(config.provider)})
	require.NoError(k.tb, err)
	if k.report(resp.Diagnostics) {
		for _, b := range config.blocks {
			k.validate(b)
		}
	}
}

func (k *walk) validate(b block) bool {
	if b.isData() {
		resp, err := k.server.ValidateDataResourceConfig(k.tb.Context(), &tfprotov6.ValidateDataResourceConfigRequest{TypeName: b.Type, Config: k.encode(b.arguments)})
		require.NoError(k.tb, err)
		return k.reportOnce(resp.Diagnostics)
	}
	resp, err := k.server.ValidateResourceConfig(k.tb.Context(), &tfprotov6.ValidateResourceConfigRequest{
		TypeName: b.Type, Config: k.encode(b.arguments),
		ClientCapabilities: &tfprotov6.ValidateResourceConfigClientCapabilities{WriteOnlyAttributesAllowed: true},
	})
	require.NoError(k.tb, err)
	return k.reportOnce(resp.Diagnostics)
}

func (k *walk) configure(config configuration) bool {
	resp, err := k.server.ConfigureProvider(k.tb.Context(), &tfprotov6.ConfigureProviderRequest{Config: k.encode(config.provider)})
	require.NoError(k.tb, err)
	return k.report(resp.Diagnostics)
}

func (k *walk) schema(at address) *tfprotov6.Schema {
	schema := k.schemas.ResourceSchemas[at.Type]
	if at.isData() {
		schema = k.schemas.DataSourceSchemas[at.Type]
	}
	require.NotNil(k.tb, schema, "%s is not of this provider, so it needs the CLI", at)
	return schema
}

func (k *walk) typeOf(kind tftypes.Type) cty.Type {
	encoded, err := json.Marshal(kind)
	require.NoError(k.tb, err)
	converted, err := ctyjson.UnmarshalType(encoded)
	require.NoError(k.tb, err)
	return converted
}

func (k *walk) null(at address) cty.Value { return cty.NullVal(k.typeOf(k.schema(at).ValueType())) }

func (k *walk) encode(value cty.Value) *tfprotov6.DynamicValue {
	encoded, err := msgpack.Marshal(value, value.Type())
	require.NoError(k.tb, err)
	return &tfprotov6.DynamicValue{MsgPack: encoded}
}

// decodeValue returns a value from the provider, in the type of null. It returns null if the provider sent none.
func (k *walk) decodeValue(encoded *tfprotov6.DynamicValue, null cty.Value) cty.Value {
	if encoded == nil {
		return null
	}
	value, err := msgpack.Unmarshal(encoded.MsgPack, null.Type())
	require.NoError(k.tb, err)
	return value
}
