package citrixwebhook

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/provider/conflict"
	"terraform-provider-subscriptions/internal/provider/run"
)

// conflictObject describes the webhook for the check of conflicts between resources: by these IDs, and by its URL and
// events.
func (m model) conflictObject(ids ...string) conflict.Object {
	s := m.subscription(types.StringNull())
	object := conflict.Object{Kind: conflict.Webhook, IDs: ids, Name: m.name()}
	if len(ids) > 0 {
		object.Name = "webhook " + ids[0]
	}
	if !m.URL.IsUnknown() && !m.EventType.IsUnknown() && !m.ChangeType.IsUnknown() {
		// The conflict package ignores letter case, but a URL's path is case-sensitive, so the URL is hashed.
		object.Declared = []string{fmt.Sprintf("%s %s %x", s.EventType, s.ChangeType, sha256.Sum256([]byte(rest.NormalURL(s.URL))))}
	}
	return object
}

// reportUpdate reports that the resource keeps its current webhook, and deletes those that it has superseded.
func reportUpdate(plan, state model, claims run.Claims) {
	keeps := conflict.Claim{Intent: conflict.Keeps, Object: plan.conflictObject()}
	if !state.ID.IsNull() {
		keeps.Object = plan.conflictObject(state.ID.ValueString())
	}
	if plan.ID.IsUnknown() {
		keeps.Writes = fmt.Sprint(keeps.Object.Declared, plan.Description, plan.AuthHeader, plan.AuthHeaderWOVersion)
	}
	claims.Report(keeps)
	for _, id := range state.supersededIDs() {
		claims.Report(conflict.Claim{Intent: conflict.Removes, Object: conflict.Object{Kind: conflict.Webhook, Name: "webhook " + id, IDs: []string{id}}})
	}
}

func reportDestroy(state model, claims run.Claims) {
	ids := state.managedIDs()
	slices.Reverse(ids) // a message suggests importing the first ID, which should be the newest
	claims.Report(conflict.Claim{Intent: conflict.Removes, Object: state.conflictObject(ids...)})
}
