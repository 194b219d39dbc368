package acctest

import (
	"encoding/json"
	"maps"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/require"
	"github.com/vmihailenco/msgpack/v5"

	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/sandbox"
)

// Protocol calls the provider directly over the plugin protocol, so that queries and actions are tested even when the
// CLI is too old to have them. Configurations are JSON objects.
type Protocol struct {
	Server protocol.Server
	// Schemas are those of the resources.
	Schemas map[string]*tfprotov6.Schema

	tb testing.TB
}

// QueryResult is one resource that a query found.
type QueryResult struct {
	ID, Name string
	// Resource is nil unless the query asked for it.
	Resource map[string]tftypes.Value
}

// NewProtocol returns a provider that is configured for the sandbox, as for one run of the CLI.
func NewProtocol(tb testing.TB, box *sandbox.Sandbox) Protocol {
	tb.Helper()
	return newProtocol(tb, box, box.Env())
}

// Protocol is NewProtocol with the workspace's current environment.
func (w *Workspace) Protocol() Protocol {
	w.tb.Helper()
	return newProtocol(w.tb, w.Box, maps.Clone(w.Env))
}

func newProtocol(tb testing.TB, box *sandbox.Sandbox, env map[string]string) Protocol {
	tb.Helper()
	started := server(box, func() map[string]string { return env })()
	served, err := started.GetProviderSchema(tb.Context(), &tfprotov6.GetProviderSchemaRequest{})
	require.NoError(tb, err)
	configured, err := started.ConfigureProvider(tb.Context(), &tfprotov6.ConfigureProviderRequest{Config: object("{}")})
	require.NoError(tb, err)
	require.Empty(tb, configured.Diagnostics)
	return Protocol{started, served.ResourceSchemas, tb}
}

// Query runs a list block. Like Terraform, it stops reading at the limit.
func (p Protocol) Query(kind, config string, includeResource bool, limit int) (found []QueryResult, result Result) {
	p.tb.Helper()
	ctx := p.tb.Context()
	result.tb = p.tb
	validated, err := p.Server.ValidateListResourceConfig(ctx, &tfprotov6.ValidateListResourceConfigRequest{TypeName: kind, Config: object(config)})
	require.NoError(p.tb, err)
	if result.add(validated.Diagnostics); result.Failed {
		return nil, result
	}

	stream, err := p.Server.ListResource(ctx, &tfprotov6.ListResourceRequest{TypeName: kind, Config: object(config), IncludeResource: includeResource, Limit: int64(limit)})
	require.NoError(p.tb, err)
	for event := range stream.Results {
		if result.add(event.Diagnostics); event.Identity == nil {
			continue
		}
		one := QueryResult{ID: p.IdentityID(event.Identity), Name: event.DisplayName}
		if includeResource {
			one.Resource = p.attributes(event.Resource, p.Schemas[kind].ValueType())
		}
		if found = append(found, one); len(found) == limit {
			break
		}
	}
	return found, result
}

// Invoke runs an action. The result's Output holds its progress.
func (p Protocol) Invoke(kind, config string) Result {
	p.tb.Helper()
	result := Result{tb: p.tb}
	validated, err := p.Server.ValidateActionConfig(p.tb.Context(), &tfprotov6.ValidateActionConfigRequest{ActionType: kind, Config: object(config)})
	require.NoError(p.tb, err)
	if result.add(validated.Diagnostics); result.Failed {
		return result
	}

	stream, err := p.Server.InvokeAction(p.tb.Context(), &tfprotov6.InvokeActionRequest{ActionType: kind, Config: object(config)})
	require.NoError(p.tb, err)
	for event := range stream.Events {
		switch event := event.Type.(type) {
		case tfprotov6.ProgressInvokeActionEventType:
			result.Output += event.Message + "\n"
		case tfprotov6.CompletedInvokeActionEventType:
			result.add(event.Diagnostics)
		}
	}
	return result
}

// StateID returns the id in a resource's state, or "" for one that is gone.
func (p Protocol) StateID(kind string, state *tfprotov6.DynamicValue) string {
	return p.idIn(state, p.Schemas[kind].ValueType())
}

// IdentityID returns the id in an identity, or "" if there is none.
func (p Protocol) IdentityID(identity *tfprotov6.ResourceIdentityData) string {
	if identity == nil {
		return ""
	}
	return identityOf(p.tb, identity)["id"]
}

// identityOf returns the attributes of an identity that are not null.
func identityOf(tb testing.TB, identity *tfprotov6.ResourceIdentityData) (attributes map[string]string) {
	tb.Helper()
	if identity.IdentityData.JSON != nil {
		require.NoError(tb, json.Unmarshal(identity.IdentityData.JSON, &attributes))
	} else {
		require.NoError(tb, msgpack.Unmarshal(identity.IdentityData.MsgPack, &attributes))
	}
	maps.DeleteFunc(attributes, func(_, value string) bool { return value == "" })
	return attributes
}

func (p Protocol) idIn(encoded *tfprotov6.DynamicValue, kind tftypes.Type) (id string) {
	if attributes := p.attributes(encoded, kind); len(attributes) > 0 {
		require.NoError(p.tb, attributes["id"].As(&id))
	}
	return id
}

func (p Protocol) attributes(encoded *tfprotov6.DynamicValue, kind tftypes.Type) (attributes map[string]tftypes.Value) {
	p.tb.Helper()
	value, err := encoded.Unmarshal(kind)
	require.NoError(p.tb, err)
	require.NoError(p.tb, value.As(&attributes))
	return attributes
}

func object(text string) *tfprotov6.DynamicValue { return &tfprotov6.DynamicValue{JSON: []byte(text)} }

func (r *Result) add(diagnostics []*tfprotov6.Diagnostic) {
	for _, d := range diagnostics {
		if text := d.Summary + "\n" + d.Detail + "\n"; d.Severity == tfprotov6.DiagnosticSeverityError {
			r.Failed, r.Errors = true, r.Errors+text
		} else {
			r.Warnings += text
		}
	}
}
