package systemlog_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

const (
	limitedPages, limitedPageSize = 300, 20
	limitedRecords                = limitedPages * limitedPageSize
	limitedRecordGap              = 30 * 24 * time.Hour / limitedRecords
)

// limitedLog is a month of evenly spread records behind a rate limit, at 150 ms a request. Unlike the sandbox it has
// no socket, so it runs on synctest's clock.
type limitedLog struct {
	mu sync.Mutex
	// accepts is the limit. It is called once for each request.
	accepts   func() bool
	throttled int
}

func (l *limitedLog) RoundTrip(r *http.Request) (*http.Response, error) {
	reply := httptest.NewRecorder()
	l.mu.Lock()
	if l.accepts() {
		writeLimitedPage(reply, r)
	} else {
		l.throttled++
		sandbox.Throttle(reply, r)
	}
	l.mu.Unlock()
	return reply.Result(), rest.Sleep(r.Context(), 150*time.Millisecond)
}

func writeLimitedPage(w http.ResponseWriter, r *http.Request) {
	position := func(parameter string) int {
		at, _ := time.Parse(time.RFC3339, r.FormValue(parameter))
		return min(max(int(at.Sub(march(1))/limitedRecordGap), 0), limitedRecords-1)
	}
	oldest := position("StartDateTime")
	next, _ := strconv.Atoi(cmp.Or(r.FormValue("ContinuationToken"), strconv.Itoa(position("EndDateTime"))))
	var page struct {
		Items             []map[string]time.Time
		ContinuationToken string
	}
	for ; next >= oldest && len(page.Items) < limitedPageSize; next-- {
		page.Items = append(page.Items, map[string]time.Time{"utcTimestamp": march(1).Add(time.Duration(next) * limitedRecordGap)})
	}
	if next >= oldest {
		page.ContinuationToken = strconv.Itoa(next)
	}
	_ = json.NewEncoder(w).Encode(page) // a recorder takes every write
}

// read reads the whole log, and returns how long that takes on synctest's clock.
func (l *limitedLog) read(t *testing.T, asStream bool) (took time.Duration) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		config := citrix.Config{Environment: citrix.Environment{}.WithAPIURL("http://127.0.0.1"), AccessToken: "token"}
		log := citrix.New(config, rest.Options{MaxRetries: 5, Timeout: time.Minute, Clock: rest.SystemClock{}, Transport: l}).Log
		began := time.Now()
		var found []citrix.Record
		var err error
		if asStream {
			query := systemlog.StreamQuery{Start: march(1), End: march(31), Window: systemlog.DefaultWindow * limitedPageSize / citrix.MaxLogPageSize}
			err = systemlog.Stream(t.Context(), log, query, func(batch systemlog.Batch) error {
				found = append(found, batch.Records...)
				return nil
			})
		} else {
			found, _, err = systemlog.Search(t.Context(), log, systemlog.Query{Start: march(1), End: march(31), Max: 2 * limitedRecords})
		}
		took = time.Since(began)
		require.NoError(t, err)
		require.Len(t, found, limitedRecords)
	})
	return took
}

// fixedWindow accepts count requests in each window.
func fixedWindow(count int, window time.Duration) func() bool {
	var start time.Time
	var seen int
	return func() bool {
		if time.Since(start) >= window {
			start, seen = time.Now(), 0
		}
		seen++
		return seen <= count
	}
}

// tokenBucket accepts rate requests a second, and saves up for a burst of as many.
func tokenBucket(rate int) func() bool {
	var last time.Time
	var tokens float64
	return func() bool {
		tokens, last = min(tokens+time.Since(last).Seconds()*float64(rate), float64(rate)), time.Now()
		if tokens < 1 {
			return false
		}
		tokens--
		return true
	}
}

func TestSearchAndStream_keepCloseToAnyRateLimit(t *testing.T) {
	t.Parallel()
	for _, rate := range []int{2, 7, 20} {
		for _, asStream := range []bool{false, true} {
			for kind, limit := range map[string]func() bool{"fixed window": fixedWindow(rate, time.Second), "token bucket": tokenBucket(rate)} {
				log := &limitedLog{accepts: limit}
				took, name := log.read(t, asStream), fmt.Sprintf("%s of %d, stream %t", kind, rate, asStream)
				assert.LessOrEqual(t, took.Seconds(), 1.25*limitedPages/float64(rate), name)
				assert.LessOrEqual(t, log.throttled, limitedPages/4, name)
			}
		}
	}
}

func TestSearch_speedsUpAgainAfterOne429(t *testing.T) {
	t.Parallel()
	unlimited := (&limitedLog{accepts: func() bool { return true }}).read(t, false)
	assert.Less(t, unlimited, limitedPages*150*time.Millisecond/8)

	for _, throttled := range []int{1, 2, 20, 150} {
		requests := 0
		took := (&limitedLog{accepts: func() bool { requests++; return requests != throttled }}).read(t, false)
		assert.Less(t, took, unlimited+12*time.Second, "request %d", throttled)
	}
}
