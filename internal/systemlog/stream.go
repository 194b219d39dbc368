package systemlog

import (
	"context"
	"errors"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

const (
	// pagesPerSlice is the size above which a stream splits a slice. A slice can be delivered only once it is
	// complete, and each slice wastes part of a page.
	pagesPerSlice = 8
	// DefaultWindow has room for a whole slice from each concurrent request.
	DefaultWindow = maxConcurrency * pagesPerSlice * citrix.MaxLogPageSize
)

// StreamQuery says which records to deliver.
type StreamQuery struct {
	// Start is included, and End is not.
	Start, End time.Time
	// Match selects the records. Nil selects all.
	Match func(*citrix.Record) bool
	// Window is how many matches may wait for delivery before reading ahead stops.
	Window int
}

// Batch is the next part of a stream. Records with the same timestamp are always in the same batch.
type Batch struct {
	// Records are oldest first. There may be none.
	Records []citrix.Record
	// End is the time before which every match has now been delivered.
	End time.Time
}

// Stream delivers every match, oldest first, and stops at the first error from the service or from deliver.
//
// It reads slices as Search does, but prefers the oldest, and holds at most about twice the window. The exception is
// a second that has more matches than that: the service cannot divide a second, so they are all held at once.
func Stream(ctx context.Context, log *citrix.Log, query StreamQuery, deliver func(Batch) error) error {
	s := &streamer{newSearcher(log, Query{Start: query.Start, End: query.End, Match: query.Match}), query.Window}
	err := s.run(ctx, deliver)
	if errors.Is(err, errOutOfOrder) {
		s.searcher = newSearcher(log, Query{Start: s.oldestSlice().start, End: query.End, Match: query.Match, PageByPage: true})
		err = s.run(ctx, deliver)
	}
	return err
}

// streamer is a stream in progress. Its slices are those that have not been delivered.
type streamer struct {
	*searcher
	window int
}

func (s *streamer) oldestSlice() *timeSlice { return s.slices[len(s.slices)-1] }

func (s *streamer) run(ctx context.Context, deliver func(Batch) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for len(s.slices) > 0 {
		s.startFetches(ctx, s.pickOrSplitOldest)
		// Pages that have arrived come first, so that their successors are fetched during a delivery.
		if oldest := s.oldestSlice(); oldest.done && len(s.results) == 0 {
			s.slices = slices.Delete(s.slices, len(s.slices)-1, len(s.slices))
			if err := deliver(batchOf(oldest)); err != nil {
				return err
			}
			continue
		}
		if err := s.receive(<-s.results); err != nil {
			return err
		}
		s.enforceWindow()
	}
	return nil
}

func batchOf(part *timeSlice) Batch {
	slices.Reverse(part.matches)
	slices.SortStableFunc(part.matches, func(a, b citrix.Record) int { return a.Timestamp.Compare(b.Timestamp.Time) })
	return Batch{Records: part.matches, End: part.end}
}

// pickOrSplitOldest returns the oldest slice within the window that needs a page, after splitting it if it is large. The
// oldest slice of all is always within the window, since nothing can be delivered before it.
func (s *streamer) pickOrSplitOldest() *timeSlice {
	held := 0
	for i, part := range slices.Backward(s.slices) {
		held += len(part.matches)
		switch pages := part.pagesLeft(); {
		case held >= s.window && part != s.oldestSlice():
			return nil
		case part.done:
		case pages > pagesPerSlice && part.canSplit(pages/2):
			older := part.split(pages / 2)
			s.slices = slices.Insert(s.slices, i+1, older)
			return older
		case !part.fetching:
			return part
		}
	}
	return nil
}

// enforceWindow drops matches for which there is no room, so that they are read again later.
func (s *streamer) enforceWindow() {
	held := 0
	for i := len(s.slices) - 1; i >= 0; i-- {
		part := s.slices[i]
		held += len(part.matches)
		middle := part.start.Add(part.end.Sub(part.start) / 2).Truncate(time.Second)
		isLargeAndUnfinished := !part.done && len(part.matches) > s.window/4
		switch {
		case s.PageByPage && isLargeAndUnfinished && middle.After(part.start):
			// In a log that is not newest first, no part of an unfinished slice is known to be complete.
			s.replace(i, newTimeSlice(middle, part.end), newTimeSlice(part.start, middle))
		case held > 2*s.window && len(part.matches) > 0 && part != s.oldestSlice():
			// An older slice has turned out larger than it seemed when this one was read.
			s.replace(i, newTimeSlice(part.start, part.end))
		default:
			continue
		}
		held -= len(part.matches)
	}
}

func (s *streamer) replace(i int, unread ...*timeSlice) {
	s.slices[i].done = true // A page that is still being fetched for it is then ignored.
	s.slices = slices.Replace(s.slices, i, i+1, unread...)
}
