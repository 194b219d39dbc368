package systemlog_test

import (
	"errors"
	"strconv"
	"testing"
	"time"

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
		box, err := sandbox.Start(t.Context(), sandbox.Options{Behaviour: sandbox.Behaviour{
			PageSize: rapid.IntRange(1, 9).Draw(t, "page size"), EmptyPages: rapid.Bool().Draw(t, "empty pages"),
			Assumptions: sandbox.Assumptions{
				LogKeepsEverything: true,
				LogExcludesStart:   rapid.Bool().Draw(t, "excludes start"), LogExcludesEnd: rapid.Bool().Draw(t, "excludes end"),
				LogOldestFirst: rapid.Bool().Draw(t, "oldest first"),
			},
		}})
		require.NoError(t, err)
		defer box.Close()
		seconds := rapid.SampledFrom([]int{3, 60, 100_000}).Draw(t, "seconds")
		records := drawRecords(t, seconds)
		box.AddRecords(records...)

		actors := strconv.Itoa(rapid.SampledFrom([]int{1, 4, 7}).Draw(t, "actors"))
		query := systemlog.StreamQuery{
			Start: drawTime(t, seconds/3), End: drawTime(t, seconds/2).Add(time.Duration(seconds) * time.Second * 3 / 4),
			Window: rapid.SampledFrom([]int{4, 30, 1000}).Draw(t, "window"),
			Match:  func(r *citrix.Record) bool { return r.ActorDisplayName < actors },
		}
		wanted := []string{}
		for _, record := range records {
			if !record.Time.Before(query.Start) && record.Time.Before(query.End) && record.Actor < actors {
				wanted = append(wanted, record.TargetID)
			}
		}

		var delivered []citrix.Record
		reached := query.Start
		require.NoError(t, systemlog.Stream(t.Context(), apitest.Citrix(box).Log, query, func(batch systemlog.Batch) error {
			for _, record := range batch.Records {
				require.False(t, record.Timestamp.Before(reached), "records are oldest first")
				require.True(t, record.Timestamp.Before(batch.End))
				reached = record.Timestamp.Time
			}
			delivered, reached = append(delivered, batch.Records...), batch.End
			return nil
		}))
		require.ElementsMatch(t, wanted, targets(delivered))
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
