package systemlog

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
)

func TestParseTime_readsAnyOffset(t *testing.T) {
	property.Check(t, 200, func(t *rapid.T) {
		instant := time.Unix(rapid.Int64Range(0, 1<<33).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanoseconds"))
		zone := time.FixedZone("", 60*rapid.IntRange(-14*60, 14*60).Draw(t, "offset"))
		parsed, err := ParseTime(instant.In(zone).Format(time.RFC3339Nano))
		require.NoError(t, err)
		require.True(t, instant.Equal(parsed))
	})
}

func TestParseSince_addsItsUnitsUp(t *testing.T) {
	property.Check(t, 200, func(t *rapid.T) {
		days, minutes := rapid.IntRange(0, 9999).Draw(t, "days"), rapid.IntRange(1, 9999).Draw(t, "minutes")
		parsed, err := ParseSince(fmt.Sprintf("%dd%dm", days, minutes))
		require.NoError(t, err)
		require.Equal(t, time.Duration(days*24*60+minutes)*time.Minute, parsed)
	})
}

func TestParseSince_refusesInvalidDurations(t *testing.T) {
	for _, text := range []string{"", "0h", "0d", "-1h", "2d-1h", "7", "1w", "d", "1.2.3d", "999999d", "99999d2562047h"} {
		_, err := ParseSince(text)
		assert.Error(t, err, text)
	}
}

func TestRange_fillsInWhatIsUnset(t *testing.T) {
	t.Parallel()
	day := func(n int) time.Time { return time.Date(2026, 3, n, 0, 0, 0, 0, time.UTC) }
	for name, test := range map[string]struct {
		start, end time.Time
		since      time.Duration
		want       [2]time.Time
	}{
		"nothing":         {want: [2]time.Time{day(19), day(20)}},
		"a start":         {start: day(1), want: [2]time.Time{day(1), day(20)}},
		"an end":          {end: day(10), want: [2]time.Time{day(9), day(10)}},
		"since, with end": {end: day(10), since: 48 * time.Hour, want: [2]time.Time{day(8), day(10)}},
	} {
		start, end := Range(test.start, test.end, test.since, day(20))
		assert.Equal(t, test.want, [2]time.Time{start, end}, name)
	}
}
