package diskfile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// renameLimit is how long a rename is tried again, as in Go's own tools.
const renameLimit = 2 * time.Second

// Windows's errors for a file that another program has open. Elsewhere these numbers mean other things.
const (
	accessDenied     syscall.Errno = 5
	sharingViolation syscall.Errno = 32
)

// Rename is os.Rename, and makes the change survive a power failure. On Windows it tries again while another program,
// such as a virus scanner, has the file open.
func Rename(from, to string) error {
	defer SyncFolder(filepath.Dir(to))
	rename := func() error { return os.Rename(from, to) }
	if runtime.GOOS != "windows" {
		return rename()
	}
	return retryWhileInUse(rename)
}

func retryWhileInUse(rename func() error) error {
	deadline := time.Now().Add(renameLimit)
	for pause := time.Millisecond; ; pause = min(2*pause, renameLimit/10) {
		err := rename()
		isInUse := errors.Is(err, accessDenied) || errors.Is(err, sharingViolation)
		if !isInUse || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}
