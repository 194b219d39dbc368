// Package systemlog searches Citrix Cloud's system log. It owns the time range, the filters,
// the parallel search and the decoding of records, and uses no Terraform type.
package systemlog

import (
	"context"
	"errors"
	"math"
	"net/http"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	maxConcurrency = 10
	// After 429s have used up a page's retries, concurrency falls to one, and rises by one for this many pages read.
	pagesToRecover = 10
	// A search splits slices for speed until it has wasted this many requests, plus one in pagesPerWaste.
	wasteAllowance, pagesPerWaste = 20, 10
)

// Query says which records to find.
type Query struct {
	// Start is included, and End is not.
	Start, End time.Time
	// Match selects the records. Nil selects all.
	Match func(*citrix.Record) bool
	// Max is how many of the newest matches to keep.
	Max int
	// PageByPage reads every page of the range in sequence.
	PageByPage bool
}

// Search returns the newest matches first, and whether older ones were left out.
//
// The service pages one token at a time, so the range is split into time slices that are read concurrently. One
// goroutine owns all the slices, and the others only fetch pages. The order in which the service lists records decides
// only where slices are split, and never what is found.
func Search(ctx context.Context, log *citrix.Log, query Query) (records []citrix.Record, truncated bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := newSearcher(log, query)

	for slices.ContainsFunc(s.slices, func(part *timeSlice) bool { return !part.done }) {
		s.startFetches(ctx, s.pickNewest)
		part, err := s.receive(<-s.results)
		if err != nil {
			return nil, false, err
		}
		s.enforceMax()
		// A page more than the estimate is cheaper than a further slice.
		s.splitIfLarge(part, min(pagesPerSlice, math.Ceil(1.1*float64(s.Max+1)/s.matchesPerPage()))-sliceMargin)
	}
	for _, part := range s.slices {
		records = append(records, s.recordsOf(part)...)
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
	// wasted counts the pages that were dropped, and the slices that were too small to need a request of their own.
	wasted int
	// undated counts the records with no readable time that have been given.
	undated map[recordHash]int

	results               chan pageResult
	inFlight, concurrency int
	pacer                 *pacer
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
		Query: query, log: log, slices: []*timeSlice{newTimeSlice(query.Start, query.End)}, undated: map[recordHash]int{},
		results: make(chan pageResult, maxConcurrency), concurrency: maxConcurrency, pacer: newPacer(log.Clock()),
	}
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
		request, concurrent := s.pacer.pace(next.request), s.concurrency > 1
		request.Token = next.pager.Token
		go func() {
			page, err := s.log.Page(ctx, request)
			s.results <- pageResult{next, page, err, concurrent}
		}()
	}
}

func (s *searcher) matchesPerPage() float64 { return float64(s.matches) / float64(max(s.pages, 1)) }

// expectedMatches estimates how many matches a slice will have when it is done.
func (s *searcher) expectedMatches(part *timeSlice) float64 {
	if part.done {
		return float64(len(part.matches))
	}
	return max(float64(len(part.matches)), part.expectedPages*s.matchesPerPage())
}

// pickNewest returns the newest slice that needs a page, unless it is probably too old to have any of the Max newest
// matches.
func (s *searcher) pickNewest() *timeSlice {
	newer, waiting := 0.0, false
	for _, part := range s.slices {
		if waiting && newer > float64(s.Max) {
			break
		}
		if !part.done && !part.fetching {
			return part
		}
		newer, waiting = newer+s.expectedMatches(part), waiting || !part.done
	}
	return nil
}

// receive adds a page to its slice, and returns that slice.
func (s *searcher) receive(result pageResult) (*timeSlice, error) {
	part := result.timeSlice
	part.fetching = false
	s.inFlight--

	failure, _ := errors.AsType[*rest.Error](result.err)
	retriesWereThrottled := rest.HasStatus(result.err, http.StatusTooManyRequests) && failure.Attempts > 1
	switch {
	case part.done:
		return part, nil
	case retriesWereThrottled && result.concurrent:
		// The retries were used up in competition with other requests. The page is fetched again with none.
		s.concurrency = 1
		return part, nil
	case result.err != nil:
		return nil, result.err
	}

	before := len(part.matches)
	if err := part.addPage(result.page, s.Match); err != nil {
		return nil, err
	}
	s.pages, s.matches = s.pages+1, s.matches+len(part.matches)-before
	if s.pages%pagesToRecover == 0 {
		s.concurrency = min(s.concurrency+1, maxConcurrency)
	}
	if part.done && part.pages <= 1 {
		s.wasted++
	}
	return part, nil
}

// splitIfLarge replaces a slice that seems to have many pages left by slices of about the given number of pages.
//
// One page misleads where records come in bursts. So once too many requests have been wasted, it waits for many pages,
// and drops them only if they are a small part of the slice.
func (s *searcher) splitIfLarge(part *timeSlice, pages float64) {
	read := float64(part.pages)
	canAfford := s.wasted+part.pages <= wasteAllowance+s.pages/pagesPerWaste
	switch {
	case s.PageByPage:
	case canAfford && part.pagesLeft(part.lastPage) > 2*max(pages, read):
		s.replace(part, part.split(part.lastPage, pages)...)
	case read >= 2*pagesPerSlice && part.pagesLeft(part.allPages) > pagesPerWaste*read:
		s.replace(part, part.split(part.allPages, read)...)
	}
}

// replace drops what has been read of a slice, and puts unread slices in its place. With none, it changes nothing.
func (s *searcher) replace(part *timeSlice, unread ...*timeSlice) {
	if len(unread) == 0 {
		return
	}
	part.done = true // A page that is still being fetched for it is then ignored.
	s.wasted += part.pages
	i := slices.Index(s.slices, part)
	s.slices = slices.Replace(s.slices, i, i+1, unread...)
}

// recordsOf returns the matches of a finished slice, newest first. Requests overlap, so two slices can list one record
// that has no readable time. It goes to the first that is asked.
func (s *searcher) recordsOf(part *timeSlice) []citrix.Record {
	records, counts := part.matches, map[recordHash]int{}
	for _, record := range part.undated {
		key := hashOf(&record)
		if counts[key]++; counts[key] > s.undated[key] {
			s.undated[key]++
			records = append(records, record)
		}
	}
	sortNewestFirst(records)
	return records
}

func sortNewestFirst(records []citrix.Record) {
	slices.SortStableFunc(records, func(a, b citrix.Record) int { return b.Timestamp.Compare(a.Timestamp.Time) })
}

// enforceMax drops what is older than the newest Max+1 matches that are known. The extra match shows that the result
// is truncated.
func (s *searcher) enforceMax() {
	room := s.Max + 1
	for i, part := range s.slices {
		if len(part.matches) < room {
			room -= len(part.matches)
			continue
		}
		for _, older := range s.slices[i+1:] {
			older.done = true
		}
		s.slices = slices.Delete(s.slices, i+1, len(s.slices))
		sortNewestFirst(part.matches)
		part.matches = slices.Delete(part.matches, room, len(part.matches))

		// A newer match could be on any page that is left. It may take fewer to read only the newer times again.
		start := part.matches[room-1].Timestamp.Truncate(time.Second)
		if part.pagesLeft(part.lastPage) > float64(part.pages) && !part.ascending && start.After(part.start) && !s.PageByPage {
			newer := newTimeSlice(start, part.end)
			newer.expectedPages = float64(part.pages)
			s.replace(part, newer)
		}
		return
	}
}
