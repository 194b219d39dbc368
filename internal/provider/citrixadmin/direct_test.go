package citrixadmin_test

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/provider/citrixadmin"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestSchema_hasNothingThatADirectCallWouldSkip(t *testing.T) {
	t.Parallel()
	var found []string
	var search func(attributes map[string]schema.Attribute)
	search = func(attributes map[string]schema.Attribute) {
		for name, attribute := range attributes {
			for _, feature := range []string{"Default", "PlanModifiers", "WriteOnly", "CustomType"} {
				if field := reflect.ValueOf(attribute).FieldByName(feature); field.IsValid() && !field.IsZero() {
					found = append(found, name+"."+feature)
				}
			}
			switch nested := attribute.(type) {
			case schema.SetNestedAttribute:
				search(nested.NestedObject.Attributes)
			case schema.SingleNestedAttribute:
				search(nested.Attributes)
			}
		}
	}
	var resp resource.SchemaResponse
	citrixadmin.NewResource().Schema(t.Context(), resource.SchemaRequest{}, &resp)
	search(resp.Schema.Attributes)

	// PlanUnchanged allows for the default, and the type of timeouts has no semantic equality.
	assert.ElementsMatch(t, []string{"resend_expired_invitation.Default", "timeouts.CustomType"}, found, "See protocol.DirectResource.")
	assert.Empty(t, resp.Schema.Blocks)
}

// replies are the provider's answers to a refresh and to a plan that proposes no change.
type replies struct {
	Refreshed, Planned, Identity string
	Private                      map[string][]byte
	Diagnostics                  []*tfprotov6.Diagnostic
}

// refreshAndPlan makes both calls in a new run. A private key that starts with a dot sends them through the framework.
func refreshAndPlan(t *testing.T, w *acctest.Workspace, attributes json.RawMessage, private map[string][]byte) (got replies) {
	t.Helper()
	const kind = "subscriptions_citrix_administrator"
	p, state := w.Protocol(), &tfprotov6.DynamicValue{JSON: attributes}
	text := func(encoded *tfprotov6.DynamicValue) string {
		value, err := encoded.Unmarshal(p.Schemas[kind].ValueType())
		require.NoError(t, err)
		return value.String()
	}
	encodedPrivate, err := json.Marshal(private)
	require.NoError(t, err)
	read, err := p.Server.ReadResource(t.Context(), &tfprotov6.ReadResourceRequest{TypeName: kind, CurrentState: state, Private: encodedPrivate})
	require.NoError(t, err)
	plan, err := p.Server.PlanResourceChange(t.Context(), &tfprotov6.PlanResourceChangeRequest{
		TypeName: kind, Config: state, PriorState: state, ProposedNewState: state, PriorPrivate: read.Private,
	})
	require.NoError(t, err)

	got = replies{Refreshed: text(read.NewState), Planned: text(plan.PlannedState), Identity: p.IdentityID(read.NewIdentity)}
	got.Diagnostics = slices.Concat(read.Diagnostics, plan.Diagnostics)
	require.NoError(t, json.Unmarshal(plan.PlannedPrivate, &got.Private))
	return got
}

func TestDirectCalls_answerAsTheFrameworkDoes(t *testing.T) {
	t.Parallel()
	w := acctest.New(t, sandbox.Behaviour{})
	w.Config(admintest.User(admintest.Custom(`{ name = "domains" }`))).Run("apply").Succeeds()
	acceptAll(w.Box)
	w.Run("apply").Succeeds()
	var state struct {
		Resources []struct {
			Instances []struct {
				Attributes json.RawMessage
				Private    []byte
			}
		}
	}
	require.NoError(t, json.Unmarshal([]byte(w.ReadFile(acctest.StateFile)), &state))
	instance := state.Resources[0].Instances[0]
	var private map[string][]byte
	require.NoError(t, json.Unmarshal(instance.Private, &private))

	compare := func(situation string, diagnostics int) {
		marked := maps.Clone(private)
		marked[".test"] = []byte("true")
		want := refreshAndPlan(t, w, instance.Attributes, marked)
		delete(want.Private, ".test")
		assert.Len(t, want.Diagnostics, diagnostics, situation)
		assert.Equal(t, want, refreshAndPlan(t, w, instance.Attributes, private), situation)
	}
	compare("no change", 0)
	w.Box.EditAdministrator(admintest.Email, func(a *sandbox.Administrator) { a.AccessType, a.Grants = "Full", nil })
	compare("drift", 1)
	private["owner"] = []byte(`{"id": "another", "loopback": true}`)
	compare("another owner", 2)
}
