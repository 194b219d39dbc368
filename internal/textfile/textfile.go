// Package textfile reads text as people's editors and shells save it.
package textfile

import (
	"regexp"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode undoes a byte-order mark, and the UTF-16 in which PowerShell saves files.
func Decode(content []byte) []byte {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	if err != nil {
		return content
	}
	return text
}

var (
	lineEnd     = regexp.MustCompile(`\r\n?`)
	indentation = regexp.MustCompile(`(?m)^[ \t]+`)
)

// PEM also undoes the line ends, and the indentation of a YAML file or a heredoc, that a PEM reader trips over.
func PEM(content []byte) []byte {
	return indentation.ReplaceAll(lineEnd.ReplaceAll(Decode(content), []byte("\n")), nil)
}
