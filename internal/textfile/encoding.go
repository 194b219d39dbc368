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
	// Every CSV or JSON file has a separator or a brace with an ASCII character after it. Only UTF-16 gives both a zero byte.
	isPair := func(first, second byte) bool { return strings.ContainsRune("\r\n\t,;{", rune(first)) && second != 0 }
	for rest := content; len(rest) >= 4; rest = rest[2:] {
		switch {
		case rest[0] == 0 && rest[2] == 0 && isPair(rest[1], rest[3]):
			return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
		case rest[1] == 0 && rest[3] == 0 && isPair(rest[0], rest[2]):
			return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
		}
	}
	// Windows-1252 would garble any part that is UTF-8. As UTF-8, the other parts get U+FFFD, which callers can report.
	if strings.ContainsFunc(strings.ToValidUTF8(string(content), ""), func(r rune) bool { return r >= utf8.RuneSelf }) {
		return unicode.UTF8
	}
	// It would also garble Excel's "CSV (Macintosh)", the one format whose lines end with a carriage return alone. That has
	// its accented letters where Windows-1252 has punctuation.
	isMacLetter := func(b byte) bool { return b >= 0x80 && b <= 0x9f }
	if bytes.Contains(content, []byte("\r")) && !bytes.Contains(content, []byte("\r\n")) && slices.ContainsFunc(content, isMacLetter) {
		return unicode.UTF8
	}
	return charmap.Windows1252
}
