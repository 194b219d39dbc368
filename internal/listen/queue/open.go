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
	"runtime"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"terraform-provider-subscriptions/internal/diskfile"
)

const (
	format       = "queue 1\n"
	markFile     = "mark"
	databaseFile = "queue.db"
	// A process that was just killed may hold its lock for a moment.
	lockTimeout = time.Second
)

// Open opens the queue in a folder, or creates one there. If the queue is damaged, Open returns an error and leaves
// its files unchanged.
func Open(dir string) (*Queue, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, nameLimit(err)
	}
	q := &Queue{dir: dir, arrivals: make(chan struct{}, 1)}
	if runtime.GOOS == "windows" {
		q.renameClosed = diskfile.Rename
	}
	marked, isEmpty, err := q.inspect()
	if _, isSystemError := errors.AsType[syscall.Errno](err); err != nil && !isSystemError && !errors.Is(err, bolterrors.ErrTimeout) {
		return nil, damagedError(dir, err)
	}
	if err == nil {
		err = q.open(marked, isEmpty)
	}
	switch {
	case err == nil:
		return q, nil
	case errors.Is(err, bolterrors.ErrTimeout), errors.Is(err, errDetached):
		return nil, fmt.Errorf("another process is using the queue in %s; stop it first, as each listen needs its own folder", dir)
	default:
		return nil, nameLimit(err)
	}
}

// inspect checks the queue's files without changing them. isEmpty is true if there is no database yet.
func (q *Queue) inspect() (marked uint64, isEmpty bool, err error) {
	marked, isNew, err := readMark(filepath.Join(q.dir, markFile))
	if err != nil {
		return 0, false, err
	}
	path := filepath.Join(q.dir, databaseFile)
	switch info, err := os.Stat(path); {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return 0, false, err
	case err == nil && info.Size() > 0:
		return marked, false, recoverPanic(func() error { return q.verify(path, marked) })
	case isNew:
		return 0, true, nil
	default:
		return 0, false, errors.New(databaseFile + " is missing or empty")
	}
}

func (q *Queue) open(marked uint64, isEmpty bool) (err error) {
	path := filepath.Join(q.dir, databaseFile)
	if q.db, err = openDatabase(path); err != nil {
		// A limit can stop the first write halfway, and the next start would take that file for a damaged one.
		if isEmpty && !errors.Is(err, bolterrors.ErrTimeout) {
			_ = os.Remove(path)
		}
		return err
	}
	// The lock may be on a file that its last holder has just replaced in Shrink.
	if err = q.checkAttached(); err == nil {
		err = q.initialize(marked)
	}
	if err != nil {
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

// setMark does not keep the file open, so that the most subscribers' queues fit in the usual limit of 1,024 open files.
func (q *Queue) setMark(marked uint64) error {
	file, err := os.OpenFile(filepath.Join(q.dir, markFile), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(binary.BigEndian.AppendUint64([]byte(format), marked))
	return errors.Join(err, file.Close())
}

// initialize creates the buckets and the mark file if they are missing. The buckets come first, because a mark without
// a database counts as damage.
func (q *Queue) initialize(marked uint64) (err error) {
	if !q.hasBuckets {
		err = q.db.Update(func(tx *bbolt.Tx) error {
			_, eventsErr := tx.CreateBucketIfNotExists([]byte(eventsBucket))
			_, removedErr := tx.CreateBucketIfNotExists([]byte(removedBucket))
			return errors.Join(eventsErr, removedErr)
		})
	}
	if err == nil {
		err = q.setMark(marked)
	}
	if err == nil {
		diskfile.SyncFolder(q.dir)
	}
	return err
}

// verify checks and counts every event. It opens the database read-only, so that a damaged file is not changed.
func (q *Queue) verify(path string, marked uint64) error {
	var file *os.File
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{Timeout: lockTimeout, ReadOnly: true, OpenFile: keepFile(&file)})
	if err != nil {
		return err
	}
	defer db.Close() //nolint:errcheck // it was only read
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return db.View(func(tx *bbolt.Tx) error {
		if tx.Size() > info.Size() {
			return errCutShort
		}
		events, removed := tx.Bucket([]byte(eventsBucket)), tx.Bucket([]byte(removedBucket))
		switch {
		case events == nil && removed == nil && marked == 0:
			return nil
		case events == nil || removed == nil || events.Sequence() < marked:
			return errEventsMissing
		}
		q.hasBuckets, q.lastAppended = true, events.Sequence()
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

// countEvents sets the queue's length, size and age. It checks that the events are numbered without a gap, starting
// after last.
func (q *Queue) countEvents(events *bbolt.Bucket, last uint64) error {
	err := events.ForEach(func(key, value []byte) error {
		event, err := decode(key, value)
		if last++; err == nil && event.Number != last {
			err = errEventsMissing
		}
		if q.events.Add(1) == 1 {
			q.oldestArrival.Store(event.Arrival.UnixNano())
		}
		q.bytes.Add(int64(len(event.Line)))
		return err
	})
	if err == nil && last != events.Sequence() {
		return errEventsMissing
	}
	return err
}

// database is a bbolt database that is open for writing, with what is needed to notice that its file was changed.
type database struct {
	*bbolt.DB
	file     *os.File
	identity os.FileInfo
	// size is the file's size when it was last checked.
	size int64
}

func openDatabase(path string) (*database, error) {
	db := &database{}
	// Do not store the list of free pages. It is long after a backlog, and would be written again with every event.
	options := &bbolt.Options{Timeout: lockTimeout, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType, OpenFile: keepFile(&db.file)}
	var err error
	if db.DB, err = bbolt.Open(path, 0o600, options); err != nil {
		return nil, err
	}
	if db.identity, err = db.file.Stat(); err != nil {
		_ = db.Close()
		return nil, err
	}
	db.size = db.identity.Size()
	return db, nil
}

// keepFile returns a function with which bbolt opens its file, and which also stores that file in kept.
func keepFile(kept **os.File) func(string, int, os.FileMode) (*os.File, error) {
	return func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
		*kept, err = os.OpenFile(name, flag, mode) //nolint:gosec // the user names the folder
		return *kept, err
	}
}
