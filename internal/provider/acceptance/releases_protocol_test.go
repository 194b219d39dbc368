package acceptance

import (
	"encoding/json"
	"maps"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
)

// protocolClient makes the protocol calls of a Terraform that supports resource identities, whichever CLI the tests
// have. Each method returns the resource after the call, and the summaries of any errors.
type protocolClient struct {
	acctest.Protocol
	t *testing.T
}

// instance is a resource as Terraform holds it between calls.
type instance struct {
	kind     string
	state    *tfprotov6.DynamicValue
	identity *tfprotov6.ResourceIdentityData
	private  []byte
}

// connect starts one run of the provider, in the workspace's environment.
func connect(t *testing.T, w *acctest.Workspace) protocolClient {
	t.Helper()
	return protocolClient{w.Protocol(), t}
}

func (c protocolClient) refresh(prior instance) (instance, []string) {
	resp, err := c.Server.ReadResource(c.t.Context(), &tfprotov6.ReadResourceRequest{
		TypeName: prior.kind, CurrentState: prior.state, CurrentIdentity: prior.identity, Private: prior.private,
	})
	require.NoError(c.t, err)
	return instance{prior.kind, resp.NewState, resp.NewIdentity, resp.Private}, errorsIn(resp.Diagnostics)
}

// update plans and applies a change to the attributes of a resource that has just been read from a state file.
func (c protocolClient) update(prior instance, changes acctest.Attributes) (instance, []string) {
	var proposed acctest.Attributes
	require.NoError(c.t, json.Unmarshal(prior.state.JSON, &proposed))
	maps.Copy(proposed, changes)
	config := maps.Clone(proposed)
	for _, attribute := range c.Schemas[prior.kind].Block.Attributes {
		if attribute.Computed && !attribute.Optional {
			delete(config, attribute.Name)
		}
	}
	return c.apply(prior, dynamic(c.t, config), dynamic(c.t, proposed))
}

func (c protocolClient) destroy(prior instance) (instance, []string) {
	return c.apply(prior, dynamic(c.t, nil), dynamic(c.t, nil))
}

func (c protocolClient) apply(prior instance, config, proposed *tfprotov6.DynamicValue) (instance, []string) {
	plan, err := c.Server.PlanResourceChange(c.t.Context(), &tfprotov6.PlanResourceChangeRequest{
		TypeName: prior.kind, Config: config, ProposedNewState: proposed,
		PriorState: prior.state, PriorIdentity: prior.identity, PriorPrivate: prior.private,
	})
	require.NoError(c.t, err)
	require.Empty(c.t, errorsIn(plan.Diagnostics))
	require.Empty(c.t, plan.RequiresReplace)
	resp, err := c.Server.ApplyResourceChange(c.t.Context(), &tfprotov6.ApplyResourceChangeRequest{
		TypeName: prior.kind, Config: config, PriorState: prior.state,
		PlannedState: plan.PlannedState, PlannedIdentity: plan.PlannedIdentity, PlannedPrivate: plan.PlannedPrivate,
	})
	require.NoError(c.t, err)
	return instance{prior.kind, resp.NewState, resp.NewIdentity, resp.Private}, errorsIn(resp.Diagnostics)
}

func (c protocolClient) id(of instance) string       { return c.StateID(of.kind, of.state) }
func (c protocolClient) identity(of instance) string { return c.IdentityID(of.identity) }

func dynamic(t *testing.T, attributes acctest.Attributes) *tfprotov6.DynamicValue {
	t.Helper()
	content, err := json.Marshal(attributes)
	require.NoError(t, err)
	return &tfprotov6.DynamicValue{JSON: content}
}

func errorsIn(diagnostics []*tfprotov6.Diagnostic) (summaries []string) {
	for _, diagnostic := range diagnostics {
		if diagnostic.Severity == tfprotov6.DiagnosticSeverityError {
			summaries = append(summaries, diagnostic.Summary)
		}
	}
	return summaries
}

// instances returns the resources of the release's state, by address.
func (r release) instances(t *testing.T) map[string]instance {
	t.Helper()
	var state struct {
		Resources []struct {
			Mode, Type, Name string
			Instances        [1]struct {
				Attributes, Identity acctest.Attributes
				Private              []byte
			}
		}
	}
	require.NoError(t, json.Unmarshal([]byte(acctest.ReadFile(t, r.path("state.json"))), &state))
	all := map[string]instance{}
	for _, resource := range state.Resources {
		stored := resource.Instances[0]
		one := instance{kind: resource.Type, state: dynamic(t, stored.Attributes), private: stored.Private}
		if stored.Identity != nil {
			one.identity = &tfprotov6.ResourceIdentityData{IdentityData: dynamic(t, stored.Identity)}
		}
		if resource.Mode == "managed" {
			all[resource.Type+"."+resource.Name] = one
		}
	}
	return all
}
