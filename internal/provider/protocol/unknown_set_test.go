package protocol_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/provider/protocol"
)

// applyPartlyUnknownSet applies ["a", "b"], and then ["A", unknown], where the unknown element turns out to be "b".
func applyPartlyUnknownSet(t *testing.T, server protocol.Server) (*acctest.Workspace, acctest.Result) {
	t.Helper()
	w := exampleWorkspace(t, server)
	w.Config(namesConfig(`["a", "b"]`)).Run("apply").Succeeds()
	return w, w.Config(namesConfig(`["A", terraform_data.late.output]`) + acctest.UnknownUntilApply("b")).Run("apply")
}

func TestUnknownSet_letsTheApplyKeepTheSpellingOfTheState(t *testing.T) {
	t.Parallel()
	w, result := applyPartlyUnknownSet(t, exampleProvider{useUnknownSet: true}.wrapped())
	result.Succeeds()
	w.RequireEmptyPlan()
}

func TestTerraform_rejectsASecondPlanThatRespellsAKnownElement(t *testing.T) {
	t.Parallel()
	_, result := applyPartlyUnknownSet(t, exampleProvider{}.unwrapped())
	require.True(t, result.Failed, "This CLI lets the plan during an apply respell a known element of a set. "+
		"If every supported CLI does, the workaround may now be removed: UnknownSet, and the flag that the server sets for it.")
	result.Fails("Provider produced inconsistent final plan")
}

func TestTerraform_rejectsAnUnknownPlanForAConfiguredSet(t *testing.T) {
	t.Parallel()
	_, result := applyPartlyUnknownSet(t, exampleProvider{useUnknownSet: true}.unwrapped())
	require.True(t, result.Failed, "The framework and this CLI let a provider plan a configured set as unknown. "+
		"If every supported CLI does, the workaround may now be removed: watchUnknownSets, and the server's use of UnsafeToUseLegacyTypeSystem.")
	result.Fails("Provider produced invalid plan")
}
