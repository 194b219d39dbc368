package protocol_test

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/stretchr/testify/assert"
)

func TestFramework_comparesEachPairInASet(t *testing.T) {
	// Each comparison allocates, so the allocations count them.
	allocations := func(size int) float64 {
		var elements []tftypes.Value
		for i := range size {
			elements = append(elements, tftypes.NewValue(tftypes.String, fmt.Sprint(i)))
		}
		set := tftypes.NewValue(tftypes.Set{ElementType: tftypes.String}, elements)
		return testing.AllocsPerRun(1, func() {
			assert.Empty(t, types.SetType{ElemType: types.StringType}.Validate(t.Context(), set, path.Empty()))
		})
	}
	assert.Greater(t, allocations(200), 50*allocations(20),
		"The framework no longer checks a set in quadratic time. If BenchmarkAllowed agrees, the workaround may now be removed: LargeSet.")
}
