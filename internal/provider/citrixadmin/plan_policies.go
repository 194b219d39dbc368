package citrixadmin

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/provider/diagnose"
	"terraform-provider-subscriptions/internal/provider/protocol"
	"terraform-provider-subscriptions/internal/provider/run"
)

// checkPolicies warns of unknown policies and scopes, and returns the value to plan. That is the prior value if it
// gives the same access.
func (p planner) checkPolicies(ctx context.Context, plan, state model) types.Set {
	planned := plan.Policies
	entries, allKnown := entriesOf(planned)
	priorEntries, _ := entriesOf(state.Policies)
	if p.client == nil || len(entries) == 0 {
		if len(priorEntries) > 0 && len(planned.Elements()) > 0 {
			return protocol.UnknownSet(ctx, planned)
		}
		return planned
	}
	catalogue, err := p.client.CatalogueFor(ctx, entries, state.person())
	if err != nil {
		p.diags.Append(diagnose.ErrorSeeDoctor("Cannot read the policies that can be granted", err))
		return planned
	}

	wanted, problems := policy.Resolve(catalogue, entries)
	for _, problem := range problems {
		if problem.Ambiguous {
			p.diags.AddAttributeError(path.Root("policies"), "Ambiguous policy or scope", problem.Detail)
		} else {
			p.warnOnceOfPolicy("Unknown policy or scope "+problem.Name, problem.Detail+
				"\n\nOne that is being created can take minutes to be listed, so the apply waits up to three minutes for it before it fails.")
		}
	}
	if allKnown && len(problems) == 0 {
		p.warnOfNoScope(wanted, catalogue)
	}

	held, priorProblems := policy.Resolve(catalogue, priorEntries)
	switch {
	case len(priorEntries) == 0:
	case allKnown && len(problems)+len(priorProblems) == 0 && held.SameAccess(wanted, catalogue):
		return state.Policies
	case !allKnown && (len(priorProblems) > 0 || wanted.CanGrowInto(held, catalogue)):
		return protocol.UnknownSet(ctx, planned)
	}
	return planned
}

func (p planner) warnOfNoScope(wanted policy.Grants, catalogue []citrix.Policy) {
	for _, unscoped := range wanted.WithoutScope(catalogue) {
		p.warnOnceOfPolicy(fmt.Sprintf("A policy is granted in no scope: %q", unscoped.Policy), fmt.Sprintf(
			"%q holds only within its scopes, so with none it may allow nothing. Add scopes, such as [%q].", unscoped.Policy, unscoped.FirstScope))
	}
}

// warnOnceOfPolicy gives a warning for the first resource of the customer that has this fault, as a role repeats it for
// all who hold the role.
func (p planner) warnOnceOfPolicy(summary, detail string) {
	if p.claims.IsReplacement {
		return // Terraform would drop it
	}
	p.Record.WithNotes(func(notes *run.Notes) {
		if key := strings.ToLower(summary); !notes.PolicyWarnings[key] {
			notes.PolicyWarnings[key] = true
			p.diags.AddAttributeWarning(path.Root("policies"), summary, detail+" This is said once, however many administrators name it.")
		}
	})
}
