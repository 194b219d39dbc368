package citrix

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	mostReaders = 10
	// After a 429, one more reader is let in for every so many pages without one.
	pagesToRecover = 10
	// A cut wastes up to a request, so only a slice with this many pages to go is cut.
	pagesWorthCutting = 5
)

// Search is a question to the system log.
type Search struct {
	// Start is included, and End is not.
	Start, End time.Time
	// Match picks the records. Nil picks all.
	Match func(*Record) bool
	// Max is how many of the newest matches to keep.
	Max int
	// PageByPage reads every page, one after another, and relies on no order in them.
	PageByPage bool
}

// Search returns the newest matches first, and whether older ones were left out.
//
// The service pages one token at a time, so the range is cut into slices that
// are read side by side. One goroutine owns them all, and others only fetch.
func (l *Log) Search(ctx context.Context, search Search) (records []Record, truncated bool, err error) {
	records, err = l.search(ctx, search)
	if errors.Is(err, errDisorder) {
		search.PageByPage = true
		records, err = l.search(ctx, search)
	}
	if err != nil {
		return nil, false, err
	}
	return records[:min(len(records), search.Max)], len(records) > search.Max, nil
}

// searcher is a search in progress.
type searcher struct {
	Search
	log *Log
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
	page  LogPage
	err   error
	// crowded says that other pages could be fetched at the same time.
	crowded bool
}

func (l *Log) search(ctx context.Context, search Search) ([]Record, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &searcher{
		Search: search, log: l, slices: []*slice{newSlice(search.Start, search.End)},
		arrivals: make(chan arrival, mostReaders), allowed: mostReaders,
	}

	for slices.ContainsFunc(s.slices, func(part *slice) bool { return !part.done }) {
		s.dispatch(ctx)
		if err := s.receive(<-s.arrivals); err != nil {
			return nil, err
		}
	}
	var records []Record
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
		token, crowded := next.pager.Token, s.allowed > 1
		go func() {
			page, err := s.log.readPage(ctx, next.query, token, func() { s.throttled.Store(true) })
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
	if err := part.take(arrived.page, s.Search); err != nil {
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
		slices.SortStableFunc(whole.matches, func(a, b Record) int { return b.Timestamp.Compare(a.Timestamp.Time) })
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
