package textfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
)

// gzipMagic starts every gzip file.
const gzipMagic = "\x1f\x8b"

// Decompress recognizes gzip by the content, because a pipe or a renamed file has no telling name.
func Decompress(content io.Reader) (text io.Reader, gzipped bool, err error) {
	buffered := bufio.NewReader(content)
	start, err := buffered.Peek(len(gzipMagic))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, false, err
	case string(start) != gzipMagic:
		return buffered, false, nil
	}
	text, err = gzip.NewReader(buffered)
	return text, true, err
}
