package systemlog_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

func TestStream_deliversEachMatchOnceInTheBatchThatCoversItsTime(t *testing.T) {
	property.Check(t, 150, func(t *rapid.T) {
		log := drawLog(t)
		log.shiftPages(t)
		query := systemlog.StreamQuery{Start: log.start, End: log.end, Match: log.match, Window: rapid.SampledFrom([]int{4, 30, 1000}).Draw(t, "window")}

		var delivered []citrix.Record
		reached := query.Start
		require.NoError(t, systemlog.Stream(t.Context(), apitest.Citrix(log.box).Log, query, func(batch systemlog.Batch) error {
			for _, record := range batch.Records {
				require.False(t, record.Timestamp.Before(reached), "records are oldest first")
				require.True(t, record.Timestamp.Before(batch.End))
				reached = record.Timestamp.Time
			}
			delivered, reached = append(delivered, batch.Records...), batch.End
			return nil
		}))
		require.ElementsMatch(t, log.all(), targets(delivered))
		require.Equal(t, query.End, reached)
	})
}

func TestStream_stopsAtTheFirstFailedDelivery(t *testing.T) {
	t.Parallel()
	box := filled(t, sandbox.Behaviour{PageSize: 10}, 1000)
	errFull, calls := errors.New("disk full"), 0
	query := systemlog.StreamQuery{Start: march(1), End: march(31), Window: 100}
	err := systemlog.Stream(t.Context(), apitest.Citrix(box).Log, query, func(systemlog.Batch) error {
		calls++
		return errFull
	})
	require.ErrorIs(t, err, errFull)
	assert.Equal(t, 1, calls)
}
