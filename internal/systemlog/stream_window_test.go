package systemlog

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
)

// It looks inside the streamer, because a caller cannot tell a record that is held from one that was dropped.
func TestStream_holdsABoundedNumberOfRecords(t *testing.T) {
	t.Parallel()
	const pageSize, window, records = 10, 200, 10_000
	start := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	end := start.AddDate(0, 1, 0)
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: pageSize})
	apitest.KeepOldRecords(box)
	apitest.FillLog(box, records, start, end)

	s := &streamer{newSearcher(apitest.Citrix(box).Log, Query{Start: start, End: end}), window}
	delivered, mostHeld := 0, 0
	s.Match = func(*citrix.Record) bool {
		held := 0
		for _, part := range s.slices {
			held += len(part.matches)
		}
		mostHeld = max(mostHeld, held)
		return true
	}
	require.NoError(t, s.run(t.Context(), func(batch Batch) error {
		delivered += len(batch.Records)
		return nil
	}))
	assert.Equal(t, records, delivered)
	assert.LessOrEqual(t, mostHeld, 2*window+pageSize)
}
