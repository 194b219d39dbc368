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

// drawRecords returns records oldest first. They are told apart by their targets alone, and some are equal.
func drawRecords(t *rapid.T, seconds int) []sandbox.Record {
	shapes := []map[string]string{nil, nil, nil, {"AfterChanges": `""`}, {"AgentId": "7"}, {"Message": `["hi"]`, "ActorType": "{}"}}
	var records []sandbox.Record
	for range rapid.IntRange(0, 12).Draw(t, "bursts") {
		at, step := drawTime(t, seconds), rapid.SampledFrom([]time.Duration{0, 100, time.Second / 2, time.Second}).Draw(t, "step")
		for i := range rapid.IntRange(1, 25).Draw(t, "burst") {
			n := len(records)
			record := sandbox.Record{
				ID: []string{"", "same"}[n%2], Time: at.Add(step * time.Duration(i)), TargetID: strconv.Itoa(n), Actor: strconv.Itoa(n % 7),
				Late: rapid.SampledFrom([]time.Duration{0, 0, 0, 0, 2 * time.Second, 10 * time.Minute, 24 * time.Hour}).Draw(t, "late"),
				Odd:  rapid.SampledFrom(shapes).Draw(t, "shape"),
			}
			records = append(records, record)
			records = append(records, slices.Repeat([]sandbox.Record{record}, rapid.SampledFrom([]int{0, 0, 0, 0, 0, 0, 0, 0, 1, 3}).Draw(t, "equals"))...)
		}
	}
	slices.SortStableFunc(records, func(a, b sandbox.Record) int { return a.Time.Compare(b.Time) })
	return records
}

// drawnLog is a log of any order, with records of any shape, and a question about it.
type drawnLog struct {
	box        *sandbox.Sandbox
	seconds    int
	start, end time.Time
	match      func(*citrix.Record) bool
	// wanted are the matches that have a time, oldest first, and undated are the targets of those that have none.
	wanted  []sandbox.Record
	undated []string
}

func drawLog(t *rapid.T) drawnLog {
	box, err := sandbox.Start(t.Context(), sandbox.Options{Behaviour: sandbox.Behaviour{
		PageSize: rapid.IntRange(1, 9).Draw(t, "page size"), EmptyPages: rapid.Bool().Draw(t, "empty pages"),
		Assumptions: sandbox.Assumptions{
			LogKeepsEverything: true,
			LogExcludesStart:   rapid.Bool().Draw(t, "excludes start"), LogExcludesEnd: rapid.Bool().Draw(t, "excludes end"),
			LogEstimateWrong: rapid.Bool().Draw(t, "wrong estimate"), LogTokensPortable: rapid.Bool().Draw(t, "portable tokens"),
			LogOldestFirst: rapid.Bool().Draw(t, "oldest first"), LogByArrival: rapid.Bool().Draw(t, "by arrival"),
		},
	}})
	require.NoError(t, err)
	t.Cleanup(func() { box.Close() })
	seconds := rapid.SampledFrom([]int{3, 60, 100_000}).Draw(t, "seconds")
	actors := strconv.Itoa(rapid.SampledFrom([]int{1, 4, 7}).Draw(t, "actors"))
	log := drawnLog{
		box: box, seconds: seconds,
		start: drawTime(t, seconds/3), end: drawTime(t, seconds/2).Add(time.Duration(seconds) * time.Second * 3 / 4),
		match: func(r *citrix.Record) bool { return r.ActorDisplayName < actors },
	}
	inRange := func(at time.Time) bool { return !at.Before(log.start) && at.Before(log.end) }

	records := drawRecords(t, seconds)
	for _, record := range records {
		if inRange(record.Time) && record.Actor < actors {
			log.wanted = append(log.wanted, record)
		}
	}
	for i := range rapid.SampledFrom([]int{0, 0, 5}).Draw(t, "undated") {
		odd := map[string]string{"UtcTimestamp": rapid.SampledFrom([]string{"null", `"soon"`, "7"}).Draw(t, "timestamp")}
		if at := drawTime(t, seconds); inRange(at) {
			target := "undated-" + strconv.Itoa(i)
			records, log.undated = append(records, sandbox.Record{Time: at, TargetID: target, Actor: "0", Odd: odd}), append(log.undated, target)
		}
	}
	box.AddRecords(records...)
	return log
}

// shiftPages has records that do not match arrive during the next requests.
func (l drawnLog) shiftPages(t *rapid.T) {
	for range rapid.IntRange(0, 3).Draw(t, "shifts") {
		arrivals := slices.Repeat([]sandbox.Record{{Time: drawTime(t, l.seconds), Actor: "9"}}, rapid.IntRange(1, 12).Draw(t, "arrivals"))
		l.box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: rapid.IntRange(1, 12).Draw(t, "after"), First: func() { l.box.AddRecords(arrivals...) }})
	}
}

// all returns the target of every match.
func (l drawnLog) all() []string {
	all := append([]string{}, l.undated...)
	for _, record := range l.wanted {
		all = append(all, record.TargetID)
	}
	return all
}

func TestSearch_equalsReadingPageByPage(t *testing.T) {
	property.Check(t, 150, func(t *rapid.T) {
		log := drawLog(t)
		search := systemlog.Query{Start: log.start, End: log.end, Match: log.match, Max: rapid.SampledFrom([]int{2000, 2000, 60, 20, 1}).Draw(t, "max")}
		for _, search.PageByPage = range []bool{false, true} {
			log.shiftPages(t)
			found, truncated, err := systemlog.Search(t.Context(), apitest.Citrix(log.box).Log, search)
			require.NoError(t, err)
			require.Equal(t, len(log.all()) > search.Max, truncated)
			require.Len(t, found, min(len(log.all()), search.Max))

			// Which of the records of one instant are kept is open.
			left := log.all()
			for _, target := range targets(found) {
				i := slices.Index(left, target)
				require.GreaterOrEqual(t, i, 0, "%s is given too often", target)
				left = slices.Delete(left, i, i+1)
			}
			for i, record := range slices.DeleteFunc(found, func(r citrix.Record) bool { return r.Undated }) {
				require.Equal(t, log.wanted[len(log.wanted)-1-i].Time, record.Timestamp.UTC(), "record %d", i)
			}
		}
	})
}

func TestSearch_readsPastALateRecordThatEndsAPage(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{LogByArrival: true, LogKeepsEverything: true}})
	for i := range 1000 {
		record := sandbox.Record{ID: strconv.Itoa(i), Time: march(2).Add(time.Duration(i) * time.Second / 2)}
		if i == 600 {
			record.Time, record.Late = record.Time.Add(-10*time.Minute), 10*time.Minute
		}
		box.AddRecords(record)
	}
	found, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, systemlog.Query{Start: march(1), End: march(3), Max: 1000})
	require.NoError(t, err)
	assert.Len(t, found, 1000)
}

func TestSearch_tellsARepeatFromAnEqualRecord(t *testing.T) {
	t.Parallel()
	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 2, Assumptions: sandbox.Assumptions{LogKeepsEverything: true}})
	for _, target := range []string{"a", "b", "b", "c", "d"} {
		box.AddRecords(sandbox.Record{Time: march(2).Add(time.Duration(target[0]) * time.Hour), TargetID: target})
	}
	box.Inject(sandbox.Fault{On: sandbox.ReadLog, Skip: 1, First: func() { box.AddRecords(sandbox.Record{Time: march(9)}) }})
	found, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, systemlog.Query{Start: march(1), End: march(10), Max: 10, PageByPage: true})
	require.NoError(t, err)
	assert.Equal(t, []string{"d", "c", "b", "b", "a"}, targets(found))
}

func TestSearchAndStream_wasteFewRequests(t *testing.T) {
	t.Parallel()
	const pageSize, pages = 20, 300
	for name, fill := range map[string]func(*sandbox.Sandbox){
		"even":   func(box *sandbox.Sandbox) { apitest.FillLog(box, pages*pageSize, march(1), march(31)) },
		"newest": func(box *sandbox.Sandbox) { apitest.FillLog(box, pages*pageSize, march(30), march(31)) },
		"middle": func(box *sandbox.Sandbox) {
			apitest.FillLog(box, pages*pageSize, march(12), march(12).Add(17*time.Hour))
		},
		"oldest": func(box *sandbox.Sandbox) { apitest.FillLog(box, pages*pageSize, march(1), march(2)) },
		"bursts": func(box *sandbox.Sandbox) {
			for day := range 30 {
				apitest.FillLog(box, pages*pageSize/30, march(1+day), march(1+day).Add(time.Minute))
			}
		},
	} {
		box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: pageSize, Assumptions: sandbox.Assumptions{LogKeepsEverything: true}})
		fill(box)
		most := pages * 11 / 10
		if name == "bursts" {
			most = pages * 3 / 2
		}
		_, _, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, byOneActor())
		require.NoError(t, err)
		assert.LessOrEqual(t, box.Requests(sandbox.ReadLog), most, "search, %s", name)

		box.ResetRequests()
		query := systemlog.StreamQuery{Start: march(1), End: march(31), Window: systemlog.DefaultWindow * pageSize / citrix.MaxLogPageSize}
		require.NoError(t, systemlog.Stream(t.Context(), apitest.Citrix(box).Log, query, func(systemlog.Batch) error { return nil }))
		assert.LessOrEqual(t, box.Requests(sandbox.ReadLog), most, "stream, %s", name)
	}
}

func TestSearch_makesFewRequestsForSmallResults(t *testing.T) {
	t.Parallel()
	box := filled(t, sandbox.Behaviour{}, 30*1440)
	// Where Max cuts the result, the first page only shows how far back to read.
	for _, question := range []struct {
		search          systemlog.Query
		found, requests int
	}{
		{systemlog.Query{Start: march(1), End: march(31), Max: 10}, 10, 2},
		{systemlog.Query{Start: march(2), End: march(2).Add(199 * time.Minute), Max: 1000}, 199, 1},
		{systemlog.Query{Start: march(31), End: march(61), Max: 1000}, 0, 1},
		{systemlog.Query{Start: march(1), End: march(31), Max: 1000}, 1000, 7},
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

func TestSearch_findsTheNewestInALogThatIsOldestFirst(t *testing.T) {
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
