package log

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"terraform-provider-subscriptions/internal/diskfile"
)

// repair keeps a run's first record apart from a line that a kill or a full disk has torn.
type repair struct {
	// lineEnd ends the torn line.
	lineEnd string
	// repeatFirst is for a file that cannot be read, and so may not be torn at all. The first copy of the record ends any
	// torn line, where a line break alone could make a blank one.
	repeatFirst bool
}

func (r repair) isNeeded() bool { return r != repair{} }

func (r repair) apply(firstLine []byte) []byte {
	switch {
	case r.repeatFirst:
		return bytes.Repeat(firstLine, 2)
	case r.lineEnd != "":
		return slices.Concat([]byte(r.lineEnd), firstLine)
	default:
		return firstLine
	}
}

// existingOutput is a file to append to, which is not empty.
type existingOutput struct {
	path   string
	size   int64
	format string
	// lastWriteUnfinished is what the cursors know: that a run failed or was killed after it began to write.
	lastWriteUnfinished bool
}

// inspect refuses a file of another format. It returns what is missing of a torn header, or the repair of a torn line.
func (e existingOutput) inspect() (missingHeader []byte, r repair, err error) {
	file, err := os.Open(e.path)
	if err != nil {
		// Standard output cannot be opened again on Windows, nor where another user opened it.
		return nil, repair{repeatFirst: e.lastWriteUnfinished}, nil
	}
	defer file.Close() //nolint:errcheck // it was only read
	header := csvHeader()
	start, err := io.ReadAll(io.LimitReader(file, int64(len(header))))
	if err != nil {
		return nil, repair{}, outputError(err)
	}

	// An editor may have changed the byte-order mark or the ends of lines.
	byteOrderMark := []byte("\ufeff")
	hasHeader := bytes.HasPrefix(bytes.TrimPrefix(start, byteOrderMark), bytes.TrimSpace(bytes.TrimPrefix(header, byteOrderMark)))
	endsInNewline := diskfile.EndsInNewline(e.path, e.size)
	switch {
	case e.format != CSV && hasHeader:
		return nil, repair{}, errors.New("the output already holds CSV, and this run writes JSON lines. Give --format csv, or use another file")
	case e.format != CSV && endsInNewline:
		return nil, repair{}, nil
	case e.format != CSV:
		return nil, repair{lineEnd: "\n"}, nil
	case len(start) < len(header) && bytes.HasPrefix(header, start):
		return header[len(start):], repair{}, nil
	case !hasHeader:
		return nil, repair{}, errors.New("the output does not start with the header of this command's CSV. Use another file, or --format json if it holds JSON lines")
	case endsInNewline && !e.lastWriteUnfinished:
		return nil, repair{}, nil
	}
	r.lineEnd, err = csvLineEnd(io.NewSectionReader(file, 0, e.size))
	return nil, r, err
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
