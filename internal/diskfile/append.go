package diskfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// file is the part of *os.File that an Appender uses.
type file interface {
	Name() string
	Stat() (os.FileInfo, error)
	Sync() error
}

// Appender adds lines to a file or a stream, and never truncates it. Its methods must be called one at a time.
type Appender struct {
	// TornLineEnd goes before the next write. It is a newline if a crash or a full disk may have left half a line, and
	// otherwise empty. A caller whose format ends a torn line in another way sets it.
	TornLineEnd string

	writer io.Writer
	// opened and mode are set by Open. A stream is neither opened again nor closed.
	opened *os.File
	mode   os.FileMode
	// info describes the writer before the first write, if it is a file of any kind. regular is nil unless it is a regular one.
	info    os.FileInfo
	regular file
}

// Open returns an appender to a file. It creates the file with this mode if there is none.
func Open(path string, mode os.FileMode) (*Appender, error) {
	opened, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, mode) //nolint:gosec // the user names the file
	if err != nil {
		return nil, err
	}
	SyncFolder(filepath.Dir(path))
	a := Stream(opened)
	a.opened, a.mode = opened, mode
	return a, nil
}

// Stream returns an appender to what is already open, such as standard output.
func Stream(writer io.Writer) *Appender {
	a := &Appender{writer: writer}
	if f, ok := writer.(file); ok {
		if a.info, _ = f.Stat(); a.info != nil && a.info.Mode().IsRegular() {
			a.regular = f
		}
	}
	if path, size := a.Existing(); size > 0 && !endsInNewline(path, size) {
		a.TornLineEnd = "\n"
	}
	return a
}

// endsInNewline is false if the file cannot be read. It opens the file itself, because an output is open for writing only.
func endsInNewline(path string, size int64) bool {
	f, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return false
	}
	defer f.Close() //nolint:errcheck // it was only read
	last := make([]byte, 1)
	_, _ = f.ReadAt(last, size-1)
	return last[0] == '\n'
}

// Existing returns the path of a regular file, and its size before the first write. Anything else has the size 0.
func (a *Appender) Existing() (path string, size int64) {
	if a.regular == nil {
		return "", 0
	}
	return a.regular.Name(), a.info.Size()
}

// IsAt reports whether the path leads to the file that is written.
func (a *Appender) IsAt(path string) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, a.info)
}

// IsTerminal reports whether the lines go to a terminal, or another character device.
func (a *Appender) IsTerminal() bool { return a.info != nil && a.info.Mode()&os.ModeCharDevice != 0 }

// Append writes the lines and syncs them. It first opens the path again if the file was rotated or deleted, as nobody
// would read the old one.
func (a *Appender) Append(lines []byte) error {
	if a.opened != nil && !a.IsAt(a.opened.Name()) {
		current, err := Open(a.opened.Name(), a.mode)
		if err != nil {
			return fmt.Errorf("opening the output again: %w", err)
		}
		_ = a.Close()
		*a = *current
	}
	err := a.WriteLines(lines)
	if err == nil {
		if err = a.Sync(); err != nil {
			a.TornLineEnd = "\n" // only part of the lines may be on disk
		}
	}
	if err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	return nil
}

// WriteLines writes to the file that is open, in one write, and leaves it to the caller to Sync.
func (a *Appender) WriteLines(lines []byte) error {
	if a.TornLineEnd != "" {
		lines = append([]byte(a.TornLineEnd), lines...)
	}
	written, err := a.writer.Write(lines)
	if written > 0 {
		if a.TornLineEnd = ""; lines[written-1] != '\n' {
			a.TornLineEnd = "\n"
		}
	}
	return err
}

// Sync puts what has been written on the disk, if it went to a regular file.
func (a *Appender) Sync() error {
	if a.regular == nil {
		return nil
	}
	return a.regular.Sync()
}

// Close closes the file that Open opened.
func (a *Appender) Close() error {
	if a.opened == nil {
		return nil
	}
	return a.opened.Close()
}
