package queue

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"go.etcd.io/bbolt"
)

// ErrNoQueue means that a folder holds no queue.
var ErrNoQueue = errors.New("there is no queue")

// Count returns how many events wait in the queue in a folder, if there is one. It changes no file.
func Count(dir string) (int64, error) {
	q := &Queue{dir: dir}
	_, _, err := q.inspect()
	return q.Len(), err
}

// Extract takes the events for which matches is true out of the queue in a folder, and returns how many there were.
// It removes them only after save has stored their lines. If none matches, it changes no file.
func Extract(dir string, matches func(line []byte) bool, save func(lines []byte) error) (count int, err error) {
	if _, err := os.Stat(filepath.Join(dir, databaseFile)); errors.Is(err, os.ErrNotExist) {
		return 0, fmt.Errorf("%w in %s", ErrNoQueue, dir)
	}
	q, err := Open(dir)
	if err != nil {
		return 0, err
	}
	defer q.Close() //nolint:errcheck // every write is synced
	q.mu.Lock()
	defer q.mu.Unlock()

	var lines []byte
	var last uint64
	err = q.transact(false, func(events, _ *bbolt.Bucket) error {
		return events.ForEach(func(key, value []byte) error {
			event, err := decode(key, value)
			if err == nil && matches(event.Line) {
				lines, last, count = append(lines, event.Line...), event.Number, count+1
			}
			return err
		})
	})
	if err != nil || count == 0 {
		return 0, err
	}
	if err := save(lines); err != nil {
		return 0, err
	}
	return count, q.transact(true, func(events, removed *bbolt.Bucket) error {
		// The format allows no gap in the numbers, so the earlier events move up to fill each one.
		free := last
		for number := last; number > removed.Sequence(); number-- {
			value := bytes.Clone(events.Get(keyOf(number)))
			if err := events.Delete(keyOf(number)); err != nil {
				return err
			}
			if matches(value[headerBytes:]) {
				continue
			}
			if err := events.Put(keyOf(free), value); err != nil {
				return err
			}
			free--
		}
		return removed.SetSequence(free)
	})
}
