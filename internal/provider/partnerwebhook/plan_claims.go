package partnerwebhook

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
)

// claim describes what the plan does to the registration, for the check of conflicts between resources.
func (m model) claim(intent conflict.Intent) conflict.Claim {
	return conflict.Claim{Intent: intent, Object: conflict.Object{Kind: conflict.Registration, Name: "the webhook registration", IDs: []string{m.ID.ValueString()}}}
}

func destroyClaim(state model) conflict.Claim {
	if state.OnDestroy.ValueString() == onDestroyKeep {
		return state.claim(conflict.Leaves)
	}
	return state.claim(conflict.Removes)
}

func updateClaim(plan, state model) conflict.Claim {
	claim := state.claim(conflict.Keeps)
	if wanted := plan.registration(); !state.registration().Matches(wanted) {
		events := strings.Fields(strings.ToLower(strings.Join(wanted.Events, " ")))
		slices.Sort(events)
		claim.Writes = fmt.Sprint(rest.NormalURL(wanted.URL), slices.Compact(events), plan.UseMSSignatureHeader)
	}
	return claim
}
