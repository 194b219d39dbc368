package log

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// continueFile prepares to append to a file that is not empty. It refuses one of another format, buffers what is missing
// of a torn header, and sets how a torn line is ended.
func (o *output) continueFile(path string, size int64, lastWriteUnfinished bool) error {
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err != nil {
		// Standard output cannot be opened again on Windows, nor where another user opened it.
		o.to.TornLineEnd, o.repeatFirst = "", lastWriteUnfinished
		return nil
	}
	defer file.Close() //nolint:errcheck // it was only read
	header := csvHeader()
	start, err := io.ReadAll(io.LimitReader(file, int64(len(header))))
	if err != nil {
		return outputError(err)
	}

	// An editor may have changed the byte-order mark or the ends of lines.
	byteOrderMark := []byte("\ufeff")
	hasHeader := bytes.HasPrefix(bytes.TrimPrefix(start, byteOrderMark), bytes.TrimSpace(bytes.TrimPrefix(header, byteOrderMark)))
	switch {
	case o.format != CSV && hasHeader:
		return errors.New("the output already holds CSV, and this run writes JSON lines. Give --format csv, or use another file")
	case o.format == CloudEvents && bytes.HasPrefix(start, []byte(`{"id":`)):
		return errors.New("the output already holds plain records, and this run writes CloudEvents. Give --format json, or use another file")
	case o.format != CSV:
		return nil
	case len(start) < len(header) && bytes.HasPrefix(header, start):
		o.to.TornLineEnd = ""
		o.buffer.Write(header[len(start):])
	case !hasHeader:
		return errors.New("the output does not start with the header of this command's CSV. Use another file, or --format json if it holds JSON lines")
	case o.to.TornLineEnd != "" || lastWriteUnfinished:
		o.to.TornLineEnd, err = csvLineEnd(io.NewSectionReader(file, 0, size))
	}
	return err
}

// csvLineEnd returns what ends the last row of a CSV file. An open quote would take later rows into its cell. A cell can
// hold line breaks, so only counting from the start finds one.
func csvLineEnd(file io.Reader) (string, error) {
	var quotes int
	var last byte
	for chunk := make([]byte, writeSize); ; {
		n, err := file.Read(chunk)
		if read := chunk[:n]; len(read) > 0 {
			quotes, last = quotes+bytes.Count(read, []byte(`"`)), read[len(read)-1]
		}
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			return "", fmt.Errorf("cannot read the output, to see whether its last row is whole: %w", err)
		case quotes%2 == 1:
			return "\"\r\n", nil
		case last == '\n':
			return "", nil
		case last == '\r':
			return "\n", nil
		default:
			return "\r\n", nil
		}
	}
}
