package queue

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"go.etcd.io/bbolt"

	"terraform-provider-subscriptions/internal/diskfile"
)

const (
	// copyFile is the database's replacement while it is being written. One that a crash leaves behind is never read.
	copyFile = "queue.db.new"
	// A file is replaced if it is larger than maxIdleFileBytes, and its events take at most maxCopiedBytes. Some events
	// are allowed, because a busy queue is seldom quite empty.
	maxIdleFileBytes = 2 << 20
	maxCopiedBytes   = 256 << 10
	// shrinkInterval keeps a busy queue from spending its time on shrinking and growing again.
	shrinkInterval = 3 * time.Second
)

// Shrink gives the disk space of a drained queue back, and otherwise does nothing. bbolt never shrinks a file, so
// Shrink renames a small copy over it. Both hold the same events, so a crash at any moment loses none.
func (q *Queue) Shrink() error {
	if q.Bytes() > maxCopiedBytes {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.db.size <= maxIdleFileBytes || time.Since(q.lastShrink) < shrinkInterval || q.IsDamaged() {
		return nil
	}
	q.lastShrink = time.Now()
	if err := q.checkAttached(); err != nil {
		return err
	}
	return q.guard(q.replaceWithCopy)
}

func (q *Queue) replaceWithCopy() error {
	path, copyPath := filepath.Join(q.dir, databaseFile), filepath.Join(q.dir, copyFile)
	_ = os.Remove(copyPath)
	defer os.Remove(copyPath) //nolint:errcheck // it is there only after a failure
	small, err := openDatabase(copyPath)
	if err != nil {
		return err
	}
	unused := small
	defer func() { _ = unused.Close() }()
	if err := bbolt.Compact(small.DB, q.db.DB, 0); err != nil {
		return err
	}
	if q.renameClosed != nil {
		return q.renameWhileClosed(small, copyPath, path)
	}
	// Both files are locked during the rename, so no other process can open the queue.
	if err := diskfile.Rename(copyPath, path); err != nil {
		return err
	}
	unused, q.db = q.db, small
	return nil
}

// renameWhileClosed is for Windows, which cannot rename an open file.
func (q *Queue) renameWhileClosed(small *database, from, to string) error {
	renameErr := errors.Join(small.Close(), q.db.Close(), q.renameClosed(from, to))
	return errors.Join(renameErr, q.reopen())
}

// reopenIfNeeded opens a database that has lost its mapping, or repeats a reopen that has failed, as when a virus
// scanner held the file. The caller must hold q.mu.
func (q *Queue) reopenIfNeeded() error {
	if !q.needsReopen.Load() {
		return nil
	}
	return q.reopen()
}

// reopen closes the database, if it is still open, and opens it again.
func (q *Queue) reopen() error {
	_ = q.db.Close() // every write is synced
	path := filepath.Join(q.dir, databaseFile)
	_, err := os.Stat(path) // bbolt would create a missing file
	if err == nil {
		err = recoverPanic(func() error { return q.openAndCount(path) })
	}
	q.needsReopen.Store(err != nil)
	if err != nil {
		return fmt.Errorf("cannot open %s again, and will keep trying: %w", path, nameLimit(err))
	}
	return nil
}

// openAndCount counts the events again, because another process may have used the queue while it was not locked.
func (q *Queue) openAndCount(path string) error {
	found := &Queue{}
	if err := found.verify(path, q.lastAppended); err != nil {
		return err
	}
	db, err := openDatabase(path)
	if err != nil {
		return err
	}
	q.db, q.lastAppended = db, found.lastAppended
	q.events.Store(found.Len())
	q.bytes.Store(found.Bytes())
	q.oldestArrival.Store(found.oldestArrival.Load())
	return nil
}
