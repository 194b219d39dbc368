package acctest

import (
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/stretchr/testify/require"
	"github.com/zclconf/go-cty/cty"
)

// applyAll carries out a plan, and returns the new state. A change that fails does not stop the others.
func (k *walk) applyAll(plan *directPlan) map[address]storedInstance {
	state := map[address]storedInstance{}
	configured := k.configure(plan.config)
	for _, c := range plan.changes {
		current := c.prior
		if configured && c.action != "" {
			k.result.Actions[c.String()] = c.action
			current = k.apply(c)
		}
		if !current.value.IsNull() {
			state[c.address] = k.store(c.address, current)
		}
	}
	return state
}

// apply carries out one change. Like Terraform, it plans a creation or an update again first.
func (k *walk) apply(c change) instance {
	current, null := c.prior, k.null(c.address)
	if c.action == "delete" || c.action == "replace" {
		var ok bool
		current, ok = k.applyChange(block{c.address, null}, current, instance{value: null, private: c.planned.private, identity: c.planned.identity})
		if !ok || c.action == "delete" {
			return current
		}
	}

	final, ok := k.plan(c.block, current, false)
	if !ok {
		return current
	}
	require.NotEqual(k.tb, "replace", final.action, "the provider produced an inconsistent final plan for %s", c)
	k.requireAsPlanned("final plan", c.address, c.planned.value, final.planned.value)
	if final.action == "" {
		return current
	}
	applied, ok := k.applyChange(c.block, current, final.planned)
	if ok {
		require.True(k.tb, applied.value.IsWhollyKnown(), "the provider left a value of %s unknown", c)
		k.requireAsPlanned("result", c.address, final.planned.value, applied.value)
	}
	applied.tainted = !ok && final.action == "create"
	return applied
}

func (k *walk) applyChange(b block, prior, planned instance) (instance, bool) {
	resp, err := k.server.ApplyResourceChange(k.tb.Context(), &tfprotov6.ApplyResourceChangeRequest{
		TypeName: b.Type, Config: k.encode(b.arguments), PriorState: k.encode(prior.value),
		PlannedState: k.encode(planned.value), PlannedPrivate: planned.private, PlannedIdentity: planned.identity,
	})
	require.NoError(k.tb, err)
	value, ok := k.decodeValue(resp.NewState, k.null(b.address)), k.report(resp.Diagnostics)
	switch {
	case !value.IsNull():
		return instance{value, resp.Private, resp.NewIdentity, prior.tainted}, ok
	case ok:
		return instance{value: value}, true
	}
	return prior, false
}

// requireAsPlanned is Terraform's rule that a value which a plan knew does not change afterwards.
func (k *walk) requireAsPlanned(stage string, at address, planned, got cty.Value) {
	require.False(k.tb, got.IsNull(), "the provider produced no %s for %s", stage, at)
	for name, want := range planned.AsValueMap() {
		if want.IsWhollyKnown() && !want.RawEquals(got.GetAttr(name)) {
			k.tb.Fatalf("the provider produced an inconsistent %s for %s.%s: it was %#v, and is now %#v", stage, at, name, want, got.GetAttr(name))
		}
	}
}
