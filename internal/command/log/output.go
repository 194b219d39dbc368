package log

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/systemlog"
)

const writeSize = 64 << 10

// output writes the records of every customer. Once begun, it is safe for concurrent use.
type output struct {
	to             *diskfile.Appender
	format, locale string

	mu     sync.Mutex
	buffer bytes.Buffer
	// repeatFirst is for a file that cannot be read, and so may or may not end in a torn line. The first record is written
	// twice: its first copy ends any torn line, where a line break alone could make a blank one.
	repeatFirst bool
	// writeErr stops every later write, which would continue a torn line.
	writeErr error
	// syncErr is kept because Linux reports lost data only once, and lets the next sync succeed.
	syncErr error
}

func newOutput(options Options) (o *output, err error) {
	o = &output{format: options.Format, locale: options.Locale}
	if options.OutputFile == "" {
		o.to = diskfile.Stream(options.Stdout)
		return o, nil
	}
	// A collector reads the file as a member of its group.
	if o.to, err = diskfile.Open(options.OutputFile, 0o640); err != nil {
		return nil, advice.After(fmt.Errorf("cannot open the output: %w", err), "Give --output a file that this user can write, in a folder that exists.")
	}
	return o, nil
}

// begin writes the header that a CSV file lacks, and finds out how to continue a file that is not empty.
// lastWriteUnfinished is what the cursors know: that a run failed or was killed after it began to write.
func (o *output) begin(lastWriteUnfinished bool) error {
	if path, size := o.to.Existing(); size > 0 {
		if err := o.continueFile(path, size, lastWriteUnfinished); err != nil {
			return err
		}
	} else if o.format == CSV {
		o.buffer.Write(csvHeader())
	}
	return o.flush()
}

// write returns once every record is written. Each write holds whole lines, so a kill between two tears none.
func (o *output) write(customerID string, records []citrix.Record) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	defer o.buffer.Reset() // After an error, the lines that are left must not go out with another customer's.
	if o.repeatFirst && len(records) > 0 {
		records = slices.Concat(records[:1], records)
	}
	for i, record := range records {
		if err := o.appendRecord(customerID, record); err != nil {
			return err
		}
		if o.buffer.Len() >= writeSize || i == len(records)-1 {
			if err := o.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *output) appendRecord(customerID string, record citrix.Record) error {
	switch l := lineOf(customerID, record, systemlog.DetailsOf(record, o.locale)); o.format {
	case CSV:
		return l.appendCSV(&o.buffer)
	case CloudEvents:
		return l.appendCloudEvent(record, &o.buffer)
	default:
		return l.appendJSON(&o.buffer)
	}
}

func (o *output) flush() error {
	if o.buffer.Len() == 0 || o.writeErr != nil {
		return o.writeErr
	}
	lines := o.buffer.Bytes()
	if o.to.IsTerminal() {
		lines = escapeControls(lines)
	}
	if err := o.to.WriteLines(lines); err != nil {
		o.writeErr = outputError(err)
	}
	o.repeatFirst = false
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
	return o.writeErr != nil || o.repeatFirst || o.to.TornLineEnd != ""
}

// sync puts what has been written on the disk, if the output is a regular file.
func (o *output) sync() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.syncErr == nil {
		if err := o.to.Sync(); err != nil {
			o.syncErr = outputError(err)
		}
	}
	return o.syncErr
}

func (o *output) close() error {
	if err := o.to.Close(); err != nil {
		return outputError(err)
	}
	return nil
}

func outputError(err error) error {
	return advice.After(fmt.Errorf("cannot write the output: %w", err), "Check the program or the disk that takes it, and run log again.")
}
