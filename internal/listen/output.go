package listen

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Output appends lines to a file or a stream. Its methods must be called one at a time.
type Output struct {
	// path is empty for a stream that someone else opened.
	path   string
	writer io.Writer
	// regular is the writer if it is a regular file, and identity tells that file from another at the path.
	regular  *os.File
	identity os.FileInfo
	// torn says that the output may end in the middle of a line. Nothing is ever cut off: the next line starts anew.
	torn bool
}

// StreamOutput appends to what is open already, such as standard output.
func StreamOutput(writer io.Writer) *Output {
	o := &Output{}
	o.use(writer)
	return o
}

// FileOutput appends to a file, which it creates if need be.
func FileOutput(path string) (*Output, error) {
	o := &Output{path: path}
	return o, o.open()
}

func (o *Output) open() error {
	file, err := os.OpenFile(o.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	o.Close()
	o.use(file)
	// A new file outlasts a power cut only once its folder is synced. Not every system can do that.
	if folder, err := os.Open(filepath.Dir(o.path)); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}

func (o *Output) use(writer io.Writer) {
	*o = Output{path: o.path, writer: writer}
	if file, ok := writer.(*os.File); ok {
		if o.identity, _ = file.Stat(); o.identity != nil && o.identity.Mode().IsRegular() {
			o.regular, o.torn = file, o.identity.Size() > 0 && !endsInNewline(file.Name(), o.identity.Size())
		}
	}
}

func endsInNewline(path string, size int64) bool {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // it was only read
	last := make([]byte, 1)
	_, _ = file.ReadAt(last, size-1)
	return last[0] == '\n'
}

// Append returns nil once the lines are written, and in a regular file, synced.
func (o *Output) Append(lines []byte) error {
	// Lines written to a file that was rotated away or deleted would be lost to whoever reads the path.
	if o.path != "" {
		if now, err := os.Stat(o.path); err != nil || !os.SameFile(now, o.identity) {
			if err := o.open(); err != nil {
				return fmt.Errorf("opening the output again: %w", err)
			}
		}
	}

	if o.torn {
		lines = append([]byte("\n"), lines...)
	}
	written, err := o.writer.Write(lines)
	if written > 0 {
		o.torn = lines[written-1] != '\n'
	}
	if err == nil && o.regular != nil {
		err = o.regular.Sync()
		o.torn = err != nil // there is no telling what reached the disk
	}
	if err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	return nil
}

// Close closes a file that FileOutput opened. All that it took is synced already.
func (o *Output) Close() {
	if file, ok := o.writer.(*os.File); ok && o.path != "" {
		_ = file.Close()
	}
}
