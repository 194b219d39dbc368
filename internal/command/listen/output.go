package listen

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"terraform-provider-subscriptions/internal/diskfile"
)

// Output appends lines to a file or a stream. Its methods must be called one at a time.
type Output struct {
	// path is empty if the output is a stream, such as standard output.
	path   string
	writer io.Writer
	// regularFile is the writer if that is a regular file, and otherwise nil. info identifies the open file, so that
	// Append can tell when the path leads to a different one.
	regularFile *os.File
	info        os.FileInfo
	// endsMidLine is true if the output may end with an incomplete line. The output is never truncated; the next write
	// starts with a newline instead.
	endsMidLine bool
}

// StreamOutput returns an output that appends to an open stream, such as standard output.
func StreamOutput(writer io.Writer) *Output {
	o := &Output{}
	o.setWriter(writer)
	return o
}

// FileOutput returns an output that appends to a file. It creates the file if there is none.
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
	o.setWriter(file)
	diskfile.SyncFolder(filepath.Dir(o.path))
	return nil
}

func (o *Output) setWriter(writer io.Writer) {
	*o = Output{path: o.path, writer: writer}
	if file, ok := writer.(*os.File); ok {
		if o.info, _ = file.Stat(); o.info != nil && o.info.Mode().IsRegular() {
			o.regularFile, o.endsMidLine = file, o.info.Size() > 0 && !diskfile.EndsInNewline(file.Name(), o.info.Size())
		}
	}
}

// Append returns nil once the lines are written and, if the output is a regular file, synced.
func (o *Output) Append(lines []byte) error {
	// Reopen the path if the file was rotated or deleted. Nobody would read lines that were written to the old file.
	if o.path != "" {
		if current, err := os.Stat(o.path); err != nil || !os.SameFile(current, o.info) {
			if err := o.open(); err != nil {
				return fmt.Errorf("opening the output again: %w", err)
			}
		}
	}

	if o.endsMidLine {
		lines = append([]byte("\n"), lines...)
	}
	written, err := o.writer.Write(lines)
	if written > 0 {
		o.endsMidLine = lines[written-1] != '\n'
	}
	if err == nil && o.regularFile != nil {
		err = o.regularFile.Sync()
		o.endsMidLine = err != nil // after a failed sync, only part of the lines may be on disk
	}
	if err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	return nil
}

// Close closes the file that FileOutput opened. Append has already synced all that was written.
func (o *Output) Close() {
	if file, ok := o.writer.(*os.File); ok && o.path != "" {
		_ = file.Close()
	}
}
