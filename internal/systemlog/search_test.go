package systemlog_test

import (
	"net/http"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

func march(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }

// byOneActor searches the whole month for one record in a thousand.
func byOneActor() systemlog.Query {
	return systemlog.Query{Start: march(1), End: march(31), Max: 1000, Match: func(r *citrix.Record) bool { return r.ActorDisplayName == "Person 7" }}
}

func filled(tb testing.TB, behaviour sandbox.Behaviour, count int) *sandbox.Sandbox {
	tb.Helper()
	box := apitest.Sandbox(tb, behaviour)
	apitest.KeepOldRecords(box)
	apitest.FillLog(box, count, march(1), march(31))
	return box
}

func targets(records []citrix.Record) []string {
	names := []string{}
	for _, record := range records {
		names = append(names, record.TargetID)
	}
	return names
}

// drawTime mostly returns whole seconds, where slices meet, or times just beside them.
func drawTime(t *rapid.T, seconds int) time.Time {
	fraction := rapid.SampledFrom([]time.Duration{0, 0, 0, 100, time.Second / 2, time.Second - 100}).Draw(t, "fraction")
	return march(1).Add(time.Duration(rapid.IntRange(0, seconds).Draw(t, "second"))*time.Second + fraction)
}

// drawRecords returns records oldest first, told apart by their targets alone.
func drawRecords(t *rapid.T, seconds int) []sandbox.Record {
	var records []sandbox.Record
	for range rapid.IntRange(0, 12).Draw(t, "bursts") {
		at, step := drawTime(t, seconds), rapid.SampledFrom([]time.Duration{0, 100, time.Second / 2, time.Second}).Draw(t, "step")
		for i := range rapid.IntRange(1, 25).Draw(t, "burst") {
			n := len(records)
			records = append(records, sandbox.Record{
				ID: []string{"", "same"}[n%2], Time: at.Add(step * time.Duration(i)), TargetID: strconv.Itoa(n), Actor: strconv.Itoa(n % 7),
			})
		}
	}
	slices.SortStableFunc(records, func(a, b sandbox.Record) int { return a.Time.Compare(b.Time) })
	return records
}

func TestSearch_equalsReadingPageByPage(t *testing.T) {
	property.Check(t, 150, func(t *rapid.T) {
		box, err := sandbox.Start(t.Context(), sandbox.Options{Behaviour: sandbox.Behaviour{
			PageSize: rapid.IntRange(1, 9).Draw(t, "page size"), EmptyPages: rapid.Bool().Draw(t, "empty pages"),
			Assumptions: sandbox.Assumptions{
				LogKeepsEverything: true,
				LogExcludesStart:   rapid.Bool().Draw(t, "excludes start"), LogExcludesEnd: rapid.Bool().Draw(t, "excludes end"),
				LogEstimateWrong: rapid.Bool().Draw(t, "wrong estimate"), LogTokensPortable: rapid.Bool().Draw(t, "portable tokens"),
			},
		}})
		require.NoError(t, err)
		defer box.Close()
		seconds := rapid.SampledFrom([]int{3, 60, 100_000}).Draw(t, "seconds")
		records := drawRecords(t, seconds)
		box.AddRecords(records...)

		actors := strconv.Itoa(rapid.SampledFrom([]int{1, 4, 7}).Draw(t, "actors"))
		search := systemlog.Query{
			Start: drawTime(t, seconds/3), End: drawTime(t, seconds/2).Add(time.Duration(seconds) * time.Second * 3 / 4),
			Max:   rapid.SampledFrom([]int{1000, 1000, 60, 20, 1}).Draw(t, "max"),
			Match: func(r *citrix.Record) bool { return r.ActorDisplayName < actors },
		}
		wanted := []string{}
		for _, record := range slices.Backward(records) {
			if !record.Time.Before(search.Start) && record.Time.Before(search.End) && record.Actor < actors {
				wanted = append(wanted, record.TargetID)
			}
		}

		for _, search.PageByPage = range []bool{true, false} {
			found, truncated, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, search)
			require.NoError(t, err)
			require.Equal(t, wanted[:min(len(wanted), search.Max)], targets(found))
			require.Equal(t, len(wanted) > search.Max, truncated)
		}
	})
}

func TestSearch_makesFewRequestsForSmallResults(t *testing.T) {
	t.Parallel()
	box := filled(t, sandbox.Behaviour{}, 30*1440)
	for _, question := range []struct {
		search          systemlog.Query
		found, requests int
	}{
		{systemlog.Query{Start: march(1), End: march(31), Max: 10}, 10, 1},
		{systemlog.Query{Start: march(2), End: march(2).Add(199 * time.Minute), Max: 1000}, 199, 1},
		{systemlog.Query{Start: march(31), End: march(61), Max: 1000}, 0, 1},
		{systemlog.Query{Start: march(1), End: march(31), Max: 1000}, 1000, 6},
	} {
		box.ResetRequests()
		found, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, question.search)
		require.NoError(t, err)
		assert.Len(t, found, question.found)
		assert.Equal(t, question.requests, box.Requests(sandbox.ReadLog))
	}
}

func TestSearch_finishesUnderARateLimit(t *testing.T) {
	t.Parallel()
	box := filled(t, sandbox.Behaviour{}, 12_000)
	// The limit sets in once there are several readers, of whom only one can win with its one retry.
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 20, First: func() { box.Set(func(b *sandbox.Behaviour) { b.RateLimit = 1 }) }})
	options := apitest.Options(box)
	options.MaxRetries = 1

	found, _, err := systemlog.Search(t.Context(), citrix.New(apitest.CitrixConfig(box), options).Log, byOneActor())
	require.NoError(t, err)
	assert.Len(t, found, 12)
}

func TestSearch_returnsNoPartialResultOnFailure(t *testing.T) {
	t.Parallel()
	for reason, fault := range map[string]sandbox.Fault{
		"Access denied":      {Reply: sandbox.Forbidden},
		"web page":           {Reply: sandbox.LoginPage},
		"no list of items":   {Reply: sandbox.Answer(http.StatusOK, "{}")},
		"has no time":        {Reply: sandbox.Answer(http.StatusOK, `{"Items": [{}]}`)},
		"Something broke":    {Reply: sandbox.ServerError, Times: sandbox.Always},
		"Rate limit":         {Reply: sandbox.Throttle, Times: sandbox.Always},
		"continuation token": {Reply: sandbox.Answer(http.StatusOK, `{"Items": [], "ContinuationToken": "again"}`), Times: sandbox.Always},
	} {
		box := filled(t, sandbox.Behaviour{PageSize: 20}, 1000)
		fault.On, fault.Skip = sandbox.ReadLog, 12
		box.Inject(fault)
		found, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, byOneActor())
		assert.ErrorContains(t, err, reason)
		assert.Nil(t, found)
	}
}

func TestSearch_readsALogOutOfOrderPageByPage(t *testing.T) {
	t.Parallel()
	box := filled(t, sandbox.Behaviour{PageSize: 50, Assumptions: sandbox.Assumptions{LogOldestFirst: true}}, 3000)
	found, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, byOneActor())
	require.NoError(t, err)
	require.Len(t, found, 3)
	assert.Equal(t, []string{"2007", "1007", "7"}, []string{found[0].ID, found[1].ID, found[2].ID})

	found, truncated, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, systemlog.Query{Start: march(1), End: march(31), Max: 1})
	require.NoError(t, err)
	assert.Equal(t, "2999", found[0].ID)
	assert.True(t, truncated)
}

// BenchmarkSearch looks through 60,000 records in 30 days, at 150 ms a request.
func BenchmarkSearch(b *testing.B) {
	const packed = 17 * time.Hour
	for _, layout := range []struct {
		name       string
		start, end time.Time
		rateLimit  int
	}{
		{"even", march(1), march(31), 0},
		{"packed-newest", march(31).Add(-packed), march(31), 0},
		{"packed-middle", march(12), march(12).Add(packed), 0},
		{"packed-oldest", march(1), march(1).Add(packed), 0},
		{"even-at-20-a-second", march(1), march(31), 20},
	} {
		b.Run(layout.name, func(b *testing.B) {
			box := apitest.Sandbox(b, sandbox.Behaviour{Latency: 150 * time.Millisecond, RateLimit: layout.rateLimit})
			apitest.KeepOldRecords(box)
			apitest.FillLog(box, 60_000, layout.start, layout.end)
			options := apitest.Options(box)
			options.Clock = rest.SystemClock{}

			measure := func(name string, pageByPage bool) (seconds, requests float64) {
				search := byOneActor()
				search.PageByPage = pageByPage
				box.ResetRequests()
				began := time.Now()
				found, _, err := systemlog.Search(b.Context(), citrix.New(apitest.CitrixConfig(box), options).Log, search)
				seconds, requests = time.Since(began).Seconds(), float64(box.Requests(sandbox.ReadLog))
				require.NoError(b, err)
				require.Len(b, found, 60)
				b.ReportMetric(seconds, name+"-s")
				b.ReportMetric(requests, name+"-requests")
				return seconds, requests
			}
			seconds, requests := measure("search", false)
			pagedSeconds, pagedRequests := measure("paged", true)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(pagedSeconds/seconds, "x-as-fast")
			b.ReportMetric(100*(requests/pagedRequests-1), "%-more-requests")
		})
	}
}
