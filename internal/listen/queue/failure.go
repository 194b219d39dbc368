package queue

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"syscall"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

var (
	errEventsMissing = errors.New("events are missing")
	errCutShort      = errors.New(databaseFile + " is cut short")
	errChecksum      = errors.New("an event fails its checksum")
	errUnreadable    = errors.New("a page cannot be read")
	errDetached      = errors.New(databaseFile + " was removed or replaced")
)

func isDamage(err error) bool {
	return errors.Is(err, errEventsMissing) || errors.Is(err, errCutShort) || errors.Is(err, errChecksum) || errors.Is(err, errUnreadable)
}

func damagedError(dir string, cause error) error {
	return fmt.Errorf("the queue in %s is damaged (%w), and was left as it is. To keep the order, first send the --output file "+
		"to the target with --replay. Then stop listen, and replay what has arrived since. Move the files %s and %s out of that folder, and start listen again",
		dir, cause, databaseFile, markFile)
}

// systemLimits has the advice for each error with which the system refuses to let a sound queue work.
var systemLimits = map[syscall.Errno]string{
	syscall.EFBIG:  "the system limits the size of a file; raise ulimit -f, or LimitFSIZE in a systemd unit",
	syscall.ENOSPC: "the disk is full; free some space",
	syscall.EDQUOT: "the disk quota is used up; raise it, or free some space",
	syscall.ENOMEM: "the system limits memory, into which the queue's file is mapped; raise ulimit -v, or LimitAS in a systemd unit",
	syscall.EMFILE: "the system limits open files; raise ulimit -n, or LimitNOFILE in a systemd unit",
	syscall.EACCES: "this user needs permission to read and write the folder and its files",
	syscall.EROFS:  "the file system is read-only; use a folder that can be written",
}

// nameLimit adds advice to an error that a limit of the system caused. It compares text, because bbolt keeps only the
// text of the error when it fails to grow or map its file.
func nameLimit(err error) error {
	for errno, advice := range systemLimits {
		if strings.HasSuffix(err.Error(), errno.Error()) {
			return fmt.Errorf("%w: %s", err, advice)
		}
	}
	return err
}

// recoverPanic runs call, and returns a panic or a memory fault as an error. bbolt causes those when it reads a
// damaged page.
func recoverPanic(call func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %.100v", errUnreadable, cause)
		}
	}()
	return call()
}

// guard runs a call that uses the database, and the caller must hold q.mu. After any damage it runs no more calls,
// because a panic can leave bbolt's locks held, and a write could destroy what is left.
func (q *Queue) guard(call func() error) error {
	if damage := q.damage.Load(); damage != nil {
		return *damage
	}
	err := q.reopenIfNeeded()
	if err == nil {
		err = q.checkSize()
	}
	if err == nil {
		err = recoverPanic(call)
	}
	switch {
	case err == nil:
		return nil
	case isDamage(err):
		err = damagedError(q.dir, err)
		q.damage.Store(&err)
		return err
	default:
		if q.db.isUnmapped() {
			q.needsReopen.Store(true)
		}
		return fmt.Errorf("using the queue in %s: %w", q.dir, nameLimit(err))
	}
}

// isUnmapped reports whether bbolt has failed to map the file, after which it works only once it is opened again. The
// error of that failure does not say so.
func (db *database) isUnmapped() bool {
	return errors.Is(db.View(func(*bbolt.Tx) error { return nil }), bolterrors.ErrInvalidMapping)
}

// transact runs call in a transaction, under guard. It does not use bbolt's Update, which after a panic reads every
// page on a goroutine of its own, where a second panic would end the process.
func (q *Queue) transact(writable bool, call func(events, removed *bbolt.Bucket) error) error {
	return q.guard(func() error {
		tx, err := q.db.Begin(writable)
		if err != nil {
			return err
		}
		defer tx.Rollback() //nolint:errcheck // it fails only after a commit
		events, removed := tx.Bucket([]byte(eventsBucket)), tx.Bucket([]byte(removedBucket))
		if events == nil || removed == nil || events.Sequence() < q.lastAppended {
			return errEventsMissing
		}
		if err := call(events, removed); err != nil || !writable {
			return err
		}
		if err := tx.Commit(); err != nil {
			return err
		}
		return q.checkSize()
	})
}

// checkSize records the size of the database's file, and fails if that has fallen, as bbolt only ever grows it.
func (q *Queue) checkSize() error {
	info, err := q.db.file.Stat()
	if err != nil {
		return err
	}
	if info.Size() < q.db.size {
		return errCutShort
	}
	q.db.size = info.Size()
	return nil
}

// checkAttached fails if the folder no longer holds the open database. The events in it can still be forwarded, but
// one that is added would not survive a restart. The caller must hold q.mu.
func (q *Queue) checkAttached() error {
	if q.needsReopen.Load() {
		return nil // guard will open whichever database is there, and check it
	}
	info, err := os.Stat(filepath.Join(q.dir, databaseFile))
	detached := errors.Is(err, os.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && !os.SameFile(info, q.db.identity)
	q.detached.Store(detached)
	switch {
	case detached:
		return damagedError(q.dir, errDetached)
	case err != nil:
		return nameLimit(err)
	default:
		return nil
	}
}

// IsDamaged reports whether the queue has been found changed, cut short or removed, or has yet to be opened again.
func (q *Queue) IsDamaged() bool {
	return q.damage.Load() != nil || q.detached.Load() || q.needsReopen.Load()
}
