package log

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/systemlog"
)

const writeSize = 64 << 10

// outputFile is the part of *os.File that an output uses.
type outputFile interface {
	Name() string
	Stat() (os.FileInfo, error)
	Sync() error
}

// output writes the records of every customer. Once begun, it is safe for concurrent use.
type output struct {
	to             io.Writer
	format, locale string
	isTerminal     bool
	// opened is nil for standard output, which is not closed.
	opened *os.File
	// file is nil unless the output is a regular file, and info describes that before this run.
	file outputFile
	info os.FileInfo

	mu     sync.Mutex
	buffer bytes.Buffer
	// repair is still to be done, with the first record.
	repair repair
	// writeErr stops every later write, which would continue a torn line.
	writeErr error
	// syncErr is kept because Linux reports lost data only once, and lets the next sync succeed.
	syncErr error
}

func newOutput(options Options) (o *output, err error) {
	o = &output{to: options.Stdout, format: options.Format, locale: options.Locale}
	if path := options.OutputFile; path != "" {
		//nolint:gosec // the user names the file, and a collector reads it as a member of its group
		if o.opened, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o640); err != nil {
			return nil, fmt.Errorf("cannot open the output: %w. Give --output a file that this user can write, in a folder that exists", err)
		}
		o.to = o.opened
		diskfile.SyncFolder(filepath.Dir(path))
	}
	if file, ok := o.to.(outputFile); ok {
		info, err := file.Stat()
		if err == nil && info.Mode().IsRegular() {
			o.file, o.info = file, info
		}
		o.isTerminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return o, nil
}

func (o *output) isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && o.file != nil && os.SameFile(o.info, info)
}

// begin writes the header that a CSV file lacks, and finds out how to continue a file that is not empty.
func (o *output) begin(lastWriteUnfinished bool) (err error) {
	var header []byte
	if o.format == CSV {
		header = csvHeader()
	}
	if o.file != nil && o.info.Size() > 0 {
		existing := existingOutput{path: o.file.Name(), size: o.info.Size(), format: o.format, lastWriteUnfinished: lastWriteUnfinished}
		if header, o.repair, err = existing.inspect(); err != nil {
			return err
		}
	}
	o.buffer.Write(header)
	return o.flush()
}

// write returns once every record is written. Each write holds whole lines, so a kill between two tears none.
func (o *output) write(customerID string, records []citrix.Record) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	defer o.buffer.Reset() // After an error, the lines that are left must not go out with another customer's.
	appendLine := line.appendJSON
	if o.format == CSV {
		appendLine = line.appendCSV
	}
	for i, record := range records {
		details := systemlog.DetailsOf(record, o.locale)
		if err := appendLine(lineOf(customerID, record, details), &o.buffer); err != nil {
			return err
		}
		if o.buffer.Len() >= writeSize || i == len(records)-1 || o.repair.isNeeded() {
			if err := o.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *output) flush() error {
	if o.buffer.Len() == 0 || o.writeErr != nil {
		return o.writeErr
	}
	lines := o.repair.apply(o.buffer.Bytes())
	if o.isTerminal {
		lines = escapeControls(lines)
	}
	if _, err := o.to.Write(lines); err != nil {
		o.writeErr = outputError(err)
	}
	o.repair = repair{}
	o.buffer.Reset()
	return o.writeErr
}

// failure returns the error of a write that has failed, or nil.
func (o *output) failure() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.writeErr
}

// mayBeTorn reports whether the output may end within a line.
func (o *output) mayBeTorn() bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.writeErr != nil || o.repair.isNeeded()
}

// sync puts what has been written on the disk, if the output is a regular file.
func (o *output) sync() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.file != nil && o.syncErr == nil {
		if err := o.file.Sync(); err != nil {
			o.syncErr = outputError(err)
		}
	}
	return o.syncErr
}

func (o *output) close() error {
	if o.opened == nil {
		return nil
	}
	if err := o.opened.Close(); err != nil {
		return outputError(err)
	}
	return nil
}

func outputError(err error) error {
	return fmt.Errorf("cannot write the output: %w. Check the program or the disk that takes it, and run log again", err)
}
