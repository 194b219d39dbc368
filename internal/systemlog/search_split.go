package systemlog

import (
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

const (
	// pagesPerSlice is the size that a split aims for. Each slice wastes part of its last page, and larger ones leave
	// workers idle at the end.
	pagesPerSlice = 8
	// sliceMargin is the part of a slice's last page that a split leaves free, for the records that it did not expect.
	sliceMargin = 0.2
	// minSliceWidth limits what is read twice, as the requests of two neighbours overlap by a second.
	minSliceWidth = 4 * time.Second
)

// sizeEstimate is what a slice's pages suggest about the rest of it. A wrong estimate costs requests, and no record.
type sizeEstimate struct {
	// pages counts the pages that had records.
	pages int
	// expectedPages is the slice's size as estimated before it was read.
	expectedPages      float64
	lastPage, allPages sample
	// ascending says that the last page was oldest first.
	ascending bool
}

// sample is the time that some pages covered.
type sample struct {
	oldest, newest time.Time
	pageSpan       time.Duration
}

// measure updates the estimate from a page.
func (s *timeSlice) measure(records []citrix.Record) {
	if len(records) == 0 {
		return
	}
	s.pages++
	var times []time.Time
	for i := range records {
		if !records[i].Undated {
			times = append(times, records[i].Timestamp.Time)
		}
	}
	if len(times) == 0 {
		return
	}
	// The records at both ends are left out, since a late one would make the page seem much longer.
	trim := len(times) / 20
	s.ascending = times[trim].Before(times[len(times)-1-trim])
	slices.SortFunc(times, time.Time.Compare)
	times = times[trim : len(times)-trim]
	oldest, newest := times[0], times[len(times)-1]
	gap := newest.Sub(oldest) / time.Duration(max(len(times)-1, 1))
	s.lastPage = sample{oldest, newest, max(gap*time.Duration(len(records)), time.Millisecond)}

	if s.allPages.pageSpan > 0 {
		oldest = slices.MinFunc([]time.Time{oldest, s.allPages.oldest}, time.Time.Compare)
		newest = slices.MaxFunc([]time.Time{newest, s.allPages.newest}, time.Time.Compare)
	}
	s.allPages = sample{oldest, newest, max(newest.Sub(oldest)/time.Duration(s.pages), time.Millisecond)}
}

// pagesLeft estimates the pages that remain, assuming that they are as dense as the sample.
func (s *timeSlice) pagesLeft(read sample) float64 {
	switch {
	case s.done, s.repeats.isRecounting(), read.pageSpan == 0:
		return 0
	case s.ascending:
		return float64(s.end.Sub(read.newest)) / float64(read.pageSpan)
	default:
		return float64(read.oldest.Sub(s.start)) / float64(read.pageSpan)
	}
}

// split returns unread slices that together cover this one, newest first, or none if it is too short to split.
//
// Next to the sample there is a slice of the given number of pages for each worker. Further away the sample says less,
// so each slice is three times as long as all before it. One request shows whether it is empty, or must be split too.
func (s *timeSlice) split(near sample, pages float64) []*timeSlice {
	if near.pageSpan == 0 {
		return nil
	}
	from, direction, reach := s.clamp(near.newest), -1.0, s.end.Sub(s.start).Seconds()
	if s.ascending {
		from, direction = s.clamp(near.oldest), 1
	}
	width := max(pages*near.pageSpan.Seconds(), minSliceWidth.Seconds())

	bounds := []time.Time{s.start, s.end}
	for distance := width; distance < reach; {
		bound := from.Add(time.Duration(direction * distance * float64(time.Second))).Truncate(time.Second)
		if !bound.After(s.start) || !bound.Before(s.end) {
			break
		}
		if bounds = append(bounds, bound); len(bounds)-2 < maxConcurrency {
			distance += width
		} else {
			distance *= 4
		}
	}
	if len(bounds) == 2 {
		return nil
	}
	slices.SortFunc(bounds, func(a, b time.Time) int { return b.Compare(a) })

	parts := make([]*timeSlice, len(bounds)-1)
	for i := range parts {
		part := newTimeSlice(bounds[i+1], bounds[i])
		span := part.end.Sub(part.start).Seconds()
		if !from.Before(part.start) && from.Before(part.end) {
			span = min(span, width) // The service began to list here, so the rest of this part is probably empty.
		}
		part.expectedPages, parts[i] = span/near.pageSpan.Seconds(), part
	}
	return parts
}
