// Package diskfile has the steps that keep a file usable after a crash, for the commands that write files.
package diskfile

import (
	"errors"
	"os"
	"path/filepath"
)

// Replace writes a file so that a failure or a crash leaves either the old content or the new. The temporary file has a
// fixed name, so that killed runs leave at most one.
func Replace(path string, content []byte) error {
	temporary := path + ".tmp"
	_ = os.Remove(temporary)
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600) //nolint:gosec // the user names the file
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
		return err
	}
	SyncFolder(filepath.Dir(path))
	return nil
}

// SyncFolder makes the folder's new and renamed files survive a power failure. Errors are ignored, because Windows and
// some file systems cannot sync a folder.
func SyncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil { //nolint:gosec // the user names the folder
		_ = folder.Sync()
		_ = folder.Close()
	}
}

// EndsInNewline reports whether a file of this size ends with a whole line. It is false if the file cannot be read. It
// opens the file itself, because an output is open for writing only.
func EndsInNewline(path string, size int64) bool {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // it was only read
	last := make([]byte, 1)
	_, _ = file.ReadAt(last, size-1)
	return last[0] == '\n'
}
