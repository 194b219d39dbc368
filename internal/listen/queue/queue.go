// Package queue keeps events on disk, in order, until they have been forwarded.
//
// Users keep a queue across upgrades, so its format is fixed. Numbers are big-endian.
//
//   - The bbolt database "queue.db" has the bucket "events". A key is an event's
//     number in 8 bytes. A value is a CRC-32 of all that follows it, the time of
//     arrival in Unix nanoseconds, and the event's line. The bucket's sequence is the
//     number of the last event appended. The sequence of the empty bucket "removed" is
//     the number of the last event removed. Every event between those two is present.
//   - The file "mark" has the text "queue 1\n", and then in 8 bytes an event number that the
//     database has reached. bbolt silently creates a database if the file is missing, and
//     falls back to an older state if the latest is damaged. The mark lets Open detect both.
package queue

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"sync"
	"sync/atomic"
	"time"

	"go.etcd.io/bbolt"
)

const (
	eventsBucket  = "events"
	removedBucket = "removed"
	headerBytes   = 4 + 8
	defaultLimit  = 1 << 30
	// maxReadBytes is the total size of events after which Next stops reading.
	maxReadBytes = 256 << 10
)

// ErrFull is returned by Append when the queue has reached its size limit.
var ErrFull = errors.New("the queue is full, at 1 GiB, and takes events again once its target does")

// Queue is an open queue. It is safe for concurrent use.
type Queue struct {
	// Limit is the total size of events at which the queue is full. Zero means 1 GiB. Only tests set it.
	Limit int64

	dir      string
	arrivals chan struct{}

	// mu allows one use of the database at a time, so that none is under way when another finds damage.
	mu           sync.Mutex
	db           *database
	hasBuckets   bool
	lastAppended uint64
	lastShrink   time.Time
	// renameClosed renames a file on a system that cannot rename an open one, and is nil on the others.
	renameClosed func(from, to string) error

	// The metrics read these without mu, so that they work while the disk is stalled or the database is damaged.
	events, bytes atomic.Int64
	oldestArrival atomic.Int64 // in Unix nanoseconds
	damage        atomic.Pointer[error]
	detached      atomic.Bool
	// needsReopen is true from when bbolt fails to map the file, or Shrink to open it again, until a later use opens it.
	needsReopen atomic.Bool
}

// Event is an event in the queue.
type Event struct {
	Number  uint64
	Arrival time.Time
	Line    []byte
}

func keyOf(number uint64) []byte { return binary.BigEndian.AppendUint64(nil, number) }

func (e Event) encode() (key, value []byte) {
	value = make([]byte, headerBytes, headerBytes+len(e.Line))
	binary.BigEndian.PutUint64(value[4:], uint64(e.Arrival.UnixNano()))
	value = append(value, e.Line...)
	binary.BigEndian.PutUint32(value, crc32.ChecksumIEEE(value[4:]))
	return keyOf(e.Number), value
}

// decode checks and decodes a stored event. The event's Line is valid only until the transaction ends.
func decode(key, value []byte) (Event, error) {
	if len(key) != 8 || len(value) < headerBytes || binary.BigEndian.Uint32(value) != crc32.ChecksumIEEE(value[4:]) {
		return Event{}, errChecksum
	}
	return Event{binary.BigEndian.Uint64(key), time.Unix(0, int64(binary.BigEndian.Uint64(value[4:]))), value[headerBytes:]}, nil //nolint:gosec // as encode wrote it
}

// Append adds each line as an event. It returns nil once all of them are synced to disk.
func (q *Queue) Append(lines []byte) error {
	if q.bytes.Load() >= cmp.Or(q.Limit, defaultLimit) {
		return ErrFull
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if err := q.checkAttached(); err != nil {
		return err
	}
	now, last := time.Now(), uint64(0)
	err := q.transact(true, func(events, _ *bbolt.Bucket) error {
		events.FillPercent = 1 // keys only increase, so pages need no room for inserts
		last = events.Sequence()
		for line := range bytes.Lines(lines) {
			last++
			if err := events.Put(Event{last, now, line}.encode()); err != nil {
				return err
			}
		}
		return events.SetSequence(last)
	})
	if err != nil {
		return err
	}

	q.lastAppended = last
	if q.Len() == 0 {
		q.oldestArrival.Store(now.UnixNano())
	}
	q.events.Add(int64(bytes.Count(lines, []byte("\n"))))
	q.bytes.Add(int64(len(lines)))
	select {
	case q.arrivals <- struct{}{}:
	default:
	}
	if err := q.checkAttached(); err != nil { // the folder may have been removed during the write
		return err
	}
	_ = q.setMark(last) // no sync is needed, because a mark that is behind the database is harmless
	return nil
}

// Arrivals returns a channel that has a value if events have been appended since the last receive from it.
func (q *Queue) Arrivals() <-chan struct{} { return q.arrivals }

// Next returns up to limit events whose numbers are greater than after. It does not remove them. It returns the sound
// events that come before any damage, and an error only when there are none.
func (q *Queue) Next(after uint64, limit int) (next []Event, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	detachedErr := q.checkAttached()
	err = q.transact(false, func(events, removed *bbolt.Bucket) error {
		cursor, size, number := events.Cursor(), 0, max(after, removed.Sequence())+1
		for key, value := cursor.Seek(keyOf(number)); number <= events.Sequence() && len(next) < limit && size < maxReadBytes; key, value = cursor.Next() {
			if !bytes.Equal(key, keyOf(number)) {
				return errorIfEmpty(next, errEventsMissing)
			}
			event, err := decode(key, value)
			if err != nil {
				return errorIfEmpty(next, err)
			}
			event.Line = bytes.Clone(event.Line)
			next, size, number = append(next, event), size+len(value), number+1
		}
		return nil
	})
	return next, errorIfEmpty(next, cmp.Or(err, detachedErr))
}

func errorIfEmpty(events []Event, err error) error {
	if len(events) > 0 {
		return nil
	}
	return err
}

// Remove deletes the events whose numbers are upTo or less.
func (q *Queue) Remove(upTo uint64) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	var count, size int64
	oldestArrival := q.oldestArrival.Load()
	err := q.transact(true, func(events, removed *bbolt.Bucket) error {
		for number := removed.Sequence() + 1; number <= upTo; number++ {
			count, size = count+1, size+int64(len(events.Get(keyOf(number)))-headerBytes)
			if err := events.Delete(keyOf(number)); err != nil {
				return err
			}
		}
		// If the next event is damaged, the age goes on from the earlier arrival.
		if oldest, err := decode(keyOf(upTo+1), events.Get(keyOf(upTo+1))); err == nil {
			oldestArrival = oldest.Arrival.UnixNano()
		}
		return removed.SetSequence(max(upTo, removed.Sequence()))
	})
	if err != nil {
		return err
	}
	q.oldestArrival.Store(oldestArrival)
	q.events.Add(-count)
	q.bytes.Add(-size)
	return nil
}

// Len returns the number of events in the queue.
func (q *Queue) Len() int64 { return q.events.Load() }

// Bytes returns the total size of the events in the queue.
func (q *Queue) Bytes() int64 { return q.bytes.Load() }

// Age returns how long the oldest event has waited, or 0 if there is none.
func (q *Queue) Age() time.Duration {
	if q.Len() == 0 {
		return 0
	}
	return time.Since(time.Unix(0, q.oldestArrival.Load()))
}

// Close closes the queue's file, and releases its lock for other processes. After a panic in bbolt, whose Close could
// then wait for ever, the database stays open until the process ends.
func (q *Queue) Close() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.needsReopen.Store(false)
	if damage := q.damage.Load(); damage != nil && errors.Is(*damage, errUnreadable) {
		return nil
	}
	return q.db.Close()
}
