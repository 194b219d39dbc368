package queue

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	format       = "queue 1\n"
	markFile     = "mark"
	databaseFile = "queue.db"
	// A process that was just killed may hold its lock for a moment.
	lockTimeout = time.Second
)

var errEventsMissing = errors.New("events are missing")

// Open opens the queue in a folder, or creates one there. If the queue is damaged, Open returns an error and leaves
// its files unchanged.
func Open(dir string) (*Queue, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	q := &Queue{dir: dir, arrivals: make(chan struct{}, 1)}
	err := q.open()
	_, isFileError := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		return q, nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("another process is using the queue in %s; stop it, or give each its own folder", dir)
	case isFileError:
		return nil, err
	default:
		return nil, damagedError(dir, err)
	}
}

func damagedError(dir string, cause error) error {
	return fmt.Errorf("the queue in %s is damaged (%w), and was left as it is. Move that folder away, start listen again, "+
		"and send the events that the target lacks from the --output file with --replay", dir, cause)
}

func (q *Queue) open() error {
	path, markPath := filepath.Join(q.dir, databaseFile), filepath.Join(q.dir, markFile)
	marked, isNew, err := readMark(markPath)
	if err != nil {
		return err
	}
	if info, statErr := os.Stat(path); statErr == nil && info.Size() > 0 {
		err = recoverPanic(func() error { return q.verify(path, info.Size(), marked) })
	} else if !isNew {
		err = errors.New(databaseFile + " is missing or empty")
	}
	if err != nil {
		return err
	}

	// Do not store the list of free pages. It is long after a backlog, and would be written again with every event.
	if q.db, err = bbolt.Open(path, 0o600, &bbolt.Options{Timeout: lockTimeout, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType}); err != nil {
		return err
	}
	if err = q.initialize(markPath, marked); err != nil {
		_ = q.Close()
	}
	return err
}

// readMark returns the event number in the mark file. isNew is true if that file is missing or empty.
func readMark(path string) (marked uint64, isNew bool, err error) {
	content, err := os.ReadFile(path) //nolint:gosec // the user names the folder
	number, known := bytes.CutPrefix(content, []byte(format))
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return 0, false, err
	case len(content) == 0:
		return 0, true, nil
	case !known || len(number) != 8:
		return 0, false, errors.New("its format is unknown; a later release may have written it")
	default:
		return binary.BigEndian.Uint64(number), false, nil
	}
}

func (q *Queue) setMark(marked uint64) error {
	_, err := q.mark.WriteAt(binary.BigEndian.AppendUint64([]byte(format), marked), 0)
	return err
}

// initialize creates the buckets and the mark file if they are missing. The buckets come first, because a mark without
// a database counts as damage.
func (q *Queue) initialize(markPath string, marked uint64) error {
	err := q.db.Update(func(tx *bbolt.Tx) error {
		_, eventsErr := tx.CreateBucketIfNotExists([]byte(eventsBucket))
		_, removedErr := tx.CreateBucketIfNotExists([]byte(removedBucket))
		return errors.Join(eventsErr, removedErr)
	})
	if err == nil {
		q.mark, err = os.OpenFile(markPath, os.O_WRONLY|os.O_CREATE, 0o600) //nolint:gosec // the user names the folder
	}
	if err != nil {
		return err
	}
	// Sync the folder, so that new files survive a power failure. Errors are ignored, because not every system can
	// sync a folder.
	if folder, err := os.Open(q.dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return q.setMark(marked)
}

// verify checks and counts every event. It opens the database read-only, so that a damaged file is not changed.
func (q *Queue) verify(path string, fileSize int64, marked uint64) error {
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: lockTimeout, ReadOnly: true})
	if err != nil {
		return err
	}
	defer db.Close() //nolint:errcheck // it was only read
	return db.View(func(tx *bbolt.Tx) error {
		if tx.Size() > fileSize {
			return errors.New(databaseFile + " is cut short")
		}
		events, removed := tx.Bucket([]byte(eventsBucket)), tx.Bucket([]byte(removedBucket))
		switch {
		case events == nil && removed == nil && marked == 0:
			return nil
		case events == nil || removed == nil || events.Sequence() < marked:
			return errEventsMissing
		}
		if err := q.countEvents(events, removed.Sequence()); err != nil {
			return err
		}
		// Opening the database for writing runs these checks too, but panics if one fails. The channel must be
		// drained, or the goroutine behind it would outlive the transaction.
		var firstErr error
		for checkErr := range tx.Check() {
			firstErr = cmp.Or(firstErr, checkErr)
		}
		return firstErr
	})
}

// countEvents sets the queue's length and size. It checks that the events are numbered without a gap, starting after
// last.
func (q *Queue) countEvents(events *bbolt.Bucket, last uint64) error {
	err := events.ForEach(func(key, value []byte) error {
		event, err := decode(key, value)
		if last++; err == nil && event.Number != last {
			err = errEventsMissing
		}
		q.events.Add(1)
		q.bytes.Add(int64(len(event.Line)))
		return err
	})
	if err == nil && last != events.Sequence() {
		return errEventsMissing
	}
	return err
}

// recoverPanic runs call, and returns a panic or a memory fault as an error. bbolt causes those when it reads a
// damaged page.
func recoverPanic(call func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a page cannot be read: %.100v", cause)
		}
	}()
	return call()
}
