package textfile

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Text decodes a CSV or JSON file in UTF-8, UTF-16 or Windows-1252, and ends each line with "\n".
func Text(content []byte) string {
	return string(lineEnd.ReplaceAll(Decode(content, unmarkedEncoding(content).NewDecoder()), []byte("\n")))
}

// unmarkedEncoding returns the encoding of content that has no byte-order mark. It exists only because such files must
// stay readable, and no library call reads them all: charset.DetermineEncoding knows UTF-16 by its mark alone, and
// misreads UTF-8 whose first accent comes after 1,024 bytes. Add no encoding to it.
func unmarkedEncoding(content []byte) encoding.Encoding {
	// Every CSV or JSON file has one of these characters, and only UTF-16 puts a zero byte beside it.
	const syntax = "\r\n\t,;{"
	for unit := range slices.Chunk(bytes.TrimRight(content, "\x00"), 2) {
		switch {
		case len(unit) < 2:
		case unit[0] == 0 && strings.Contains(syntax, string(unit[1])):
			return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		case unit[1] == 0 && strings.Contains(syntax, string(unit[0])):
			return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		}
	}
	// Windows-1252 would garble any part that is UTF-8. As UTF-8, the other parts get U+FFFD, which callers can report.
	if strings.ContainsFunc(strings.ToValidUTF8(string(content), ""), func(r rune) bool { return r >= utf8.RuneSelf }) {
		return unicode.UTF8
	}
	return charmap.Windows1252
}
