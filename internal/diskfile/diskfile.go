// Package diskfile has the steps that keep a file usable after a crash, for the commands that store events and records.
package diskfile

import "os"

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
