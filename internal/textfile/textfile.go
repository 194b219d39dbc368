// Package textfile reads text files in the forms in which editors and shells save them: with a byte-order mark, in
// UTF-16, or with Windows line endings.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode converts content that starts with a byte-order mark to UTF-8 without the mark. PowerShell, for one, saves
// files as UTF-16. Content with no mark is decoded by fallback.
func Decode(content []byte, fallback transform.Transformer) []byte {
	text, _, err := transform.Bytes(unicode.BOMOverride(fallback), content)
	if err != nil {
		return content
	}
	return text
}

// Value decodes a file or a variable that holds one value, and trims the white space around it.
func Value(content []byte) string { return strings.TrimSpace(string(Decode(content, transform.Nop))) }

var (
	lineEnd     = regexp.MustCompile(`\r\n?`)
	indentation = regexp.MustCompile(`(?m)^[ \t]+`)
)

// PEM decodes content for encoding/pem. It normalizes line endings, and removes the indentation that a YAML file or a
// heredoc adds, which encoding/pem does not accept.
func PEM(content []byte) []byte {
	return indentation.ReplaceAll(lineEnd.ReplaceAll(Decode(content, transform.Nop), []byte("\n")), nil)
}

// Lines returns a file's lines, each without the white space around it.
func Lines(content []byte) []string {
	lines := strings.Split(lineEnd.ReplaceAllString(string(Decode(content, transform.Nop)), "\n"), "\n")
	for i, line := range lines {
		// If files were concatenated, a byte-order mark can start any line.
		lines[i] = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
	}
	return lines
}

// MaxBytes is the default size limit for Read. It keeps a path that names the wrong file from filling memory.
const MaxBytes = 16 << 20

// Read returns a file's content, or an error if the file is larger than limit. Its errors omit the path, because a
// user may have put the secret itself where its path belongs.
func Read(path string, limit int) ([]byte, error) {
	var content []byte
	file, err := os.Open(path) //nolint:gosec // the user names the file
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(file, int64(limit)+1))
		_ = file.Close()
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("it must be the path of a readable file: %w", errors.Unwrap(err))
	case len(content) > limit:
		return nil, fmt.Errorf("the file is over the limit of %d MiB", limit>>20)
	default:
		return content, nil
	}
}

// NewReader converts a stream that starts with a byte-order mark to UTF-8 without the mark, and passes any other on.
func NewReader(content io.Reader) io.Reader {
	return transform.NewReader(content, unicode.BOMOverride(transform.Nop))
}
