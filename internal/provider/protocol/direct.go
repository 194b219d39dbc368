package protocol

import (
	"bytes"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-subscriptions/internal/provider/run"
)

// DirectResource is a resource with thousands of instances, whose commonest calls skip the framework's server.
//
// In each call that server walks the whole value many times, in search of blocks, defaults, plan modifiers, write-only
// attributes and semantic equality. That was more than half of the provider's CPU time in a plan with no changes. So
// the resource's schema may have none of these, except for defaults that PlanUnchanged allows for.
type DirectResource interface {
	resource.ResourceWithIdentity

	// Refresh does all that Read does. It updates the state and the identity in place.
	Refresh(ctx context.Context, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private run.Private, diags *diag.Diagnostics)
	// PlanUnchanged is called when Terraform proposes no change to the state. If the plan is to have none either, it does
	// all that ModifyPlan would do. Otherwise it does nothing and returns false, and the framework makes the plan.
	PlanUnchanged(ctx context.Context, state tfsdk.State, private run.Private, diags *diag.Diagnostics) (isPlanned bool)
}

// CallDirectly returns a server that calls the resource itself where it can, and leaves all else to the framework.
// newResource must return it configured for the current run.
func CallDirectly(framework Server, newResource func() DirectResource) Server {
	ctx, described := context.Background(), newResource()
	var metadata resource.MetadataResponse
	var state resource.SchemaResponse
	var identity resource.IdentitySchemaResponse
	described.Metadata(ctx, resource.MetadataRequest{}, &metadata)
	described.Schema(ctx, resource.SchemaRequest{}, &state)
	described.IdentitySchema(ctx, resource.IdentitySchemaRequest{}, &identity)
	return directServer{
		Server: framework, typeName: metadata.TypeName, newResource: newResource,
		nullState:    tfsdk.State{Schema: state.Schema, Raw: tftypes.NewValue(state.Schema.Type().TerraformType(ctx), nil)},
		nullIdentity: tfsdk.ResourceIdentity{Schema: identity.IdentitySchema, Raw: tftypes.NewValue(identity.IdentitySchema.Type().TerraformType(ctx), nil)},
	}
}

type directServer struct {
	Server
	typeName     string
	newResource  func() DirectResource
	nullState    tfsdk.State
	nullIdentity tfsdk.ResourceIdentity
}

// UpgradeResourceState only changes the encoding of a state that has the current version, as the framework does.
func (s directServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	if req.TypeName != s.typeName || req.Version != s.nullState.Schema.GetVersion() || req.RawState == nil {
		return s.Server.UpgradeResourceState(ctx, req)
	}
	state, err := req.RawState.Unmarshal(s.nullState.Raw.Type())
	if err != nil {
		return s.Server.UpgradeResourceState(ctx, req) // it drops unknown attributes, and explains any other fault
	}
	encoded, err := tfprotov6.NewDynamicValue(s.nullState.Raw.Type(), state)
	return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: &encoded}, err
}

func (s directServer) ReadResource(ctx context.Context, req *tfprotov6.ReadResourceRequest) (*tfprotov6.ReadResourceResponse, error) {
	state, private, ok := s.decode(req.TypeName, req.CurrentState, req.Private)
	if !ok {
		return s.Server.ReadResource(ctx, req)
	}
	var diags diag.Diagnostics
	identity := s.nullIdentity
	s.newResource().Refresh(ctx, &state, &identity, private, &diags)

	resp := &tfprotov6.ReadResourceResponse{NewState: req.CurrentState, NewIdentity: req.CurrentIdentity, Private: private.encode(), Diagnostics: encodeDiagnostics(diags)}
	if diags.HasError() {
		return resp, nil
	}
	newState, err := tfprotov6.NewDynamicValue(s.nullState.Raw.Type(), state.Raw)
	if err != nil {
		return nil, err
	}
	newIdentity, err := tfprotov6.NewDynamicValue(s.nullIdentity.Raw.Type(), identity.Raw)
	if err != nil {
		return nil, err
	}
	resp.NewState, resp.NewIdentity = &newState, &tfprotov6.ResourceIdentityData{IdentityData: &newIdentity}
	return resp, nil
}

func (s directServer) PlanResourceChange(ctx context.Context, req *tfprotov6.PlanResourceChangeRequest) (*tfprotov6.PlanResourceChangeResponse, error) {
	if !isSameEncoding(req.PriorState, req.ProposedNewState) {
		return s.Server.PlanResourceChange(ctx, req)
	}
	var diags diag.Diagnostics
	state, private, ok := s.decode(req.TypeName, req.PriorState, req.PriorPrivate)
	if !ok || !s.newResource().PlanUnchanged(ctx, state, private, &diags) {
		return s.Server.PlanResourceChange(ctx, req)
	}
	return &tfprotov6.PlanResourceChangeResponse{
		PlannedState: req.PriorState, PlannedIdentity: req.PriorIdentity, PlannedPrivate: private.encode(), Diagnostics: encodeDiagnostics(diags),
	}, nil
}

// decode returns false for a call that is left to the framework: one for another resource, or with a state that is
// missing or damaged, or with private state that the framework must see.
func (s directServer) decode(typeName string, encodedState *tfprotov6.DynamicValue, encodedPrivate []byte) (tfsdk.State, privateState, bool) {
	if typeName != s.typeName || encodedState == nil {
		return tfsdk.State{}, nil, false
	}
	value, err := encodedState.Unmarshal(s.nullState.Raw.Type())
	private, ok := decodePrivate(encodedPrivate)
	return tfsdk.State{Schema: s.nullState.Schema, Raw: value}, private, ok && err == nil && !value.IsNull()
}

func isSameEncoding(a, b *tfprotov6.DynamicValue) bool {
	return a != nil && b != nil && bytes.Equal(a.MsgPack, b.MsgPack) && bytes.Equal(a.JSON, b.JSON)
}
