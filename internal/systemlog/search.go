// Package systemlog searches Citrix Cloud's system log. It owns the time range, the filters,
// the parallel search and the decoding of records, and uses no Terraform type.
package systemlog

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	maxConcurrency = 10
	// After a 429, concurrency rises by one each time this many pages are read without another 429.
	pagesToRecover = 10
	// A split can waste a request, so a slice is split only if more than this many pages are estimated to remain.
	minPagesToSplit = 5
)

// Query says which records to find.
type Query struct {
	// Start is included, and End is not.
	Start, End time.Time
	// Match selects the records. Nil selects all.
	Match func(*citrix.Record) bool
	// Max is how many of the newest matches to keep.
	Max int
	// PageByPage reads every page in sequence, and does not assume that records come newest first.
	PageByPage bool
}

// Search returns the newest matches first, and whether older ones were left out.
//
// The service pages one token at a time, so the range is split into time slices that are read concurrently. One
// goroutine owns all the slices, and the others only fetch pages.
func Search(ctx context.Context, log *citrix.Log, query Query) (records []citrix.Record, truncated bool, err error) {
	records, err = runSearch(ctx, log, query)
	if errors.Is(err, errOutOfOrder) {
		query.PageByPage = true
		records, err = runSearch(ctx, log, query)
	}
	if err != nil {
		return nil, false, err
	}
	return records[:min(len(records), query.Max)], len(records) > query.Max, nil
}

// searcher is a search in progress.
type searcher struct {
	Query
	log *citrix.Log
	// slices are newest first, and leave no gap.
	slices []*timeSlice
	// pages and matches count what has been read, to estimate how many more pages are needed.
	pages, matches int

	results               chan pageResult
	inFlight, concurrency int
	throttled             atomic.Bool
	pagesSinceThrottle    int
}

// pageResult is the result of fetching a slice's next page.
type pageResult struct {
	timeSlice *timeSlice
	page      citrix.LogPage
	err       error
	// concurrent says that other pages were allowed to be fetched at the same time.
	concurrent bool
}

func newSearcher(log *citrix.Log, query Query) *searcher {
	return &searcher{
		Query: query, log: log, slices: []*timeSlice{newTimeSlice(query.Start, query.End)},
		results: make(chan pageResult, maxConcurrency), concurrency: maxConcurrency,
	}
}

func runSearch(ctx context.Context, log *citrix.Log, query Query) ([]citrix.Record, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := newSearcher(log, query)

	for slices.ContainsFunc(s.slices, func(part *timeSlice) bool { return !part.done }) {
		s.startFetches(ctx, s.pickOrSplitNewest)
		if err := s.receive(<-s.results); err != nil {
			return nil, err
		}
		s.enforceMax()
	}
	var records []citrix.Record
	for _, part := range s.slices {
		records = append(records, part.matches...)
	}
	return records, nil
}

// startFetches starts fetching pages until the concurrency limit is reached or choose returns no slice.
func (s *searcher) startFetches(ctx context.Context, choose func() *timeSlice) {
	for s.inFlight < s.concurrency {
		next := choose()
		if next == nil {
			return
		}
		next.fetching = true
		s.inFlight++
		request, concurrent := next.request, s.concurrency > 1
		request.Token, request.OnThrottle = next.pager.Token, func() { s.throttled.Store(true) }
		go func() {
			page, err := s.log.Page(ctx, request)
			s.results <- pageResult{next, page, err, concurrent}
		}()
	}
}

// pickOrSplitNewest returns the newest slice that is not being fetched. If there is none, it splits the slice with the
// most pages left and returns the older half. It skips slices that are probably too old to be among the Max newest
// matches.
func (s *searcher) pickOrSplitNewest() *timeSlice {
	matchesPerPage := float64(s.matches) / float64(max(s.pages, 1))
	missing := float64(s.Max + 1)
	largest, largestPages := -1, float64(minPagesToSplit)
	for i, part := range s.slices {
		if missing -= float64(len(part.matches)); part.done {
			continue
		}
		if missing <= 0 && !s.PageByPage {
			break
		}
		if !part.fetching {
			return part
		}
		pages := min(part.pagesLeft(), missing/matchesPerPage)
		missing -= pages * matchesPerPage
		if pages > largestPages && part.canSplit(pages/2) {
			largest, largestPages = i, pages
		}
	}
	if largest < 0 {
		return nil
	}
	older := s.slices[largest].split(largestPages / 2)
	s.slices = slices.Insert(s.slices, largest+1, older)
	return older
}

func (s *searcher) receive(result pageResult) error {
	part := result.timeSlice
	part.fetching = false
	s.inFlight--
	s.adjustConcurrency()

	failure, _ := errors.AsType[*rest.Error](result.err)
	retriesWereThrottled := rest.HasStatus(result.err, http.StatusTooManyRequests) && failure.Attempts > 1
	switch {
	case part.done:
		return nil
	case retriesWereThrottled && result.concurrent:
		// The retries were used up in competition with other requests. The page is fetched again at lower
		// concurrency.
		return nil
	case result.err != nil:
		return result.err
	}

	before := len(part.matches)
	if err := part.addPage(result.page, s.Query); err != nil {
		return err
	}
	s.pages, s.matches = s.pages+1, s.matches+len(part.matches)-before
	return nil
}

// adjustConcurrency halves the concurrency limit after a 429, and otherwise raises it gradually.
func (s *searcher) adjustConcurrency() {
	s.pagesSinceThrottle++
	if s.throttled.Swap(false) {
		s.concurrency, s.pagesSinceThrottle = max(min(s.concurrency, s.inFlight+1)/2, 1), 0
	} else if s.pagesSinceThrottle%pagesToRecover == 0 {
		s.concurrency = min(s.concurrency+1, maxConcurrency)
	}
}

// enforceMax stops reading older records once Max+1 newer matches are known. The extra match shows that the
// result is truncated.
func (s *searcher) enforceMax() {
	if s.PageByPage {
		// The newest could be on any page, so all are read.
		whole := s.slices[0]
		slices.SortStableFunc(whole.matches, func(a, b citrix.Record) int { return b.Timestamp.Compare(a.Timestamp.Time) })
		whole.matches = whole.matches[:min(len(whole.matches), s.Max+1)]
		return
	}
	kept := 0
	for i, part := range s.slices {
		if kept += len(part.matches); kept > s.Max {
			for _, surplus := range s.slices[i:] {
				surplus.done = true
			}
			s.slices = slices.Delete(s.slices, i+1, len(s.slices))
			return
		}
	}
}
