package conflict_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/provider/conflict"
)

// crowd returns n claims with each intent, each from a resource of its own. All have the same declared key.
func crowd(n int, intents ...conflict.Intent) (claims []conflict.Claim) {
	for _, intent := range intents {
		for i := range n {
			c := claim(conflict.Administrator, intent, "", "a")
			c.Resource.ID = fmt.Sprintf("<%d %d>", intent, i)
			c.Object.Name = c.Resource.ID
			claims = append(claims, c)
		}
	}
	return claims
}

func TestReport_namesEachRemovalBesideUnknownAdditionsOnce(t *testing.T) {
	t.Parallel()
	for seed := range uint64(20) {
		claims := crowd(30, conflict.Removes, conflict.AddsUnknown)
		if seed > 0 {
			rand.New(rand.NewPCG(seed, 0)).Shuffle(len(claims), func(i, j int) { claims[i], claims[j] = claims[j], claims[i] }) //nolint:gosec // a repeatable order
		}
		index := conflict.NewIndex()
		var details strings.Builder
		for _, c := range claims {
			diags := index.Report(c)
			require.LessOrEqual(t, len(diags), 1)
			for _, warning := range diags.Warnings() {
				details.WriteString(warning.Detail())
			}
		}
		for _, removal := range crowd(30, conflict.Removes) {
			assert.Equal(t, 1, strings.Count(details.String(), removal.Object.Name))
		}
	}
}

func TestReport_givesAResourceOneWarningAndStillItsErrors(t *testing.T) {
	t.Parallel()
	index, claims := conflict.NewIndex(), crowd(5, conflict.Adds)
	for i, c := range claims {
		assert.Len(t, index.Report(c), min(i, 1))
	}
	again := claims[4]
	assert.Empty(t, index.Report(again))
	again.Intent = conflict.Removes
	assert.True(t, index.Report(again).HasError())
}

func BenchmarkReport(b *testing.B) {
	for _, n := range []int{500, 2000} {
		claims := crowd(n, conflict.Removes, conflict.AddsUnknown, conflict.Adds)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				index := conflict.NewIndex()
				for _, c := range claims {
					index.Report(c)
				}
			}
		})
	}
}
