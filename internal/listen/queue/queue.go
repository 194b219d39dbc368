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
	"fmt"
	"hash/crc32"
	"os"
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
	maxReadBytes = 1 << 20
)

// ErrFull is returned by Append when the queue has reached its size limit.
var ErrFull = errors.New("the queue is full, at 1 GiB, and takes events again once the --forward target does")

// Queue is an open queue. One goroutine may call Append while another calls Next and Remove.
type Queue struct {
	// Limit is the total size of events at which the queue is full. Zero means 1 GiB. Only tests set it.
	Limit int64

	dir           string
	db            *bbolt.DB
	mark          *os.File
	events, bytes atomic.Int64
	arrivals      chan struct{}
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
		return Event{}, errors.New("an event fails its checksum")
	}
	return Event{binary.BigEndian.Uint64(key), time.Unix(0, int64(binary.BigEndian.Uint64(value[4:]))), value[headerBytes:]}, nil //nolint:gosec // as encode wrote it
}

// Append adds each line as an event. It returns nil once all of them are synced to disk.
func (q *Queue) Append(lines []byte) error {
	if q.bytes.Load() >= cmp.Or(q.Limit, defaultLimit) {
		return ErrFull
	}
	now, last := time.Now(), uint64(0)
	err := recoverPanic(func() error {
		return q.db.Update(func(tx *bbolt.Tx) error {
			events := tx.Bucket([]byte(eventsBucket))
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
	})
	if err != nil {
		return fmt.Errorf("writing the queue: %w", err)
	}

	_ = q.setMark(last) // no sync is needed, because a mark that is behind the database is harmless
	q.events.Add(int64(bytes.Count(lines, []byte("\n"))))
	q.bytes.Add(int64(len(lines)))
	select {
	case q.arrivals <- struct{}{}:
	default:
	}
	return nil
}

// Arrivals returns a channel that has a value if events have been appended since the last receive from it.
func (q *Queue) Arrivals() <-chan struct{} { return q.arrivals }

// Next returns up to limit events whose numbers are greater than after. It does not remove them.
func (q *Queue) Next(after uint64, limit int) (next []Event, err error) {
	err = recoverPanic(func() error {
		return q.db.View(func(tx *bbolt.Tx) error {
			cursor, size := tx.Bucket([]byte(eventsBucket)).Cursor(), 0
			for key, value := cursor.Seek(keyOf(after + 1)); key != nil && len(next) < limit && size < maxReadBytes; key, value = cursor.Next() {
				event, err := decode(key, value)
				if err != nil {
					return err
				}
				event.Line = bytes.Clone(event.Line)
				next, size = append(next, event), size+len(value)
			}
			return nil
		})
	})
	if err != nil && next == nil {
		return nil, damagedError(q.dir, err)
	}
	return next, nil
}

// Remove deletes the events whose numbers are upTo or less.
func (q *Queue) Remove(upTo uint64) error {
	var count, size int64
	err := recoverPanic(func() error {
		return q.db.Update(func(tx *bbolt.Tx) error {
			events, removed := tx.Bucket([]byte(eventsBucket)), tx.Bucket([]byte(removedBucket))
			for number := removed.Sequence() + 1; number <= upTo; number++ {
				count, size = count+1, size+int64(len(events.Get(keyOf(number)))-headerBytes)
				if err := events.Delete(keyOf(number)); err != nil {
					return err
				}
			}
			return removed.SetSequence(max(upTo, removed.Sequence()))
		})
	})
	if err != nil {
		return fmt.Errorf("writing the queue: %w", err)
	}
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
	if oldest, _ := q.Next(0, 1); len(oldest) > 0 {
		return time.Since(oldest[0].Arrival)
	}
	return 0
}

// Close closes the queue's files, and releases its lock for other processes.
func (q *Queue) Close() error { return errors.Join(q.mark.Close(), q.db.Close()) }
