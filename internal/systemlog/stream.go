package systemlog

import (
	"context"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// DefaultWindow has room for a whole slice from each concurrent request.
const DefaultWindow = maxConcurrency * pagesPerSlice * citrix.MaxLogPageSize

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
// a burst with more matches than that within minSliceWidth, which are all held at once.
func Stream(ctx context.Context, log *citrix.Log, query StreamQuery, deliver func(Batch) error) error {
	s := &streamer{newSearcher(log, Query{Start: query.Start, End: query.End, Match: query.Match}), query.Window}
	return s.run(ctx, deliver)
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
		s.startFetches(ctx, s.pickOldest)
		// Pages that have arrived come first, so that their successors are fetched during a delivery.
		if oldest := s.oldestSlice(); oldest.done && len(s.results) == 0 {
			s.slices = slices.Delete(s.slices, len(s.slices)-1, len(s.slices))
			records := s.recordsOf(oldest)
			slices.Reverse(records)
			if err := deliver(Batch{Records: records, End: oldest.end}); err != nil {
				return err
			}
			continue
		}
		part, err := s.receive(<-s.results)
		if err != nil {
			return err
		}
		s.splitIfLarge(part, pagesPerSlice-sliceMargin)
		s.enforceWindow()
	}
	return nil
}

// pickOldest returns the oldest slice that needs a page, unless older ones are expected to fill the window.
func (s *streamer) pickOldest() *timeSlice {
	older := 0.0
	for _, part := range slices.Backward(s.slices) {
		if !part.done && !part.fetching {
			return part
		}
		if older += s.expectedMatches(part); older >= float64(s.window) {
			break
		}
	}
	return nil
}

// enforceWindow drops matches for which there is no room, so that they are read again later.
func (s *streamer) enforceWindow() {
	held := 0
	for _, part := range slices.Backward(slices.Clone(s.slices)) {
		switch {
		case held+len(part.matches) > 2*s.window && len(part.matches) > 0 && part != s.oldestSlice():
			// An older slice has turned out larger than it seemed when this one was read.
			again := newTimeSlice(part.start, part.end)
			again.expectedPages = float64(part.pages)
			s.replace(part, again)
		case len(part.matches) > s.window && !part.done:
			// No part of a slice can be delivered before all of it is read.
			s.replace(part, part.split(part.allPages, pagesPerSlice-sliceMargin)...)
			fallthrough
		default:
			held += len(part.matches)
		}
	}
}
