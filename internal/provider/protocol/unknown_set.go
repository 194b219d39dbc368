package protocol

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"
)

type undecidedKey struct{}

// UnknownSet plans a set as wholly unknown, where only a part of it is.
//
// Terraform plans again during the apply, and the provider cannot tell that plan
// from a first one. If the set then means the same as the prior one, it keeps
// the prior spelling, which no element that was known here may contradict.
func UnknownSet(ctx context.Context, set types.Set) types.Set {
	if used, watched := ctx.Value(undecidedKey{}).(*bool); watched {
		*used = true
	}
	return types.SetUnknown(set.ElementType(ctx))
}

// watchUnknownSets tells the server whether a plan used UnknownSet, which Terraform takes only if the reply says so.
func watchUnknownSets(ctx context.Context) (_ context.Context, used *bool) {
	used = new(false)
	return context.WithValue(ctx, undecidedKey{}, used), used
}
