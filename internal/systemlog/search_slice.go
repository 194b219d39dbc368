package systemlog

import (
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// timeSlice is a part of a search's time range. Each record belongs to exactly one slice, by its timestamp. The service
// may list records in any order, so a slice is done only when its token is empty.
type timeSlice struct {
	// start is included, and end is not.
	start, end     time.Time
	request        citrix.LogRequest
	pager          rest.Pager
	fetching, done bool

	// matches are in the order of the pages. undated are the matches that have no readable time.
	matches, undated []citrix.Record
	repeats          repeats
	// lastTime is that of the last record listed.
	lastTime time.Time

	sizeEstimate
}

func newTimeSlice(start, end time.Time) *timeSlice {
	return &timeSlice{start: start, end: end, request: requestFor(start, end), lastTime: end}
}

// requestFor returns a request that is a little wider than the range, because the service takes whole seconds and may
// exclude its bounds.
func requestFor(start, end time.Time) citrix.LogRequest {
	return citrix.LogRequest{Start: start.Add(-time.Second), End: end.Add(time.Second - 1), Limit: citrix.MaxLogPageSize}
}

// addPage keeps the page's matches that belong to the slice, and prepares the next request.
func (s *timeSlice) addPage(page citrix.LogPage, match func(*citrix.Record) bool) error {
	more, err := s.pager.Advance(page.ContinuationToken)
	if err != nil {
		return err
	}
	if s.repeats.isRecounting() {
		s.repeats.recountPage(page.Items)
	} else {
		s.addRecords(page.Items, match)
	}
	if more {
		return nil
	}

	for _, record := range s.repeats.finishRecount() {
		s.keep(record)
	}
	if s.repeats.startRecount() {
		s.request, s.pager = s.repeats.recountRequest(requestFor(s.start, s.end)), rest.Pager{}
	} else {
		s.done, s.repeats = true, repeats{}
	}
	return nil
}

func (s *timeSlice) addRecords(records []citrix.Record, match func(*citrix.Record) bool) {
	s.measure(records)
	for i := range records {
		record := &records[i]
		if record.Undated {
			record.Timestamp.Time = s.clamp(s.lastTime)
		}
		s.lastTime = record.Timestamp.Time
		inSlice := !s.lastTime.Before(s.start) && s.lastTime.Before(s.end)
		if inSlice && (match == nil || match(record)) && s.repeats.isNew(record, s.pages) {
			s.keep(*record)
		}
	}
}

func (s *timeSlice) keep(record citrix.Record) {
	if record.Undated {
		s.undated = append(s.undated, record)
	} else {
		s.matches = append(s.matches, record)
	}
}

// clamp returns the time in the slice that is nearest to t.
func (s *timeSlice) clamp(t time.Time) time.Time {
	switch {
	case t.Before(s.start):
		return s.start
	case t.Before(s.end):
		return t
	default:
		return s.end.Add(-1)
	}
}
