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
	mostReaders = 10
	// After a 429, one more reader is let in for every so many pages without one.
	pagesToRecover = 10
	// A cut wastes up to a request, so only a slice with this many pages to go is cut.
	pagesWorthCutting = 5
)

// Query says which records to find.
type Query struct {
	// Start is included, and End is not.
	Start, End time.Time
	// Match picks the records. Nil picks all.
	Match func(*citrix.Record) bool
	// Max is how many of the newest matches to keep.
	Max int
	// PageByPage reads every page, one after another, and relies on no order in them.
	PageByPage bool
}

// Search returns the newest matches first, and whether older ones were left out.
//
// The service pages one token at a time, so the range is cut into slices that
// are read side by side. One goroutine owns them all, and others only fetch.
func Search(ctx context.Context, log *citrix.Log, query Query) (records []citrix.Record, truncated bool, err error) {
	records, err = runSearch(ctx, log, query)
	if errors.Is(err, errDisorder) {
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
	slices []*slice
	// pages and matches count what has been read, to guess how much more is needed.
	pages, matches int

	arrivals         chan arrival
	reading, allowed int
	throttled        atomic.Bool
	calmPages        int
}

// arrival is what came of fetching a slice's next page.
type arrival struct {
	slice *slice
	page  citrix.LogPage
	err   error
	// crowded says that other pages could be fetched at the same time.
	crowded bool
}

func runSearch(ctx context.Context, log *citrix.Log, query Query) ([]citrix.Record, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &searcher{
		Query: query, log: log, slices: []*slice{newSlice(query.Start, query.End)},
		arrivals: make(chan arrival, mostReaders), allowed: mostReaders,
	}

	for slices.ContainsFunc(s.slices, func(part *slice) bool { return !part.done }) {
		s.dispatch(ctx)
		if err := s.receive(<-s.arrivals); err != nil {
			return nil, err
		}
	}
	var records []citrix.Record
	for _, part := range s.slices {
		records = append(records, part.matches...)
	}
	return records, nil
}

// dispatch gives each idle reader a slice's next page, and cuts slices to keep them all busy.
func (s *searcher) dispatch(ctx context.Context) {
	for s.reading < s.allowed {
		next := s.nextToRead()
		if next == nil {
			return
		}
		next.busy = true
		s.reading++
		request, crowded := next.request, s.allowed > 1
		request.Token, request.OnThrottle = next.pager.Token, func() { s.throttled.Store(true) }
		go func() {
			page, err := s.log.Page(ctx, request)
			s.arrivals <- arrival{next, page, err, crowded}
		}()
	}
}

// nextToRead returns the newest slice that waits, or else the older half of
// the one with most to go. It passes over what Max will probably leave out.
func (s *searcher) nextToRead() *slice {
	matchesPerPage := float64(s.matches) / float64(max(s.pages, 1))
	missing := float64(s.Max + 1)
	widest, widestPages := -1, float64(pagesWorthCutting)
	for i, part := range s.slices {
		if missing -= float64(len(part.matches)); part.done {
			continue
		}
		if missing <= 0 && !s.PageByPage {
			break
		}
		if !part.busy {
			return part
		}
		pages := min(part.pagesLeft(), missing/matchesPerPage)
		missing -= pages * matchesPerPage
		if pages > widestPages && part.canCut(pages/2) {
			widest, widestPages = i, pages
		}
	}
	if widest < 0 {
		return nil
	}
	older := s.slices[widest].cut(widestPages / 2)
	s.slices = slices.Insert(s.slices, widest+1, older)
	return older
}

func (s *searcher) receive(arrived arrival) error {
	part := arrived.slice
	part.busy = false
	s.reading--
	s.pace()

	failure, _ := errors.AsType[*rest.Error](arrived.err)
	switch {
	case part.done:
		return nil
	case rest.HasStatus(arrived.err, http.StatusTooManyRequests) && arrived.crowded && failure.Attempts > 1:
		// It lost its retries to the other readers, and gets another turn among fewer.
		return nil
	case arrived.err != nil:
		return arrived.err
	}

	before := len(part.matches)
	if err := part.take(arrived.page, s.Query); err != nil {
		return err
	}
	s.pages, s.matches = s.pages+1, s.matches+len(part.matches)-before
	s.dropSurplus()
	return nil
}

// pace halves the readers after a 429, and lets them back one by one.
func (s *searcher) pace() {
	s.calmPages++
	if s.throttled.Swap(false) {
		s.allowed, s.calmPages = max(min(s.allowed, s.reading+1)/2, 1), 0
	} else if s.calmPages%pagesToRecover == 0 {
		s.allowed = min(s.allowed+1, mostReaders)
	}
}

// dropSurplus ends the reading of all that is older than one match more than Max.
func (s *searcher) dropSurplus() {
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
