// Package textfile reads text files in the forms in which editors and shells save them: with a byte-order mark, in
// UTF-16, or with Windows line endings.
package textfile

import (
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
