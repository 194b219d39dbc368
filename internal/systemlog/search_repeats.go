package systemlog

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"time"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// maxRecounts is how often a second is read again if it takes several pages, which can be shifted too.
const maxRecounts = 3

// recordHash is a hash of all that a record holds. An ID alone would not do, since it can be null.
type recordHash [16]byte

func hashOf(r *citrix.Record) recordHash {
	content := make([]byte, 0, 1024)
	if !r.Undated {
		content = binary.AppendVarint(content, r.Timestamp.UnixNano())
	}
	for _, field := range []string{
		r.ID, r.EventType, r.TargetID, r.TargetDisplayName, r.TargetEmail, r.TargetUserID, r.TargetType, r.ActorID, r.ActorDisplayName,
		r.ActorType, r.AgentID, r.ServiceProfileName, string(r.BeforeChanges.RawMessage), string(r.AfterChanges.RawMessage), string(r.Message.RawMessage),
	} {
		content = append(binary.AppendUvarint(content, uint64(len(field))), field...)
	}
	sum := sha256.Sum256(content)
	return recordHash(sum[:16])
}

// repeats finds the records that a slice's pages list twice, as they do when a new record shifts them.
//
// A record that equals one on an earlier page may be a repeat or another record. It is held back, and after the last
// page its second is read again and it is counted. A shift only ever adds to a count, so the lowest holds.
type repeats struct {
	listings map[recordHash]listing
	// doubtful are the records that are held back, and recounting are those of the second that is being read again.
	doubtful, recounting []citrix.Record
	// recounted and recountPages describe the current reading of that second, and recounts counts the finished ones.
	recounted              map[recordHash]int32
	recountPages, recounts int
}

// listing is the first page that had a record, and how often that page had it.
type listing struct{ page, count int32 }

// isNew reports whether the record is certainly not one that has been listed already.
func (r *repeats) isNew(record *citrix.Record, page int) bool {
	key := hashOf(record)
	first, seen := r.listings[key]
	switch {
	case seen && int(first.page) != page:
		r.doubtful = append(r.doubtful, *record)
		return false
	case r.listings == nil:
		r.listings = map[recordHash]listing{}
	}
	r.listings[key] = listing{int32(page), first.count + 1} //nolint:gosec // No slice has 2³¹ pages.
	return true
}

func (r *repeats) isRecounting() bool { return len(r.recounting) > 0 }

// startRecount prepares the next reading of a second, and reports whether one is needed.
func (r *repeats) startRecount() bool {
	if !r.isRecounting() && len(r.doubtful) > 0 {
		first := r.doubtful[0]
		r.recounts = 0
		r.doubtful = slices.DeleteFunc(r.doubtful, func(record citrix.Record) bool {
			// The request for an undated record covers the whole slice, and so serves for all.
			covered := first.Undated || !record.Undated && record.Timestamp.Unix() == first.Timestamp.Unix()
			if covered {
				r.recounting = append(r.recounting, record)
			}
			return covered
		})
	}
	r.recounted, r.recountPages = map[recordHash]int32{}, 0
	for i := range r.recounting {
		r.recounted[hashOf(&r.recounting[i])] = 0
	}
	return r.isRecounting()
}

// recountRequest returns the request that lists the records to recount, given that of their slice.
func (r *repeats) recountRequest(whole citrix.LogRequest) citrix.LogRequest {
	if slices.ContainsFunc(r.recounting, func(record citrix.Record) bool { return record.Undated }) {
		return whole
	}
	byTime := func(a, b citrix.Record) int { return a.Timestamp.Compare(b.Timestamp.Time) }
	oldest, newest := slices.MinFunc(r.recounting, byTime), slices.MaxFunc(r.recounting, byTime)
	return requestFor(oldest.Timestamp.Time, newest.Timestamp.Add(time.Nanosecond))
}

func (r *repeats) recountPage(records []citrix.Record) {
	r.recountPages++
	for i := range records {
		key := hashOf(&records[i])
		if count, wanted := r.recounted[key]; wanted {
			r.recounted[key] = count + 1
		}
	}
}

// finishRecount drops the records that turned out to be repeats. It returns the others, unless they need another
// reading.
func (r *repeats) finishRecount() (confirmed []citrix.Record) {
	r.recounting = slices.DeleteFunc(r.recounting, func(record citrix.Record) bool {
		key := hashOf(&record)
		r.recounted[key]--
		return r.recounted[key] < r.listings[key].count
	})
	if r.recounts++; r.recountPages <= 1 || r.recounts == maxRecounts {
		confirmed, r.recounting = r.recounting, nil
	}
	return confirmed
}
