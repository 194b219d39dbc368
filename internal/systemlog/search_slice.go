package systemlog

import (
	"errors"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

var errDisorder = errors.New("the system log is not newest first")

// slice is a part of a search's range, read from its end towards its start.
// A record belongs to one slice by its time alone, as IDs can be null.
type slice struct {
	// start is included, and end is not. A cut moves the start up, while the
	// query stays as it was: the token belongs to it.
	start, end time.Time
	request    citrix.LogRequest
	pager      rest.Pager
	matches    []citrix.Record

	// oldest is the time of the last record read, and pageSpan how much time the last page covered.
	oldest   time.Time
	pageSpan time.Duration
	// Each page with records earns one cut, which bounds the waste on empty ranges.
	mayCut     bool
	busy, done bool
}

func newSlice(start, end time.Time) *slice {
	// The service takes whole seconds and may exclude its bounds, so the request is a little wider than the slice.
	request := citrix.LogRequest{Start: start.Add(-time.Second), End: end.Add(time.Second - 1), Limit: citrix.MaxLogPageSize}
	return &slice{start: start, end: end, request: request}
}

// take keeps the page's matches that belong to the slice.
func (s *slice) take(page citrix.LogPage, query Query) error {
	more, err := s.pager.Advance(page.ContinuationToken)
	if err != nil {
		return err
	}
	for i := range page.Items {
		record := &page.Items[i]
		at := record.Timestamp.Time
		if !query.PageByPage && !s.oldest.IsZero() && at.After(s.oldest) {
			return errDisorder
		}
		s.oldest = at
		if !at.Before(s.start) && at.Before(s.end) && (query.Match == nil || query.Match(record)) {
			s.matches = append(s.matches, *record)
		}
	}

	s.done = !more
	if len(page.Items) > 0 && !query.PageByPage {
		s.done = !more || s.oldest.Before(s.start)
		s.pageSpan, s.mayCut = max(page.Items[0].Timestamp.Sub(s.oldest), time.Millisecond), true
	}
	return nil
}

// reached returns the time down to which the slice has been read.
func (s *slice) reached() time.Time {
	if s.oldest.IsZero() || s.oldest.After(s.end) {
		return s.end
	}
	return s.oldest
}

// pagesLeft guesses, as if the rest were as dense as the last page.
func (s *slice) pagesLeft() float64 {
	return float64(s.reached().Sub(s.start)) / float64(max(s.pageSpan, time.Millisecond))
}

// timeAfter guesses where so many more pages will end. It is a whole second, as queries are.
func (s *slice) timeAfter(pages float64) time.Time {
	return s.reached().Add(-time.Duration(pages * float64(s.pageSpan))).Truncate(time.Second)
}

func (s *slice) canCut(pages float64) bool { return s.mayCut && s.timeAfter(pages).After(s.start) }

// cut keeps about so many more pages, and returns the rest as a new slice.
func (s *slice) cut(pages float64) *slice {
	older := newSlice(s.start, s.timeAfter(pages))
	older.pageSpan = s.pageSpan
	s.start, s.mayCut = older.end, false
	return older
}
