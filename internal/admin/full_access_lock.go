package admin

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
)

const (
	lockRetry = 20 * time.Millisecond
	// lossesKept is longer than any run, which may go by what it read at its start.
	lossesKept = 24 * time.Hour
)

// fullAccessLock lets one run at a time take Full access at a customer, among all the runs of one user on one machine.
// The writes of one run share it. A file beside it tells the next run who has lost Full access, and when.
type fullAccessLock struct {
	name string
	// turn guards the fields below. It is a channel, so that a wait for it can be cancelled.
	turn    chan struct{}
	sharers int
	file    *flock.Flock
	losses  losses
}

// losses has the time at which a run last took Full access from each ID, in lower case.
type losses map[string]time.Time

func (l losses) of(id string) time.Time { return l[strings.ToLower(id)] }

func newFullAccessLock(client *citrix.Client) *fullAccessLock {
	host := client.Environment().APIURL
	if parsed, err := url.Parse(host); err == nil {
		host = strings.TrimSuffix(parsed.Host, ":443")
	}
	key := sha256.Sum256([]byte(strings.ToLower(host + " " + client.CustomerID())))
	return &fullAccessLock{name: fmt.Sprintf("%x", key[:16]), turn: make(chan struct{}, 1)}
}

// acquire waits for any other run, and returns the losses up to now. If it succeeds, release must follow.
func (l *fullAccessLock) acquire(ctx context.Context) (_ losses, err error) {
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
		if l.sharers == 0 {
			err = l.lockFile(ctx)
		}
	case <-ctx.Done():
		err = ctx.Err()
	}
	switch {
	case err == nil:
		l.sharers++
		return l.losses, nil
	case ctx.Err() != nil:
		return nil, fmt.Errorf("stopped while waiting for any other run on this machine to finish taking Full access, and nothing was changed: %w", ctx.Err())
	default:
		return nil, cannotLock(err)
	}
}

func (l *fullAccessLock) lockFile(ctx context.Context) error {
	folder, err := lockFolder()
	if err != nil {
		return err
	}
	l.file = flock.New(filepath.Join(folder, l.name+".lock"))
	if _, err := l.file.TryLockContext(ctx, lockRetry); err != nil {
		return err
	}
	if l.losses, err = readLosses(l.lossesPath()); err != nil {
		_ = l.file.Unlock()
	}
	return err
}

func (l *fullAccessLock) release() {
	l.turn <- struct{}{}
	defer func() { <-l.turn }()
	if l.sharers--; l.sharers == 0 {
		_ = l.file.Unlock() // the end of the process unlocks it too
	}
}

func (l *fullAccessLock) lossesPath() string {
	return strings.TrimSuffix(l.file.Path(), ".lock") + ".losses"
}

// recordLoss must be called with the lock held.
func (l *fullAccessLock) recordLoss(who Person, now time.Time) error {
	file, err := os.OpenFile(l.lossesPath(), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err == nil {
		// The line break comes first, so that a torn line does not damage the next.
		_, err = fmt.Fprintf(file, "\n%d %q %q", now.UnixMilli(), who.ID(), who.UserID)
		err = errors.Join(err, file.Close())
	}
	if err != nil {
		return cannotLock(err)
	}
	return nil
}

func readLosses(path string) (losses, error) {
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > lossesKept {
		return losses{}, os.Remove(path)
	}
	content, err := os.ReadFile(path) //nolint:gosec // its name is a hash
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	read := losses{}
	for line := range strings.Lines(strings.ToLower(string(content))) {
		var milliseconds int64
		var id, userID string
		if _, err := fmt.Sscanf(line, "%d %q %q", &milliseconds, &id, &userID); err == nil {
			read[id], read[userID] = time.UnixMilli(milliseconds), time.UnixMilli(milliseconds)
		}
	}
	return read, nil
}

// lockFolder returns a folder that only this user can open. It prefers /tmp to any that a variable names, as two runs may
// differ in HOME or TMPDIR, and would then not see each other.
func lockFolder() (string, error) {
	const name = "terraform-provider-subscriptions"
	if runtime.GOOS == "windows" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return "", err
		}
		return filepath.Join(cache, name), os.MkdirAll(filepath.Join(cache, name), 0o700)
	}
	return privateFolder(fmt.Sprintf("%s-%d", name, os.Getuid()), "/tmp", os.TempDir())
}

// privateFolder makes a folder in the first of the parents that allows it.
func privateFolder(name string, parents ...string) (folder string, err error) {
	for _, parent := range parents {
		folder = filepath.Join(parent, name)
		if err = os.Mkdir(folder, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
			continue
		}
		info, err := os.Lstat(folder)
		if err == nil && (!info.IsDir() || info.Mode().Perm() != 0o700) {
			err = fmt.Errorf("%s is not a folder that only its owner can open", folder)
		}
		return folder, err
	}
	return "", err
}

func cannotLock(err error) error {
	return advice.After(fmt.Errorf("nothing was changed, as the lock that keeps two runs from taking the last Full access cannot be used: %w", err),
		"Delete that file or folder. If the disk is full or read-only, free some space, or set TMPDIR to a folder that can be written.")
}
