package systemlog

import (
	"errors"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

var errOutOfOrder = errors.New("the system log is not newest first")

// timeSlice is a part of a search's time range, read from its end towards its start. Each record belongs to
// exactly one slice, by its timestamp. Record IDs can be null, so they could not be used to remove duplicates.
type timeSlice struct {
	// start is included, and end is not. A split moves start later but leaves request unchanged, because the
	// continuation token is valid only for the original request.
	start, end time.Time
	request    citrix.LogRequest
	pager      rest.Pager
	matches    []citrix.Record

	// oldest is the time of the last record read, and pageSpan how much time the last page covered.
	oldest   time.Time
	pageSpan time.Duration
	// descending says that a record has followed a newer one. Until then, the log could be oldest first.
	descending bool
	// maySplit allows one split after each page that has records, which limits the requests wasted on empty
	// ranges.
	maySplit       bool
	fetching, done bool
}

func newTimeSlice(start, end time.Time) *timeSlice {
	// The service takes whole seconds and may exclude its bounds, so the request is a little wider than the slice.
	request := citrix.LogRequest{Start: start.Add(-time.Second), End: end.Add(time.Second - 1), Limit: citrix.MaxLogPageSize}
	return &timeSlice{start: start, end: end, request: request}
}

// addPage keeps the page's matches that belong to the slice.
func (s *timeSlice) addPage(page citrix.LogPage, query Query) error {
	more, err := s.pager.Advance(page.ContinuationToken)
	if err != nil {
		return err
	}
	for i := range page.Items {
		record := &page.Items[i]
		at := record.Timestamp.Time
		if !query.PageByPage && !s.oldest.IsZero() && at.After(s.oldest) {
			return errOutOfOrder
		}
		s.descending = s.descending || at.Before(s.oldest)
		s.oldest = at
		inSlice := !at.Before(s.start) && at.Before(s.end)
		if inSlice && (query.Match == nil || query.Match(record)) {
			s.matches = append(s.matches, *record)
		}
	}

	s.done = !more
	if len(page.Items) > 0 && !query.PageByPage {
		passedStart := s.descending && s.oldest.Before(s.start)
		s.done = s.done || passedStart
		s.pageSpan, s.maySplit = max(page.Items[0].Timestamp.Sub(s.oldest), time.Millisecond), true
	}
	return nil
}

// readDownTo returns the time down to which the slice has been read.
func (s *timeSlice) readDownTo() time.Time {
	if s.oldest.IsZero() || s.oldest.After(s.end) {
		return s.end
	}
	return s.oldest
}

// pagesLeft estimates the pages that remain, assuming that they are as dense as the last one.
func (s *timeSlice) pagesLeft() float64 {
	return float64(s.readDownTo().Sub(s.start)) / float64(max(s.pageSpan, time.Millisecond))
}

// timeAfter estimates the time that the slice will have reached after that many more pages. The result is a whole
// second, because the service takes only whole seconds.
func (s *timeSlice) timeAfter(pages float64) time.Time {
	return s.readDownTo().Add(-time.Duration(pages * float64(s.pageSpan))).Truncate(time.Second)
}

func (s *timeSlice) canSplit(pages float64) bool {
	return s.maySplit && s.timeAfter(pages).After(s.start)
}

// split shortens this slice to about the given number of further pages, and returns the older part as a new slice.
func (s *timeSlice) split(pages float64) *timeSlice {
	older := newTimeSlice(s.start, s.timeAfter(pages))
	older.pageSpan = s.pageSpan
	s.start, s.maySplit = older.end, false
	return older
}
