package acctest

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/require"
	"github.com/zclconf/go-cty/cty"
)

type directPlan struct {
	config  configuration
	changes []change
}

// change is the plan for one block. The arguments are null if the block is to be deleted.
type change struct {
	block
	// action is as in Result.Actions, or "" for none.
	action         string
	prior, planned instance
}

// makePlan plans every resource. Like Terraform, it precedes a destroy with a normal plan, which refreshes the state.
func makePlan(start func() *walk, config configuration, state map[address]storedInstance, options planOptions) *directPlan {
	k := start()
	if options.destroy && options.refresh && len(state) > 0 {
		result := k.result
		k.result = &Result{Actions: map[string]string{}}
		existing := config
		existing.imports, existing.blocks = nil, slices.DeleteFunc(slices.Clone(config.blocks), func(b block) bool {
			_, isStored := state[b.address]
			return !b.isData() && !isStored
		})
		refreshed := k.planAll(existing, state, planOptions{refresh: true})
		if k.result.Failed {
			result.Failed, result.Errors, result.Warnings = true, k.result.Errors, result.Warnings+k.result.Warnings
			return nil
		}
		state = map[address]storedInstance{}
		for _, c := range refreshed.changes {
			if !c.prior.value.IsNull() {
				state[c.address] = k.store(c.address, c.prior)
			}
		}
		k = start()
	}
	if options.destroy {
		config.blocks, options.refresh = nil, false
	}
	return k.planAll(config, state, options)
}

// planAll plans first the resources whose blocks are gone, and then the blocks in their order.
func (k *walk) planAll(config configuration, state map[address]storedInstance, options planOptions) *directPlan {
	plan := &directPlan{config: config}
	var removed []block
	for _, at := range sortedAddresses(state) {
		if !at.isData() && !slices.ContainsFunc(config.blocks, func(b block) bool { return b.address == at }) {
			removed = append(removed, block{at, k.null(at)})
		}
	}
	if !k.configure(config) {
		return plan
	}

	for _, b := range append(removed, config.blocks...) {
		c, ok := change{block: b, prior: instance{value: k.null(b.address)}}, true
		stored, isStored := state[b.address]
		id, isImported := config.imports[b.String()]
		switch {
		case b.isData():
			c.prior, ok = k.readData(b)
		case isStored:
			if c.prior, ok = k.load(b.address, stored); ok && options.refresh {
				c.prior, ok = k.refresh(b.address, c.prior)
			}
		case isImported:
			c.prior, ok = k.importByID(b.address, id)
		}
		if ok && !b.isData() && !options.refreshOnly {
			c, ok = k.plan(b, c.prior, slices.Contains(options.replace, b.String()))
		}
		if ok {
			plan.changes = append(plan.changes, c)
		}
		if ok && c.action != "" {
			k.result.Actions[b.String()] = c.action
		}
	}
	return plan
}

func (k *walk) readData(b block) (instance, bool) {
	if !k.validate(b) {
		return instance{}, false
	}
	resp, err := k.server.ReadDataSource(k.tb.Context(), &tfprotov6.ReadDataSourceRequest{TypeName: b.Type, Config: k.encode(b.arguments)})
	require.NoError(k.tb, err)
	return instance{value: k.decodeValue(resp.State, k.null(b.address))}, k.report(resp.Diagnostics)
}

func (k *walk) refresh(at address, prior instance) (instance, bool) {
	resp, err := k.server.ReadResource(k.tb.Context(), &tfprotov6.ReadResourceRequest{
		TypeName: at.Type, CurrentState: k.encode(prior.value), Private: prior.private, CurrentIdentity: prior.identity,
	})
	require.NoError(k.tb, err)
	read := instance{value: k.decodeValue(resp.NewState, k.null(at))}
	if !read.value.IsNull() {
		read.private, read.identity, read.tainted = resp.Private, resp.NewIdentity, prior.tainted
	}
	return read, k.report(resp.Diagnostics)
}

func (k *walk) importByID(at address, id string) (instance, bool) {
	resp, err := k.server.ImportResourceState(k.tb.Context(), &tfprotov6.ImportResourceStateRequest{TypeName: at.Type, ID: id})
	require.NoError(k.tb, err)
	if !k.report(resp.Diagnostics) {
		return instance{}, false
	}
	require.Len(k.tb, resp.ImportedResources, 1)
	imported := resp.ImportedResources[0]
	read, ok := k.refresh(at, instance{value: k.decodeValue(imported.State, k.null(at)), private: imported.Private, identity: imported.Identity})
	if ok && read.value.IsNull() {
		ok = k.report([]*tfprotov6.Diagnostic{{Severity: tfprotov6.DiagnosticSeverityError, Summary: "Cannot import non-existent remote object"}})
	}
	return read, ok
}

// plan chooses the action for one resource. A replacement is planned a second time, as a creation.
func (k *walk) plan(b block, prior instance, forceReplace bool) (c change, ok bool) {
	c = change{block: b, prior: prior}
	absent := instance{value: k.null(b.address)}
	switch {
	case b.arguments.IsNull() && prior.value.IsNull():
		return c, true
	case b.arguments.IsNull():
		c.action = "delete"
		c.planned, _, ok = k.planChange(b, prior)
		return c, ok
	case !k.validate(b):
		return c, false
	case prior.value.IsNull() || prior.tainted:
		c.action = map[bool]string{false: "create", true: "replace"}[prior.tainted]
		c.planned, _, ok = k.planChange(b, absent)
		return c, ok
	}

	var mustReplace bool
	c.planned, mustReplace, ok = k.planChange(b, prior)
	switch {
	case ok && (mustReplace || forceReplace):
		c.action, absent.private, absent.identity = "replace", c.planned.private, c.planned.identity
		c.planned, _, ok = k.planChange(b, absent)
	case !c.planned.value.RawEquals(prior.value):
		c.action = "update"
	}
	return c, ok
}

func (k *walk) planChange(b block, prior instance) (planned instance, mustReplace, ok bool) {
	attributes := k.schema(b.address).Block.Attributes
	resp, err := k.server.PlanResourceChange(k.tb.Context(), &tfprotov6.PlanResourceChangeRequest{
		TypeName: b.Type, Config: k.encode(b.arguments), ProposedNewState: k.encode(k.propose(attributes, prior.value, b.arguments)),
		PriorState: k.encode(prior.value), PriorPrivate: prior.private, PriorIdentity: prior.identity,
	})
	require.NoError(k.tb, err)
	planned = instance{value: k.decodeValue(resp.PlannedState, k.null(b.address)), private: resp.PlannedPrivate, identity: resp.PlannedIdentity}
	if !k.report(resp.Diagnostics) {
		return planned, false, false
	}
	if b.arguments.IsNull() {
		return planned, false, true
	}
	if !resp.UnsafeToUseLegacyTypeSystem { //nolint:staticcheck // the provider sets it
		k.requireValidPlan(b, prior.value, planned.value)
	}
	return planned, !prior.value.IsNull() && slices.ContainsFunc(resp.RequiresReplace, func(path *tftypes.AttributePath) bool {
		attribute, _ := path.Steps()[0].(tftypes.AttributeName)
		name := string(attribute)
		isWriteOnly := slices.ContainsFunc(attributes, func(a *tfprotov6.SchemaAttribute) bool { return a.Name == name && a.WriteOnly })
		return isWriteOnly || !planned.value.GetAttr(name).RawEquals(prior.value.GetAttr(name))
	}), true
}

// requireValidPlan is Terraform's rule that a plan gives each argument its configured value, or else its prior one.
func (k *walk) requireValidPlan(b block, prior, planned cty.Value) {
	for _, a := range k.schema(b.address).Block.Attributes {
		configured, got := b.arguments.GetAttr(a.Name), planned.GetAttr(a.Name)
		if a.WriteOnly || a.NestedType != nil || a.Computed && configured.IsNull() {
			continue
		}
		keepsPrior := !prior.IsNull() && !configured.IsNull() && !got.IsNull() && got.RawEquals(prior.GetAttr(a.Name))
		require.True(k.tb, got.RawEquals(configured) || keepsPrior, "the provider produced an invalid plan for %s.%s: %#v", b, a.Name, got)
	}
}

// propose returns Terraform's proposed new state: the configuration, with the prior value of each computed attribute
// that it leaves out.
func (k *walk) propose(attributes []*tfprotov6.SchemaAttribute, prior, config cty.Value) cty.Value {
	if prior.IsNull() || config.IsNull() {
		return config
	}
	values := config.AsValueMap()
	for _, a := range attributes {
		configured, before := values[a.Name], prior.GetAttr(a.Name)
		switch {
		case a.Computed && configured.IsNull():
			// A nested value that holds arguments came from a configuration, which has now dropped it.
			wasConfigured := a.Optional && a.NestedType != nil && !before.IsNull() && before.LengthInt() > 0
			if !wasConfigured {
				values[a.Name] = before
			}
		case a.NestedType != nil && !configured.IsNull() && !before.IsNull():
			values[a.Name] = k.proposeNested(a.NestedType, before, configured)
		}
	}
	return cty.ObjectVal(values)
}

func (k *walk) proposeNested(nested *tfprotov6.SchemaObject, prior, config cty.Value) cty.Value {
	if nested.Nesting == tfprotov6.SchemaObjectNestingModeSingle {
		return k.propose(nested.Attributes, prior, config)
	}
	return k.conform(mapElements(config, func(key, element cty.Value) cty.Value {
		for priorKey, before := range prior.Elements() {
			// A set has no keys, so its element continues the prior one that it would leave unchanged.
			proposed := k.propose(nested.Attributes, before, element)
			if priorKey.RawEquals(key) || config.Type().IsSetType() && proposed.RawEquals(before) {
				return proposed
			}
		}
		return element
	}), config.Type())
}
