package protocol

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"
)

type unknownSetUsedKey struct{}

// UnknownSet returns the value with which ModifyPlan plans a set argument as wholly unknown, although the
// configuration gives some of its elements. Use it when the set may turn out to mean the same as the one in the state.
//
// Suppose that the state has ["a", "b"], the configuration has ["A", unknown], and the service ignores letter case.
// Terraform plans again during the apply. If the unknown element is then "b", nothing has changed, and the provider
// plans the state's ["a", "b"]. It must, as it cannot tell that second plan from an ordinary one.
//
// Two checks in Terraform force the workaround:
//
//   - The second plan must contain every element that was known in the first. So the first plan cannot contain "A".
//   - A provider may plan a configured argument as unknown only if its response sets UnsafeToUseLegacyTypeSystem, which
//     the framework never sets. So the server sets it, on just those responses for which UnknownSet was called.
//
// The tests in unknown_set_test.go fail once either check is gone.
func UnknownSet(ctx context.Context, set types.Set) types.Set {
	recordUnknownSet(ctx)
	return types.SetUnknown(set.ElementType(ctx))
}

// UnknownLargeSet is UnknownSet for a LargeSet.
func UnknownLargeSet(ctx context.Context, set types.List) types.List {
	recordUnknownSet(ctx)
	return types.ListUnknown(set.ElementType(ctx))
}

func recordUnknownSet(ctx context.Context) {
	if used, ok := ctx.Value(unknownSetUsedKey{}).(*bool); ok {
		*used = true
	}
}

// watchUnknownSets returns a context for one plan call, and a flag that is set if UnknownSet is called with that context.
func watchUnknownSets(ctx context.Context) (_ context.Context, used *bool) {
	used = new(false)
	return context.WithValue(ctx, unknownSetUsedKey{}, used), used
}
