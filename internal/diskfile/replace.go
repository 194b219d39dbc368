// Package diskfile appends to and replaces the files that the commands write, so that each is usable after a crash.
package diskfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// abandonedAfter is the age at which a temporary file is taken to be a killed run's.
const abandonedAfter = time.Hour

// Replace writes a file that only the user can read. A failure or a crash leaves either the old content or the new. Each
// call has a temporary file of its own, so of several at once the last to finish wins.
func Replace(path string, content []byte) error {
	folder, prefix := filepath.Dir(path), filepath.Base(path)+".tmp-"
	removeAbandoned(folder, prefix)
	file, err := os.CreateTemp(folder, prefix+"*")
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}

func removeAbandoned(folder, prefix string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if number, ok := strings.CutPrefix(entry.Name(), prefix); !ok || strings.Trim(number, "0123456789") != "" {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

// SyncFolder makes the folder's new and renamed files survive a power failure. Errors are ignored, because Windows and
// some file systems cannot sync a folder.
func SyncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil { //nolint:gosec // the user names the folder
		_ = folder.Sync()
		_ = folder.Close()
	}
}
